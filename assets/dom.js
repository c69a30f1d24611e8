// Elements and downloads. Text only ever enters the page as text.
(popdash => {
  popdash.element = (tag, properties = {}, ...children) => {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
  };

  popdash.download = (name, blob) => {
    const href = URL.createObjectURL(blob);
    popdash.element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  };
})((window.popdash ??= {}));
