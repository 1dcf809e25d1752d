// The workers that run Python, one for each core, and the queue of their jobs.
// A job is { request, onAnswer, onPrint }. Python cannot be interrupted from outside, so to stop a job is to end its worker.

const MOST_WORKERS = 8; // Each holds a whole Python in memory.

export class Pool {
  #hasStarted = false;
  #slots = [];
  #queue = [];
  failure = ""; // why there is no Python

  constructor(files, onChange) {
    this.files = files;
    this.onChange = onChange;
  }

  get isReady() {
    return this.#slots.some((slot) => slot.isReady);
  }

  // Any further workers follow when these have brought the files into the browser's cache.
  start() {
    this.#fillTo(2);
  }

  submit(job, { isUrgent = false } = {}) {
    if (isUrgent) this.#queue.unshift(job);
    else this.#queue.push(job);
    this.#dispatch();
  }

  // Drop the waiting jobs, and end those of the running ones that `mustEnd`.
  cancel(mustEnd) {
    this.#queue = [];
    for (const slot of this.#slots.filter(({ job }) => job && mustEnd(job))) this.#replace(slot);
    this.onChange();
  }

  #fillTo(most) {
    const size = Math.min(navigator.hardwareConcurrency || 2, 2 * (navigator.deviceMemory ?? 2), most);
    for (let count = this.#slots.length; count < size; count += 1) this.#addWorker();
  }

  #addWorker() {
    const slot = { worker: new Worker(this.files.worker, { type: "module" }), isReady: false, job: null };
    slot.worker.onmessage = ({ data }) => this.#receive(slot, data);
    slot.worker.onerror = (event) => this.#receive(slot, { crash: event.message ?? "its script could not be loaded" });
    const at = (path) => new URL(path, location.href).href;
    slot.worker.postMessage({ runtime: { pyodide: at(this.files.pyodide), archives: this.files.archives.map(at) } });
    this.#slots.push(slot);
  }

  #remove(slot) {
    slot.worker.terminate();
    this.#slots = this.#slots.filter((other) => other !== slot);
  }

  #replace(slot) {
    this.#remove(slot);
    this.#addWorker();
  }

  #receive(slot, { isReady, printed, answer, crash }) {
    const { job } = slot;
    if (!this.#slots.includes(slot)) return;
    if (printed !== undefined) return job?.onPrint?.(printed);
    slot.job = null;
    if (isReady) {
      if (!this.#hasStarted) this.#fillTo(MOST_WORKERS);
      slot.isReady = this.#hasStarted = true;
    }
    if (crash && !slot.isReady) {
      this.#remove(slot); // On a device with little memory, the other workers may be enough.
      if (!this.#slots.length) this.failure = crash;
    } else if (crash || answer?.is_spoilt) this.#replace(slot);
    if (crash) job?.onAnswer({ fault: { message: `Python stopped, and is being started again. ${crash}` } });
    else if (answer) job?.onAnswer(answer);
    this.#dispatch();
    this.onChange();
  }

  #dispatch() {
    for (const slot of this.#slots) {
      if (slot.isReady && !slot.job && this.#queue.length) {
        slot.job = this.#queue.shift();
        slot.worker.postMessage({ request: slot.job.request });
      }
    }
  }
}
