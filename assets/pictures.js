// A chart as a PNG or SVG that stands on its own: title, assumptions and credit, always light.
(popdash => {
  const [WIDTH, HEIGHT, EDGE] = [1200, 675, 32];

  const escaped = text => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");

  function paragraph(text, size, color, weight = 400) {
    const perLine = (WIDTH - 2 * EDGE) / (size * (weight > 400 ? 0.66 : 0.55));
    const wrapped = popdash.wrap(escaped(text), perLine);
    const height = text ? wrapped.split("<br>").length * size * 1.3 + 6 : 0;
    return { text: wrapped, font: { size, color, weight }, height };
  }

  const total = paragraphs => paragraphs.reduce((sum, { height }) => sum + height, 0);

  // `paragraphs` one under another, from `shift` pixels above the plot's top (y = 1) or foot (0).
  function stacked(paragraphs, y, shift, margin) {
    return paragraphs.map(({ text, font }, number) => ({
      text,
      font,
      x: 0,
      y,
      xref: "paper",
      yref: "paper",
      xanchor: "left",
      yanchor: "top",
      align: "left",
      showarrow: false,
      xshift: EDGE - margin.l,
      yshift: shift - total(paragraphs.slice(0, number)),
    }));
  }

  function fileName(stem, title) {
    const words = text => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").normalize("NFC")
      .toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
    return [...new Set([...words(stem), ...words(title)])].join("-").slice(0, 100);
  }

  popdash.savePicture = async (figure, { stem, assumptions, credit }, format, scale) => {
    const head = [paragraph(figure.title, 26, "#1f2d3a", 600), paragraph(figure.caption, 15, "#4d5b69")];
    const source = [credit, "Chart: popmodels"].filter(Boolean).join(". ");
    const foot = [paragraph(assumptions, 13, "#4d5b69"), paragraph(source, 13, "#4d5b69")];
    const extra = { t: total(head) + EDGE, b: total(foot) + EDGE - 8, x: EDGE - 8 };
    const size = { width: WIDTH, height: HEIGHT };
    const { data, layout } = popdash.dress(figure, { ...size, dark: false, size: 15, extra });
    const { margin } = layout;
    layout.paper_bgcolor = "#ffffff";
    layout.annotations = [
      ...(layout.annotations ?? []),
      ...stacked(head, 1, margin.t - EDGE + 10, margin),
      ...stacked(foot, 0, total(foot) + 14 - margin.b, margin),
    ];
    const image = await Plotly.toImage({ data, layout }, { ...size, format, scale, imageDataOnly: true });
    const blob =
      format === "svg"
        ? new Blob([image], { type: "image/svg+xml" })
        : new Blob([Uint8Array.from(atob(image), byte => byte.charCodeAt(0))], { type: "image/png" });
    const sharp = scale > 1 ? `@${scale}x` : "";
    popdash.download(`${fileName(stem, figure.title)}${sharp}.${format}`, blob);
  };
})((window.popdash ??= {}));
