/** @file A view's request in progress: its words, its bar and its Stop button. */
/** @import {Message} from "./messages.js" */

import { make, part, sentence } from "./dom.js";
import { ask } from "./engine/ask.js";

export class Job {
  #words = make("p", { role: "status" });
  #bar = make("progress", { hidden: true, ariaLabel: "Progress" });
  #stop = make("button", { type: "button", hidden: true }, "Stop");
  /** @type {AbortController | null} */
  #running = null;

  /** @param {string} id Of the element to show it in. */
  constructor(id) {
    part(id).append(this.#stop, this.#bar, this.#words);
    this.#stop.addEventListener("click", () => {
      this.cancel();
      this.say("Stopped.");
    });
  }

  get isRunning() {
    return this.#running !== null;
  }

  /**
   * Takes the place of the last request. Resolves to null if it is stopped, or fails and says so.
   * @param {string} words What it is doing.
   * @param {Parameters<typeof ask>[0]} request
   * @param {(message: Message) => void} receive
   */
  async ask(words, request, receive = () => {}) {
    this.cancel();
    const running = (this.#running = new AbortController());
    this.#bar.removeAttribute("value");
    this.#bar.hidden = this.#stop.hidden = false;
    this.say(words);
    const take = (/** @type {Message} */ message) => {
      if (message.progress) this.#bar.value = message.progress.share;
      receive(message);
    };
    try {
      const answer = await ask(request, take, running.signal);
      this.say("");
      return answer;
    } catch (error) {
      if (!running.signal.aborted) this.fail(/** @type {Error} */ (error).message);
      return null;
    } finally {
      if (this.#running === running) this.#rest();
    }
  }

  cancel() {
    this.#running?.abort();
    this.#rest();
  }

  /** @param {string} words */
  say(words) {
    this.#words.className = "";
    this.#words.textContent = words;
  }

  /** @param {string} cause */
  fail(cause) {
    this.#words.className = "notice fault";
    this.#words.textContent = cause.includes("\n") ? cause : sentence(cause);
  }

  #rest() {
    this.#running = null;
    this.#bar.hidden = this.#stop.hidden = true;
  }
}
