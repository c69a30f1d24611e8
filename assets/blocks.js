// Cards of computed prose, and tables that sort by any column.
(popdash => {
  function table(columns, sorting, resort) {
    const { element } = popdash;
    const order = [...columns[0].values.keys()];
    const values = columns[sorting.column]?.values;
    if (values) {
      const compare = (a, b) =>
        typeof a === "number" && typeof b === "number" ? a - b : `${a}`.localeCompare(b, "en", { numeric: true });
      // What is undefined stays last in either direction.
      order.sort(
        (a, b) => (values[a] === null) - (values[b] === null) || sorting.way * compare(values[a], values[b]),
      );
    }
    const kinds = columns.map(column => (column.values.some(v => typeof v === "number") ? "numeric" : ""));
    const heads = columns.map(({ name }, number) => {
      const button = element("button", { textContent: name, onclick: () => resort(number) });
      const way = sorting.way > 0 ? "ascending" : "descending";
      const ariaSort = number === sorting.column ? way : "none";
      return element("th", { scope: "col", className: kinds[number], ariaSort }, name ? button : "");
    });
    const cell = row => ({ texts, links }, number) => {
      const content = links?.[row] ? element("a", { href: links[row] }, texts[row]) : texts[row];
      return element("td", { className: kinds[number] }, content);
    };
    const rows = order.map(row => element("tr", {}, ...columns.map(cell(row))));
    return element("table", {}, element("thead", {}, element("tr", {}, ...heads)), element("tbody", {}, ...rows));
  }

  popdash.showBlock = (card, block, { saveCsv }) => {
    const { element } = popdash;
    const title = element("h3", { hidden: !block.title }, block.title);
    if (block.paragraphs) {
      card.replaceChildren(title, ...block.paragraphs.map(text => element("p", {}, text)));
      return;
    }
    const sorting = (card.sorting ??= { column: null, way: 1 });
    const scroller = element("div", { className: "table", tabIndex: 0, role: "group", ariaLabel: block.title });
    const resort = column => {
      Object.assign(sorting, { column, way: column === sorting.column ? -sorting.way : 1 });
      scroller.replaceChildren(table(block.columns, sorting, resort));
      scroller.querySelectorAll("th")[column].firstChild.focus();
    };
    scroller.append(table(block.columns, sorting, resort));
    const tools = popdash.toolbar({ CSV: () => saveCsv(card.dataset.block) });
    card.replaceChildren(title, tools, element("p", { className: "caption" }, block.caption), scroller);
  };
})((window.popdash ??= {}));
