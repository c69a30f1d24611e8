// Elements, a page's finding, and downloads. Text only ever enters the page as text.
(popdash => {
  popdash.element = (tag, properties = {}, ...children) => {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
  };

  // Left alone if nothing changed, so that a screen reader does not read it out again.
  popdash.showParagraphs = (id, texts) => {
    const node = document.getElementById(id);
    if (node.textContent !== texts.join("")) node.replaceChildren(...texts.map(text => popdash.element("p", {}, text)));
  };

  popdash.showFinding = ({ sentence, stats }) => {
    const { element } = popdash;
    const boxes = stats.map(([label, value, note]) =>
      element("div", {}, element("dt", {}, label), element("dd", {}, value, element("small", {}, note))),
    );
    document.getElementById("sentence").textContent = sentence;
    document.getElementById("stats").replaceChildren(...boxes);
  };

  popdash.saveText = ({ name, content }) => {
    // The mark lets a spreadsheet see that the text is UTF-8.
    const mark = name.endsWith(".csv") && /[^\x00-\x7f]/.test(content) ? "\ufeff" : "";
    popdash.download(name, new Blob([mark, content]));
  };

  popdash.download = (name, blob) => {
    const href = URL.createObjectURL(blob);
    popdash.element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  };
})((window.popdash ??= {}));
