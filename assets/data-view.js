// Draws the server's replies on the Your data page. A file's text only ever enters as text.
(popdash => {
  const byId = id => document.getElementById(id);

  let shown;
  const actions = { saveCsv: () => popdash.saveText(shown.csv), footing: () => shown.footing };

  function finding(view, sentence, notes = []) {
    const card = document.querySelector('[data-chart="main"]');
    shown = view;
    popdash.showFinding({ sentence, stats: view?.stats ?? [] });
    byId("stats").hidden = card.hidden = !view;
    popdash.showParagraphs("notes", notes);
    if (view) popdash.charts.show(card, view.figure, actions);
  }

  function field({ key, label, value, options }) {
    const { element } = popdash;
    const choices = options.map(option => element("option", { value: option.value }, option.label));
    if (value === null) choices.unshift(element("option", { value: "" }, "Choose…"));
    const input = options.length
      ? element("select", {}, ...choices)
      : element("input", { type: "text", inputMode: "numeric", maxLength: 20 });
    Object.assign(input, { name: key, value: value ?? "", required: value === null });
    return element("label", { className: value === null ? "field asked" : "field" }, label, input);
  }

  function guesses(all) {
    const focused = document.activeElement.closest("#own-check .field") && document.activeElement;
    for (const topic of ["content", "file", "columns"]) {
      const box = byId(`own-guesses-${topic}`);
      const own = all.filter(guess => guess.topic === topic);
      box.replaceChildren(...own.map(field));
      const fold = box.closest("details");
      if (!fold) continue;
      fold.hidden = !own.length;
      if (own.some(guess => guess.value === null)) fold.open = true;
    }
    const successor = focused && byId("own-check").querySelector(`[name="${CSS.escape(focused.name)}"]`);
    successor?.focus();
    if (successor?.type !== "text" || focused.type !== "text") return;
    successor.value = focused.value;
    successor.setSelectionRange(focused.selectionStart, focused.selectionEnd);
  }

  // Under the chart or, while there is none, in its place beside the controls that name the cells.
  function cells(corner, instead) {
    const { element } = popdash;
    const [card, other] = (instead ? ["own-cells-instead", "own-cells"] : ["own-cells", "own-cells-instead"]).map(byId);
    other.hidden = true;
    card.hidden = !corner?.rows.length;
    if (card.hidden) return;
    const head = ["Row", ...corner.columns].map(letter => element("th", { scope: "col" }, letter));
    const rows = corner.cells.map((row, at) =>
      element("tr", {}, element("th", { scope: "row" }, corner.rows[at]), ...row.map(text => element("td", {}, text))),
    );
    const table = element("table", {}, element("thead", {}, element("tr", {}, ...head)), element("tbody", {}, ...rows));
    const title = "The first cells of the file";
    const scroller = element("div", { className: "table", tabIndex: 0, role: "group", ariaLabel: title }, table);
    card.replaceChildren(element("h2", {}, title), scroller);
  }

  function problem(text, buttons = {}) {
    const { element } = popdash;
    const choices = Object.entries(buttons).map(([textContent, onclick]) => element("button", { textContent, onclick }));
    byId("problems").replaceChildren(...(text ? [element("p", {}, text, ...choices)] : []));
    if (text) byId("problems").scrollIntoView({ block: "nearest" });
  }

  popdash.ownView = { finding, guesses, cells, problem };
})((window.popdash ??= {}));
