// A page's state is its query. This keeps the query, the address bar, the controls and the server's
// replies in step. popdash/replies.py is the other half.
(popdash => {
  const PAUSE_MS = 160;
  const YEARS_A_SECOND = 24;
  const byId = id => document.getElementById(id);

  let page, playerField, summary, pauseTimer, playing, year;
  let query = {};
  let faulty = [];
  let version = 0; // Rises with each change that needs the server, so stale replies are known.
  let dragged = false;
  let remembered = true; // False while the address bar is behind the query.

  function request(more = {}) {
    const own = Object.values(query).some(value => value.toUpperCase() === "OWN");
    return { page: page.name, query: { ...query }, tables: own ? popdash.files.stored() : null, ...more };
  }

  function readAddress() {
    const given = [...new URLSearchParams(location.search)];
    query = Object.fromEntries(given.filter(([name, value]) => name in page.fields && value));
  }

  function remember(method = "pushState") {
    const embed = document.body.classList.contains("embedded") ? { embed: 1 } : {};
    const search = `${new URLSearchParams({ ...query, ...embed })}`;
    if (search !== location.search.slice(1)) history[method](null, "", search ? `?${search}` : location.pathname);
    remembered = true;
    keepCountry();
  }

  function keepCountry() {
    const country = new URLSearchParams(location.search).get("country");
    const usable = country && !faulty.includes("country");
    for (const link of document.querySelectorAll("[data-keeps-country]")) {
      link.setAttribute("href", link.pathname + (usable ? `?${new URLSearchParams({ country })}` : ""));
    }
  }

  function apply(values, { dragging = false, alone = false } = {}) {
    if (alone) query = {};
    for (const name of faulty) delete query[name];
    for (const [name, value] of Object.entries(values)) {
      if (value === null || value === "") delete query[name];
      else query[name] = typeof value === "boolean" ? `${+value}` : `${value}`;
    }
    dragged = dragging;
    if (dragging && !Object.keys(values).some(name => page.fields[name].rescales)) popdash.charts.hold();
    // A whole drag is one entry in the history.
    if (dragging) remembered = false;
    else remember();
    document.querySelectorAll(".outcome").forEach(node => (node.textContent = ""));
    refresh();
  }

  function change(name, value, options) {
    if (name === playerField && framesCover(+value)) return moveTo(+value, options);
    const resets = page.fields[name].resets.map(other => [other, null]);
    apply({ ...Object.fromEntries(resets), [name]: value }, options);
  }

  function settle() {
    if (!remembered) remember();
    dragged = false;
    popdash.charts.release();
  }

  function refresh() {
    const asked = ++version;
    popdash.charts.lastTouched = performance.now();
    document.body.classList.add("working");
    clearTimeout(pauseTimer);
    popdash.gate.ask("main", request(), reply => {
      show(reply, asked, "main");
      if (asked === version) askForTheRest();
    });
  }

  function askForTheRest() {
    const asked = version;
    clearTimeout(pauseTimer);
    pauseTimer = setTimeout(() => {
      for (const lane of page.slow ? ["all", "slow"] : ["all"]) {
        popdash.gate.ask(lane, request(), reply => asked === version && show(reply, asked, lane));
      }
    }, dragged ? 2 * PAUSE_MS : PAUSE_MS);
  }

  function show(reply, asked, lane) {
    if (lane !== "slow") showSummary(reply, asked === version);
    for (const [name, part] of Object.entries(reply.parts)) {
      const card = document.querySelector(`[data-chart="${name}"], [data-block="${name}"]`);
      card.hidden = !part;
      if (part?.traces) popdash.charts.show(card, part, cardActions, { now: lane === "main" });
      else if (part) popdash.showBlock(card, part, cardActions);
    }
    if (lane === "all") {
      document.body.classList.remove("working");
      if (playerField) showYear(year);
    }
  }

  function showSummary(reply, current) {
    const { element } = popdash;
    summary = reply.summary;
    faulty = reply.problems.map(({ field }) => field);
    const messages = reply.problems.map(({ error }) => `${error} The default is shown instead.`);
    showList(byId("problems"), messages);
    showList(byId("notes"), summary.notes);
    showFinding(summary);
    popdash.controls.show(summary.controls, query, { values: current });
    if (current && faulty.length) keepCountry();
    if (!playerField) return;
    // The visitor may have moved on through the years since this was asked for.
    const { value, low, high } = summary.controls[playerField];
    const wanted = faulty.includes(playerField) ? +value : +(query[playerField] ?? value);
    year = wanted >= low && wanted <= high ? wanted : +value;
    popdash.controls.showYear(playerField, year);

    function showList(node, texts) {
      if (node.textContent !== texts.join("")) node.replaceChildren(...texts.map(text => element("p", {}, text)));
    }
  }

  function showFinding({ sentence, stats }) {
    const { element } = popdash;
    byId("sentence").textContent = sentence;
    const boxes = stats.map(([label, value, note]) =>
      element("div", {}, element("dt", {}, label), element("dd", {}, value, element("small", {}, note))),
    );
    byId("stats").replaceChildren(...boxes);
  }

  // Moving through the years asks nothing of the server.

  const framesCover = wanted => popdash.charts.frames()?.years.includes(wanted);

  function showYear(next) {
    year = next;
    const frames = popdash.charts.frames();
    const finding = frames?.findings[frames.years.indexOf(year)];
    if (finding) showFinding(finding);
    popdash.controls.showYear(playerField, year);
    popdash.charts.setYear(year);
  }

  function moveTo(next, { dragging }) {
    query[playerField] = `${next}`;
    popdash.charts.lastTouched = performance.now();
    showYear(next);
    if (dragging) remembered = false;
    else remember("replaceState");
  }

  function play(button) {
    playing = playing ? null : {};
    button.textContent = playing ? "Pause" : "Play";
    byId("sentence").ariaLive = playing ? "off" : "polite";
    if (!playing) return remember("replaceState");
    const run = playing;
    let due = 0;
    let rewind = true;
    requestAnimationFrame(function tick(now) {
      if (playing !== run) return;
      const years = popdash.charts.frames()?.years;
      if (years && now >= due) {
        due = Math.max(due + 1000 / YEARS_A_SECOND, now);
        const next = years.find(later => later > year) ?? (rewind ? years[0] : null);
        if (next === null) return play(button);
        rewind = false;
        moveTo(next, { dragging: true });
      }
      requestAnimationFrame(tick);
    });
  }

  function task(more, button) {
    button?.classList.add("busy");
    popdash.gate.ask("task", request(more), ({ change: outcome, file }) => {
      document.querySelectorAll("button.busy").forEach(node => node.classList.remove("busy"));
      if (file) {
        // The mark lets a spreadsheet see that the text is UTF-8.
        const mark = file.name.endsWith(".csv") && /[^\x00-\x7f]/.test(file.content) ? "\ufeff" : "";
        return popdash.download(file.name, new Blob([mark, file.content]));
      }
      apply(outcome.values, { alone: outcome.alone });
      const said = button.parentNode.nextSibling;
      said.textContent = outcome.message;
      if (outcome.message) said.scrollIntoView({ block: "nearest" });
    });
  }

  const cardActions = {
    saveCsv: csv => task({ csv }),
    pickYear: picked => framesCover(picked) && moveTo(picked, {}),
    footing: () => summary,
  };

  async function copyLink(button) {
    try {
      await navigator.clipboard.writeText(location.href);
      button.textContent = "Copied";
      setTimeout(() => (button.textContent = "Copy link"), 1500);
    } catch {
      prompt("Copy this link:", location.href); // Browsers keep the clipboard from plain HTTP.
    }
  }

  function click({ target }) {
    const data = target.dataset;
    if ("button" in data) task({ button: +data.button }, target);
    else if ("reset" in data) change(data.reset, null, {});
    else if ("resetAll" in data) apply({ country: query.country ?? null }, { alone: true });
    else if ("play" in data) play(target);
    else if ("copyLink" in data) copyLink(target);
  }

  function offerOwnTables() {
    const name = popdash.files.storedTables()?.name;
    for (const [field, { kind }] of Object.entries(page.fields)) {
      if (name && kind === "place") popdash.controls.offerOwnTables(field, name);
    }
  }

  function start(description) {
    if (page) return;
    page = description;
    document.body.classList.toggle("embedded", new URLSearchParams(location.search).get("embed") === "1");
    keepCountry();
    if (!page.fields) return;
    playerField = Object.keys(page.fields).find(name => page.fields[name].kind === "player");
    readAddress();
    refresh();
    offerOwnTables();
    popdash.controls.unfold(query);
    popdash.controls.listen(change, settle);
    addEventListener("click", click);
    addEventListener("popstate", () => {
      readAddress();
      keepCountry();
      refresh();
    });
  }

  const pick = (values, ids) => popdash.controls.picked(values, ids, change);
  (window.dash_clientside ??= {}).popdash = { pick };
  popdash.start = start;
})((window.popdash ??= {}));
