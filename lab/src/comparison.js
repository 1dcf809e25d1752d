// One press of Run: every method on every network, with a new summary whenever another run is whole.

const keptRuns = new Map(); // those of the unchanged methods, by request

export class Comparison {
  state = "running"; // then done, stopped or error
  fault = null;
  summary = null;
  summarisedRuns = 0;
  printed = []; // by run
  #askedRuns = 0;

  // `plan` is what planOf gives.
  constructor(plan, pool, onChange) {
    Object.assign(this, { plan, pool, onChange });
    this.outcomes = plan.methods.map(() => []);
  }

  get progress() {
    return this.outcomes.flat().length / (this.plan.runs * this.plan.methods.length);
  }

  start() {
    for (let run = 0; run < this.plan.runs; run += 1) {
      this.plan.methods.forEach(({ source }, column) => {
        const request = { action: "run", ...source, ...this.plan.network, run };
        const key = source.method && JSON.stringify(request);
        if (keptRuns.has(key)) this.outcomes[column][run] = keptRuns.get(key);
        else this.#submit(request, key, column);
      });
    }
    this.#summarise();
  }

  stop() {
    this.#end("stopped", () => true);
  }

  #submit(request, key, column) {
    const onPrint = (text) => {
      this.printed[request.run] = (this.printed[request.run] ?? "") + text;
      this.onChange();
    };
    const onAnswer = (outcome) => {
      if (key && !outcome.fault) keptRuns.set(key, outcome);
      if (this.state !== "running") return;
      if (outcome.fault) return this.#fail(outcome.fault);
      this.outcomes[column][request.run] = outcome;
      this.#summarise();
    };
    this.pool.submit({ request, onAnswer, onPrint });
  }

  #summarise() {
    let runs = 0;
    while (this.outcomes.every((column) => column[runs])) runs += 1;
    if (runs <= this.#askedRuns) return;
    this.#askedRuns = runs;
    const measures = (column) => this.outcomes[column].slice(0, runs).map((outcome) => outcome.measures);
    const byMethod = Object.fromEntries(this.plan.methods.map((each, column) => [each.inSentence ?? each.label, measures(column)]));
    const request = { action: "summarise", runs_by_method: byMethod, seed: this.plan.network.seed };
    const onAnswer = (summary) => {
      if (this.state !== "running" || runs < this.summarisedRuns) return;
      if (summary.fault) return this.#fail(summary.fault);
      [this.summary, this.summarisedRuns] = [summary, runs];
      if (runs === this.plan.runs) this.state = "done";
    };
    this.pool.submit({ request, onAnswer }, { isUrgent: true });
  }

  // An unchanged method may finish its run, which will be needed again. The reader's code may never finish.
  #fail(fault) {
    [this.fault, this.summary] = [fault, null];
    this.#end("error", (job) => "code" in job.request);
  }

  #end(state, mustEnd) {
    if (this.state !== "running") return;
    this.state = state;
    this.pool.cancel(mustEnd);
  }
}
