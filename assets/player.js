// Moving through the years, on frames that the server has already sent. It asks for nothing.
(popdash => {
  const YEARS_A_SECOND = 24;
  let playing = null;

  const player = (popdash.player = {
    field: undefined, // The page's field for the year, if it has one.
    year: null,
    onMove: null, // Told of each move, and whether more are coming.

    covers: year => popdash.charts.frames()?.years.includes(year),

    show(year) {
      player.year = year;
      const frames = popdash.charts.frames();
      const finding = frames?.findings[frames.years.indexOf(year)];
      if (finding) popdash.showFinding(finding);
      popdash.controls.showYear(player.field, year);
      popdash.charts.setYear(year);
    },

    moveTo(year, { dragging = false } = {}) {
      popdash.charts.lastTouched = performance.now();
      player.show(year);
      player.onMove(year, dragging);
    },

    toggle(button) {
      const run = (playing = playing ? null : {});
      button.textContent = playing ? "Pause" : "Play";
      document.getElementById("sentence").ariaLive = playing ? "off" : "polite";
      if (!playing) return player.onMove(player.year, false);
      let due = 0;
      let rewind = true;
      requestAnimationFrame(function tick(now) {
        if (playing !== run) return;
        const years = popdash.charts.frames()?.years;
        if (years && now >= due) {
          due = Math.max(due + 1000 / YEARS_A_SECOND, now);
          const next = years.find(later => later > player.year) ?? (rewind ? years[0] : null);
          if (next === null) return player.toggle(button);
          rewind = false;
          player.moveTo(next, { dragging: true });
        }
        requestAnimationFrame(tick);
      });
    },
  });
})((window.popdash ??= {}));
