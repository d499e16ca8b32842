/**
 * @file Requests to Pyodide, in workers.
 *
 * A static host cannot give a page the shared memory that would interrupt Python. So a run is
 * stopped by ending its worker, and a request that would wait behind a run gets another worker.
 */
/** @import {Sender} from "./ask.js" */

const MOST_WORKERS = 3;
/** A worker takes seconds to start, so work that is nearly done is better waited for. */
const PATIENCE_MS = 1500;
const QUEUE_MS = 300;

/**
 * @typedef {object} Task
 * @property {string} request
 * @property {(line: string) => void} receive
 * @property {() => void} resolve
 * @property {(cause: unknown) => void} reject
 * @typedef {{worker: Worker, isReady: boolean, task?: Task, timer?: number}} Slot
 */

/**
 * @param {string} address Of Pyodide's folder.
 * @returns {Sender}
 */
export function pyodideSender(address) {
  /** @type {Set<Slot>} */
  const slots = new Set();
  /** @type {Set<Task>} */
  const waiting = new Set();

  function start() {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    /** @type {Slot} */
    const slot = { worker, isReady: false };
    slots.add(slot);
    worker.onerror = () => fail(slot, "its worker could not start");
    worker.onmessage = ({ data }) => {
      if (typeof data === "string") return slot.task?.receive(data);
      if (data.failure) return fail(slot, data.failure);
      clearTimeout(slot.timer);
      slot.task?.resolve();
      Object.assign(slot, { isReady: true, task: undefined });
      assign();
    };
    worker.postMessage({ address });
  }

  function assign() {
    for (const task of waiting) {
      const slot = [...slots].find((each) => each.isReady && !each.task);
      if (!slot) break;
      waiting.delete(task);
      slot.task = task;
      slot.timer = setTimeout(keepSpare, PATIENCE_MS);
      slot.worker.postMessage({ request: task.request });
    }
    if (slots.size === 0 && waiting.size > 0) start();
  }

  function keepSpare() {
    if (slots.size < MOST_WORKERS && [...slots].every((each) => each.task)) start();
  }

  /** @param {Slot} slot */
  function end(slot) {
    clearTimeout(slot.timer);
    slot.worker.terminate();
    slots.delete(slot);
  }

  /**
   * @param {Slot} slot
   * @param {string} cause
   */
  function fail(slot, cause) {
    end(slot);
    slot.task?.reject(new Error(`Python broke down (${cause}). Your deck is kept`));
    if (slot.isReady || slots.size > 0) return assign();
    const words = `Python (Pyodide) could not be loaded from ${address}: ${cause}`;
    for (const task of waiting) task.reject(new Error(`${words}. Your deck is kept`));
    waiting.clear();
  }

  /** @param {Task} task */
  function abandon(task) {
    waiting.delete(task);
    setTimeout(() => {
      const slot = [...slots].find((each) => each.task === task);
      if (!slot) return;
      end(slot);
      keepSpare();
    }, PATIENCE_MS);
  }

  return (request, receive, signal) =>
    new Promise((resolve, reject) => {
      const task = { request, receive, resolve, reject };
      signal.addEventListener("abort", () => {
        abandon(task);
        reject(signal.reason);
      });
      waiting.add(task);
      setTimeout(() => waiting.has(task) && keepSpare(), QUEUE_MS);
      assign();
    });
}
