// A chart's card: its words, its plot, its year, and when it is drawn.
(popdash => {
  const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false };
  const AT_ONCE = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
  const AXIS = /^[xy]axis\d*$/;
  const UNSEEN_AFTER_MS = 700;
  const darkMode = matchMedia("(prefers-color-scheme: dark)");
  const charts = new Map();
  let year = null;
  let timer = null;

  const plotlyLoaded = new Promise(resolve => {
    if (window.Plotly) resolve();
    else document.getElementById("plotly").addEventListener("load", resolve);
  });

  // All that is not data. Only scatter traces on fixed axes can be moved without a full redraw.
  function outlineOf({ data, layout }) {
    const axes = Object.keys(layout).filter(name => AXIS.test(name));
    const movable = data.every(({ type }) => !type) && axes.every(name => layout[name].range);
    const withoutArrays = (key, value) => (key && Array.isArray(value) ? 0 : value);
    return movable && JSON.stringify(layout) + JSON.stringify(data, withoutArrays);
  }

  class Chart {
    constructor(card, { saveCsv, pickYear, footing }) {
      const { element } = popdash;
      this.card = card;
      this.pickYear = pickYear;
      this.title = element(card.dataset.chart === "main" ? "h2" : "h3");
      this.caption = element("p", { className: "caption" });
      this.plot = element("div", { className: "plot", role: "img" });
      this.cursor = element("div", { className: "cursor", hidden: true });
      const picture = (format, scale) => () =>
        popdash.savePicture(this.current(), footing(), format, scale);
      const tools = popdash.toolbar({
        PNG: picture("png", 1),
        "PNG 3×": picture("png", 3),
        SVG: picture("svg", 1),
        CSV: () => saveCsv(card.dataset.chart),
      });
      const canvas = element("div", { className: "canvas" }, this.plot, this.cursor);
      canvas.addEventListener("click", event => this.pickYearAt(event.clientX));
      card.replaceChildren(this.title, tools, this.caption, canvas);
      new ResizeObserver(([{ contentRect }]) => {
        this.size = { width: Math.floor(contentRect.width), height: Math.floor(contentRect.height) };
        this.invalidate();
      }).observe(canvas);
      new IntersectionObserver(entries => {
        this.seen = entries.at(-1).isIntersecting;
        drawSoon();
      }).observe(card);
    }

    invalidate() {
      this.stale = Boolean(this.figure);
      drawSoon();
    }

    // The figure, in the player's year if it has frames.
    current() {
      const { frames } = this.figure;
      const at = frames?.years.indexOf(year) ?? -1;
      if (at < 0) return this.figure;
      const traces = this.figure.traces.map((trace, number) => {
        const changing = Object.entries(frames.traces[number] ?? {});
        return { ...trace, ...Object.fromEntries(changing.map(([key, all]) => [key, all[at]])) };
      });
      return { ...this.figure, traces, title: frames.titles[at], description: frames.titles[at] };
    }

    // Keeps the ranges now on screen, so that a drag moves the data and not the axes.
    holdAxes() {
      const axes = Object.entries(this.plot.layout ?? {}).filter(([name]) => AXIS.test(name));
      this.held ??= axes.filter(([, axis]) => axis.range).map(([name, axis]) => [name, [...axis.range]]);
    }

    withHeldAxes(figure) {
      const held = layout => {
        const axes = (this.held ?? []).filter(([name]) => layout[name]);
        return { ...layout, ...Object.fromEntries(axes.map(([name, range]) => [name, { ...layout[name], range }])) };
      };
      return { ...figure, layout: held(figure.layout), onPhone: held(figure.onPhone) };
    }

    // Redraws the traces and leaves the axes alone, in half the time.
    move(data) {
      Plotly.animate(this.plot, { data }, AT_ONCE).catch(() => {}); // Rejects if overtaken.
    }

    replace({ data, layout }) {
      // A move may still be waiting for its frame, and must not land on the new figure.
      if (this.outline) Plotly.animate(this.plot, [], AT_ONCE);
      Plotly.react(this.plot, data, layout, CONFIG);
    }

    draw() {
      if (!window.Plotly || !this.figure || !this.size?.width) return;
      this.stale = false;
      const figure = this.withHeldAxes(this.current());
      this.title.textContent = figure.title;
      this.plot.ariaLabel = `${figure.title}. ${figure.description}`;
      const first = !this.plot.layout;
      const dressed = popdash.dress(figure, { ...this.size, dark: darkMode.matches });
      const outline = outlineOf(dressed);
      if (outline && outline === this.outline) this.move(dressed.data);
      else this.replace(dressed);
      this.outline = outline;
      // So that whoever listens for redraws also hears of those made by `move`.
      if (first) this.plot.on("plotly_transitioned", () => this.plot.emit("plotly_afterplot"));
      this.placeCursor();
    }

    // From the pointer itself: Plotly's own click reports the last hover, which may lag behind.
    pickYearAt(x) {
      const axis = this.plot._fullLayout?.xaxis;
      if (!axis || !this.figure.picksYear) return;
      this.pickYear(Math.round(axis.p2l(x - this.plot.getBoundingClientRect().left - axis._offset)));
    }

    // An overlay, so that playing does not redraw the charts that only mark the year.
    placeCursor() {
      const axis = this.plot._fullLayout?.xaxis;
      const inside = axis && year >= axis.range[0] && year <= axis.range[1];
      this.cursor.hidden = !(this.figure?.picksYear && inside);
      if (this.cursor.hidden) return;
      this.cursor.style.transform = `translateX(${axis._offset + axis.l2p(year)}px)`;
    }
  }

  // One chart a task, those in view first, so that a new drag never waits for many.
  function drawSoon(delay = 0) {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const stale = [...charts.values()].filter(chart => chart.stale && chart.size?.width);
      const next = stale.find(chart => chart.seen) ?? stale[0];
      if (!next || !window.Plotly) return;
      const quietFor = performance.now() - popdash.charts.lastTouched;
      if (!next.seen && quietFor < UNSEEN_AFTER_MS) return drawSoon(UNSEEN_AFTER_MS - quietFor);
      next.draw();
      drawSoon();
    }, delay);
  }

  plotlyLoaded.then(() => drawSoon());
  darkMode.addEventListener("change", () => charts.forEach(chart => chart.invalidate()));

  popdash.toolbar = actions => {
    const buttons = Object.entries(actions).map(([textContent, onclick]) =>
      popdash.element("button", { textContent, onclick, ariaLabel: `Save as ${textContent}` }),
    );
    return popdash.element("div", { className: "tools" }, ...buttons);
  };

  popdash.charts = {
    lastTouched: performance.now(),

    show(card, figure, actions, { now = false } = {}) {
      const name = card.dataset.chart;
      if (!charts.has(name)) charts.set(name, new Chart(card, actions));
      const chart = charts.get(name);
      chart.figure = figure;
      chart.title.textContent = figure.title;
      chart.caption.textContent = figure.caption;
      chart.stale = true;
      if (now) chart.draw();
      if (chart.stale) drawSoon();
    },

    hold: () => charts.get("main")?.holdAxes(),

    release() {
      const chart = charts.get("main");
      if (!chart?.held) return;
      chart.held = null;
      chart.draw();
    },

    frames: () => charts.get("main")?.figure.frames,

    setYear(next) {
      year = next;
      for (const [name, chart] of charts) {
        chart.placeCursor();
        if (!chart.figure.frames) continue;
        if (name === "main") chart.draw();
        else chart.invalidate();
      }
    },
  };
})((window.popdash ??= {}));
