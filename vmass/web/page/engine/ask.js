/** @file The one way to the Python: through the local server, or through Pyodide. */
/** @import {Message} from "../messages.js" */

import { find } from "../dom.js";
import { pyodideSender } from "./pyodide.js";
import { sendToServer } from "./server.js";

/**
 * Hands each line of the answer to `receive`. Rejects if the Python cannot be reached.
 * @typedef {(request: string, receive: (line: string) => void, signal: AbortSignal)
 *   => Promise<void>} Sender
 */

const pyodide = find("meta[name=pyodide]", HTMLMetaElement).content;
export const isExported = pyodide !== "";
const send = isExported ? pyodideSender(new URL(pyodide, location.href).href) : sendToServer;

/**
 * Resolves to the last message of each kind. Rejects with the cause in plain words.
 * @param {{ask: string} & Record<string, unknown>} request
 * @param {(message: Message) => void} receive Gets each message as it comes.
 * @param {AbortSignal} signal
 */
export async function ask(request, receive = () => {}, signal = new AbortController().signal) {
  /** @type {Message} */
  const answer = {};
  const take = (/** @type {string} */ line) => {
    if (signal.aborted) return;
    const message = JSON.parse(line);
    Object.assign(answer, message);
    receive(message);
  };
  await send(JSON.stringify(request), take, signal);
  signal.throwIfAborted();
  if (!answer.done) throw new Error(answer.error ?? "the answer was cut short; try again");
  return answer;
}
