// One request in flight in each lane; when it returns, the newest wish goes next.
// Dash drops a callback's answer when a newer request is under way, so without this a drag over a
// real network would hardly redraw at all.
(popdash => {
  const GIVE_UP_MS = 15000;
  const UPLOAD_MS = 300000;
  const A_MOMENT_MS = 500;
  const RETRY_MS = 1500;
  const lanes = {};
  let serial = 0;

  class Gate {
    constructor(lane) {
      this.lane = lane;
      this.waiting = null;
      this.flying = null;
      this.failing = false;
    }

    ask(request, onReply, { patient = false } = {}) {
      this.waiting = { request, onReply, patient };
      if (!this.flying) this.send();
    }

    send() {
      [this.flying, this.waiting] = [this.waiting, null];
      if (!this.flying) return;
      this.timer = setTimeout(() => this.fail(), this.flying.patient ? UPLOAD_MS : GIVE_UP_MS);
      this.moment ??= setTimeout(() => this.mark(true), A_MOMENT_MS);
      // The serial makes a repeated request a change, which is what Dash acts on.
      const data = { ...this.flying.request, serial: ++serial };
      dash_clientside.set_props(`ask-${this.lane}`, { data });
    }

    succeed(reply) {
      clearTimeout(this.timer);
      const done = this.flying;
      clearTimeout(this.moment);
      this.moment = null;
      this.mark(false);
      this.report(false);
      this.deliver();
      this.undelivered = () => done?.onReply(reply);
      this.send();
      // Drawing waits until the next request has left, so that the two overlap.
      if (!this.flying) this.deliver();
    }

    deliver() {
      const { undelivered } = this;
      this.undelivered = null;
      undelivered?.();
    }

    fail() {
      clearTimeout(this.timer);
      this.report(true);
      this.timer = setTimeout(() => {
        this.waiting ??= this.flying;
        this.send();
      }, RETRY_MS);
    }

    mark(late) {
      this.late = late;
      document.body.classList.toggle("waiting", Object.values(lanes).some(gate => gate.late));
    }

    report(failing) {
      this.failing = failing;
      document.getElementById("offline").hidden = !Object.values(lanes).some(gate => gate.failing);
    }
  }

  const gateOf = output => lanes[/^reply-(.+)\.data$/.exec(output)?.[1]];

  popdash.gate = {
    ask: (lane, ...asked) => (lanes[lane] ??= new Gate(lane)).ask(...asked),

    // Dash's hook for a request that is about to leave.
    leaving({ output }) {
      const gate = gateOf(output);
      if (gate) setTimeout(() => gate.deliver());
    },

    // Dash's hook for every finished callback, and the only place where it reports a failure.
    resolved(callback, result) {
      const gate = gateOf(callback.output);
      if (!gate) return;
      const text = result.data?.[`reply-${gate.lane}`]?.data;
      if (text) gate.succeed(JSON.parse(text));
      else gate.fail();
    },
  };
})((window.popdash ??= {}));
