// The controls of popdash/controls.py: reading what the visitor does, and showing the server's state.
(popdash => {
  const shown = {};
  const wrapperOf = name => document.querySelector(`[data-control="${name}"]`);

  function showNumber(wrapper, value, source) {
    const [range, box] = ["range", "number"].map(type => wrapper.querySelector(`[type=${type}]`));
    if (range && range !== source) range.value = value;
    if (box === source || box.dataset.typing) return;
    // As many digits as the step has, and up to three more for a value between two steps.
    const digits = (box.step.split(".")[1] ?? "").length;
    const spare = wrapper.classList.contains("changed") ? 3 : 0;
    box.value = value === "" ? "" : +Number(value).toFixed(digits + spare);
  }

  function showMarks(wrapper, { baseline, low, high, mark, ticks = [] }) {
    const range = wrapper.querySelector("[type=range]");
    if (!range) return;
    range.bounds ??= [range.min, range.max];
    [range.min, range.max] = [low ?? range.bounds[0], high ?? range.bounds[1]];
    const marks = ticks.map(tick => [tick, "", "tick"]);
    if (baseline && !wrapper.classList.contains("player")) marks.push([baseline, "", "baseline"]);
    if (mark) marks.push([...mark, "target"]);
    const key = JSON.stringify([marks, range.min, range.max]);
    if (range.marked === key) return;
    range.marked = key;
    wrapper.querySelectorAll(".mark").forEach(node => node.remove());
    for (const [value, label, kind] of marks) {
      const share = (value - range.min) / (range.max - range.min);
      if (!(share >= 0 && share <= 1)) continue;
      const node = popdash.element("span", { className: `mark ${kind}` }, label);
      node.style.setProperty("--at", share);
      node.classList.toggle("late", share > 0.6);
      range.after(node);
    }
  }

  function showValue(name, wrapper, value) {
    if (wrapper.classList.contains("place")) {
      if (shown[name] === value) return;
      shown[name] = value;
      dash_clientside.set_props({ place: name }, { value: value || null });
    } else if (wrapper.querySelector("[type=number]")) {
      showNumber(wrapper, value);
    } else {
      for (const input of wrapper.querySelectorAll("input, select")) {
        if (input.type === "checkbox") input.checked = value === "1";
        else if (input.type === "radio") input.checked = input.value === value;
        else input.value = value;
      }
    }
  }

  function valueOf(input) {
    if (input.type === "checkbox") return input.checked ? "1" : "0";
    // The browser hides what was typed when it is no number; the server then names the field.
    return input.validity.badInput ? "text" : input.value;
  }

  popdash.controls = {
    // `change(name, value, { dragging })` for each step of a drag, and `settle()` when it ends.
    listen(change, settle) {
      let pressed = false;
      const nameOf = input => input.closest("[data-control]:not(.place)")?.dataset.control;
      addEventListener("pointerdown", ({ target }) => (pressed = target.type === "range"));
      for (const type of ["pointerup", "pointercancel"]) {
        addEventListener(type, () => {
          if (pressed) settle();
          pressed = false;
        });
      }
      addEventListener("input", ({ target }) => {
        const name = nameOf(target);
        if (name && target.type === "number") target.dataset.typing = "yes";
        if (!name || target.type !== "range") return;
        showNumber(wrapperOf(name), target.value, target);
        change(name, target.value, { dragging: pressed });
      });
      addEventListener("focusout", ({ target }) => delete target.dataset?.typing);
      addEventListener("change", ({ target }) => {
        const name = nameOf(target);
        delete target.dataset.typing;
        if (name && target.type !== "range") change(name, valueOf(target), {});
      });
    },

    // dcc.Dropdown reports through a callback, and also echoes what `showValue` gave it.
    picked(values, ids, change) {
      ids.forEach(({ place }, number) => {
        const value = values[number] ?? "";
        if (place in shown && shown[place] !== value) change(place, (shown[place] = value), {});
      });
    },

    // A reply that is already out of date may move the marks, but not the values.
    show(states, changed, { values }) {
      for (const [name, state] of Object.entries(states)) {
        const wrapper = wrapperOf(name);
        if (!wrapper) continue;
        wrapper.hidden = Boolean(state.hidden);
        wrapper.classList.toggle("changed", changed.includes(name));
        const unit = wrapper.querySelector("small");
        if (state.unit && unit.textContent !== state.unit) unit.textContent = state.unit;
        showMarks(wrapper, state);
        if (values) showValue(name, wrapper, state.value);
      }
    },

    showYear: (name, year) => showNumber(wrapperOf(name), year),

    // A link that sets a folded control should not hide what it set.
    unfold(query) {
      for (const name of Object.keys(query)) wrapperOf(name)?.closest("details")?.setAttribute("open", "");
    },

    offerOwnTables(name, label) {
      const { options } = dash_component_api.getLayout({ place: name }).props;
      const own = { label: `Your data: ${label}`, value: "OWN" };
      dash_clientside.set_props({ place: name }, { options: [own, ...options] });
    },
  };
})((window.popdash ??= {}));
