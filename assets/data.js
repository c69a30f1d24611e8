// The Your data page. A file is checked first and kept only on the visitor's word; tables are
// stored only once the server has made a place of them. popdash/own/replies.py is the other half.
(popdash => {
  const KINDS = ["population", "mortality", "fertility"];
  const TYPING_PAUSE_MS = 500;
  const byId = id => document.getElementById(id);
  const view = () => popdash.ownView;

  let limits, typing;
  let tables = null; // As the visitor last asked for them, as JSON; storage follows the reply.
  let lender = "WLD";
  let country = null; // The one that the visitor came with, which templates are filled in for.
  let kind = "population";
  let upload = null; // { name, content, choices, reply } while a file is being checked.
  const awaited = new Map(); // By lane, the one request whose reply still matters.

  function awaiting(lane, request) {
    if (request) awaited.set(lane, request);
    else awaited.delete(lane);
    document.body.classList.toggle("working", awaited.size > 0);
  }

  function ask(lane, request, onReply) {
    const receive = reply => {
      if (awaited.get(lane) !== request) return;
      awaiting(lane, null);
      try {
        onReply(reply);
      } catch (error) {
        view().problem(error.message);
      }
    };
    awaiting(lane, request);
    popdash.gate.ask(lane, request, receive, { patient: "content" in request });
  }

  function parsed() {
    try {
      return JSON.parse(tables);
    } catch {
      return null;
    }
  }

  // The place

  function edit(changes, then) {
    const next = { version: 1, ...parsed(), borrow_from: lender, ...changes };
    tables = KINDS.some(each => next[each]) ? JSON.stringify(next) : null;
    view().problem(null);
    refresh(then);
  }

  function refresh(then) {
    const asked = tables;
    ask("own_place", { tables, lender, kind }, reply => {
      const before = popdash.files.stored();
      tables = before;
      byId("own-clear").hidden = tables === null;
      if (reply.error) {
        byId("own-name").value = parsed()?.name ?? "";
        const remedy = asked === before ? " Add a table to start again, or remove them all." : "";
        if (asked === before) tables = null;
        return view().problem(reply.error + remedy);
      }
      if (asked !== before) popdash.files.store(asked);
      tables = asked;
      if (asked !== before) linkToOwn(asked !== null);
      then?.();
      showPlace(reply);
    });
  }

  function linkToOwn(own) {
    const search = own ? "?country=OWN" : "";
    history.replaceState(null, "", location.pathname + search);
    document.querySelectorAll("[data-keeps-country]").forEach(link => (link.search = search));
  }

  function showPlace(reply) {
    const own = parsed();
    lender = reply.lender;
    dash_clientside.set_props("own-lender", { value: lender });
    byId("own-name").value = own?.name ?? "";
    for (const id of ["own-naming", "own-go", "own-clear", "own-pages"]) byId(id).hidden = !own;
    document.querySelectorAll("#own-pages a, #own-go").forEach(link => (link.search = "country=OWN"));
    for (const slot of document.querySelectorAll(".slot")) {
      const mine = Boolean(own?.[slot.dataset.kind]);
      slot.classList.toggle("mine", mine);
      slot.querySelector("p").textContent = reply.sources[slot.dataset.kind];
      slot.querySelector("[data-action=remove]").hidden = !mine;
      slot.querySelector("input").checked = slot.dataset.kind === kind;
    }
    const invitation = "Drop a table by age, check how it was read, and use it on every page as if it were a country.";
    if (!upload) view().finding(reply.view, own ? reply.view.sentence : invitation, reply.notes);
  }

  function pick(code) {
    if (!code || code === lender) return;
    [lender, country] = [code, null];
    edit({});
  }

  // A file

  async function take(file) {
    if (!file) return;
    view().problem(null);
    awaiting("packing", file);
    try {
      const content = await popdash.files.pack(file, limits);
      const isJson = /\.json$/i.test(file.name) || /^\s*\{/.test(await file.slice(0, 20).text());
      if (isJson) return ask("own_open", { content }, openScenario);
      check({ name: file.name.toWellFormed(), content, choices: {} });
    } catch (error) {
      const unreadable = error instanceof DOMException;
      view().problem(unreadable ? `${file.name} could not be opened. Is it a folder?` : error.message);
    } finally {
      awaiting("packing", null);
    }
  }

  function check(next) {
    upload = next;
    clearTimeout(typing);
    awaiting("own_read", null);
    byId("own").classList.toggle("checking", Boolean(upload));
    byId("own-check").hidden = !upload;
    byId("own-add").hidden = byId("own-place").hidden = Boolean(upload);
    view().guesses([]);
    view().cells(null);
    if (!upload) return;
    byId("own-file-name").textContent = upload.name;
    view().finding(null, "Reading the file…");
    read();
  }

  function read() {
    const { name, content, choices } = upload;
    byId("own-use").disabled = true;
    byId("own-undo").hidden = !Object.keys(choices).length;
    ask("own_read", { name, content, choices: { ...choices }, lender, place: parsed()?.name }, reply => {
      upload.reply = reply;
      view().finding(reply.view, reply.error ?? reply.question ?? reply.view.sentence, reply.notes);
      view().guesses(reply.guesses ?? []);
      view().cells(reply.cells, !reply.view);
      byId("own-use").disabled = !reply.table;
      const earlier = parsed()?.[reply.kind];
      byId("own-replaces").textContent = earlier ? `It will replace ${earlier.source || "your earlier table"}.` : "";
    });
  }

  function correct({ target }) {
    // A total is often typed with separators between its thousands.
    const value = target.tagName === "INPUT" ? target.value.replace(/[\s,.'’](?=\d{3}(\D|$))/g, "") : target.value;
    if (value.trim()) upload.choices[target.name] = value.trim();
    else delete upload.choices[target.name];
    // Until the correction is read, the table in hand and any reply under way are out of date.
    byId("own-use").disabled = true;
    awaiting("own_read", {});
    clearTimeout(typing);
    typing = setTimeout(read, target.tagName === "INPUT" ? TYPING_PAUSE_MS : 0);
  }

  function use() {
    const { reply } = upload;
    kind = reply.kind;
    edit({ name: parsed()?.name ?? reply.name, [kind]: reply.table }, () => {
      check(null);
      byId("own-paste").value = "";
      byId("own-read-paste").hidden = true;
      byId("own-file").focus();
    });
  }

  function discard() {
    check(null);
    refresh();
    byId("own-file").focus();
  }

  const takeText = text => take(new File([text], "Pasted cells"));

  function openScenario(scenario) {
    if (scenario.error) return view().problem(scenario.error);
    const incoming = scenario.tables && JSON.stringify(scenario.tables);
    const open = () => {
      if (incoming) popdash.files.store(incoming);
      const search = `${new URLSearchParams(scenario.query)}`;
      location.assign(`./${scenario.page}${search && "?"}${search}`);
    };
    if (!incoming || !parsed() || sameContent(scenario.tables, parsed())) return open();
    view().problem(`Opening this scenario replaces your tables for “${parsed().name}”.`, {
      "Replace and open": open,
      Cancel: () => view().problem(null),
    });
  }

  function sameContent(a, b) {
    if (typeof a !== "object" || typeof b !== "object" || !a || !b) return (a ?? null) === (b ?? null);
    return Object.keys({ ...a, ...b }).every(key => sameContent(a[key], b[key]));
  }

  // Removing is one click, so it can be taken back.
  function remove(kinds) {
    const before = tables;
    edit(Object.fromEntries(kinds.map(each => [each, null])), () => {
      const undo = () => {
        tables = before;
        edit({});
      };
      if (before) view().problem("Removed from this browser.", { Undo: undo });
    });
  }

  function listen() {
    const on = (id, type, handler) => byId(id).addEventListener(type, handler);
    on("own-file", "change", ({ target }) => {
      take(target.files[0]).then(() => (target.value = ""));
    });
    on("own-open", "click", () => byId("own-file").click());
    on("own-paste", "input", ({ target }) => (byId("own-read-paste").hidden = !target.value.trim()));
    on("own-read-paste", "click", () => takeText(byId("own-paste").value));
    on("own-check", "input", correct);
    on("own-use", "click", use);
    on("own-discard", "click", discard);
    on("own-undo", "click", () => check({ ...upload, choices: {} }));
    on("own-name", "change", ({ target }) => edit({ name: target.value.toWellFormed().trim() || parsed().name }));
    on("own-clear", "click", () => remove(KINDS));
    on("own-place", "click", ({ target }) => {
      const slot = target.closest(".slot")?.dataset.kind;
      if (target.dataset.action === "remove") remove([slot]);
      if (target.dataset.action === "template") {
        const save = file => (file.error ? view().problem(file.error) : popdash.saveText(file));
        ask("own_template", { lender: country ?? lender, kind: slot }, save);
      }
      if (target.type !== "radio") return;
      kind = slot;
      refresh();
    });
    addEventListener("paste", event => {
      const text = event.clipboardData.getData("text/plain");
      if (event.target.tagName === "INPUT" && event.target.type === "text") return;
      if (!/[\r\n]\s*\S/.test(text)) return;
      event.preventDefault();
      takeText(text);
    });
    addEventListener("dragover", event => {
      event.preventDefault();
      byId("own").classList.add("dragging");
    });
    addEventListener("dragleave", () => byId("own").classList.remove("dragging"));
    addEventListener("drop", event => {
      event.preventDefault();
      byId("own").classList.remove("dragging");
      if (event.dataTransfer.files.length > 1) view().problem("Drop one file at a time, so that each can be checked.");
      else take(event.dataTransfer.files[0]);
    });
    // Another tab changed the tables.
    addEventListener("storage", load);
  }

  function load() {
    tables = popdash.files.stored();
    kind = KINDS.find(each => parsed()?.[each]) ?? kind;
    refresh();
  }

  function start(given) {
    if (limits) return false;
    limits = given;
    const asked = new URLSearchParams(location.search).get("country")?.slice(0, 100);
    const wantsOwn = asked?.toUpperCase() === "OWN";
    if (asked && !wantsOwn) lender = country = asked;
    listen();
    load();
    if (wantsOwn && tables === null) {
      view().problem("This link uses someone's own tables, which stay in their browser. It needs their scenario file: drop that here.");
    }
    return false; // No longer hidden: a file dropped from now on is taken.
  }

  (window.dash_clientside ??= {}).own = { start, pick };
})((window.popdash ??= {}));
