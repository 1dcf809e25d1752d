// The reader's work on one method: its code and settings, kept in the browser between visits.

const EARLIER_EDITS = 10;
const keyOf = (name) => `mclstudy-lab ${location.pathname.replace(/[^/]*$/, "")} ${name}`;

function stored(name) {
  try {
    const saved = JSON.parse(localStorage.getItem(keyOf(name)));
    return typeof saved.code === "string" && Array.isArray(saved.earlier) ? saved : null;
  } catch {
    return null; // Nothing was saved, or the browser allows no storage.
  }
}

export function lastMethod() {
  try {
    return localStorage.getItem(keyOf("last method"));
  } catch {
    return null;
  }
}

export class Draft {
  suggestion = null; // the title of the suggested change that the code started from
  isTyped = false; // whether the code holds work of the reader's own
  isFromLink = false;
  earlier = []; // edits that other code has replaced, the newest first
  #savedCode; // as this tab last read or wrote it

  constructor(method, original, settings) {
    Object.assign(this, { method, original, code: original, settings }, stored(method));
    this.#savedCode = this.code;
    // An edit of an older version must not hide the present one.
    this.wasOutdated = this.original !== original && this.code !== this.original;
    if (this.original !== original) {
      this.replaceCode(original);
      this.original = original;
    }
  }

  type(code) {
    Object.assign(this, { code, isTyped: true, time: Date.now() });
  }

  replaceCode(code, { suggestion = null, isFromLink = false, isTyped = false, time = Date.now() } = {}) {
    if (this.code !== code || !isTyped) this.#keep(this);
    Object.assign(this, { code, suggestion, isFromLink, isTyped, time });
  }

  #keep({ code, original, isTyped, time, isFromLink }) {
    if (!isTyped || code === original) return;
    this.earlier = [{ code, time, isFromLink }, ...this.earlier.filter((edit) => edit.code !== code)].slice(0, EARLIER_EDITS);
  }

  restore(index) {
    const [{ code, ...facts }] = this.earlier.splice(index, 1);
    this.replaceCode(code, { ...facts, isTyped: true });
  }

  // Returns whether the browser kept it.
  save() {
    const saved = stored(this.method);
    if (saved && saved.code !== this.#savedCode) this.#keep(saved); // Another tab has been at work.
    try {
      localStorage.setItem(keyOf(this.method), JSON.stringify(this));
      this.#savedCode = this.code;
      localStorage.setItem(keyOf("last method"), this.method);
      return true;
    } catch {
      return false;
    }
  }
}
