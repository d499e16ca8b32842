/** @file The deck that every view works from, kept across reloads, and what the reader made of it. */
/** @import {Checked} from "./messages.js" */

import { ask } from "./engine/ask.js";

const KEY = "vmass.deck";
const MOST_UNDONE = 100;
const MOST_REPLACED = 8;
/** Keys pressed within this time of each other are undone together. */
const BURST_MS = 1000;
/** @type {Checked} */
const UNCHECKED = { cards: [], findings: [], problems: [] };

/** Fires "change" for the text or a setting, and "checked" when the reader has answered. */
class Deck extends EventTarget {
  text = "";
  strict = false;
  arithmetic = "7094";
  /** Counted from 0. */
  problem = 0;
  /** May lag behind the text. */
  checked = UNCHECKED;
  whyUnchecked = "";
  /** Whether the browser has stored it. */
  isKept = true;
  /** @type {string[]} */
  #earlier = [];
  /** @type {string[]} The last decks that others replaced. Undo has them even after a reload. */
  #replaced = [];
  #lastTyped = 0;
  #isChecking = false;

  /** Returns whether there was a deck to restore. */
  restore() {
    try {
      // Each tab keeps its own deck, and a new tab starts from the latest.
      const kept = JSON.parse(sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY) ?? "");
      if (typeof kept.text !== "string") return false;
      this.text = kept.text;
      this.strict = kept.strict === true;
      this.arithmetic = kept.arithmetic === "ieee" ? "ieee" : "7094";
      this.#replaced = Array.from(kept.replaced ?? [], String);
      this.#earlier = [...this.#replaced];
      return true;
    } catch {
      return false;
    }
  }

  /** What a request needs to know of it. */
  get job() {
    return { deck: this.text, strict: this.strict, arithmetic: this.arithmetic };
  }

  get canUndo() {
    return this.#earlier.length > 0;
  }

  /** @param {string} text The deck after a key. */
  type(text) {
    if (performance.now() - this.#lastTyped > BURST_MS) this.#remember();
    this.#lastTyped = performance.now();
    this.set({ text });
  }

  /** @param {string} text Another deck altogether. */
  replace(text) {
    if (text === this.text) return;
    if (this.text) this.#replaced = [...this.#replaced, this.text].slice(-MOST_REPLACED);
    this.#remember();
    this.set({ text, problem: 0 });
  }

  undo() {
    this.#lastTyped = 0;
    this.set({ text: this.#earlier.pop() ?? this.text });
  }

  /** @param {Partial<Pick<Deck, "text" | "strict" | "arithmetic" | "problem">>} changes */
  set(changes) {
    Object.assign(this, changes);
    this.#keep();
    this.dispatchEvent(new Event("change"));
    if ("text" in changes || "strict" in changes) this.check();
  }

  /** One request at a time, so that fast typing builds no queue. */
  async check() {
    if (this.#isChecking) return;
    this.#isChecking = true;
    const { deck, strict } = this.job;
    try {
      this.checked = (await ask({ ask: "check", deck, strict })).checked ?? UNCHECKED;
      this.whyUnchecked = "";
    } catch (error) {
      this.checked = UNCHECKED;
      this.whyUnchecked = /** @type {Error} */ (error).message;
    }
    this.#isChecking = false;
    const { length } = this.checked.problems;
    if (length > 0 && this.problem >= length) this.set({ problem: 0 });
    this.dispatchEvent(new Event("checked"));
    if (deck !== this.text || strict !== this.strict) this.check();
  }

  #remember() {
    this.#lastTyped = 0;
    if (this.text) this.#earlier = [...this.#earlier.slice(-MOST_UNDONE), this.text];
  }

  #keep() {
    const { text, strict, arithmetic } = this;
    const kept = JSON.stringify({ text, strict, arithmetic, replaced: this.#replaced });
    try {
      sessionStorage.setItem(KEY, kept);
      localStorage.setItem(KEY, kept);
      this.isKept = true;
    } catch {
      this.isKept = false;
    }
  }
}

export const deck = new Deck();
