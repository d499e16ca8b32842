/** @file Requests to `vmass web`, which answers line by line. */
/** @import {Sender} from "./ask.js" */

function unreachable() {
  throw new Error(
    "the server does not answer; start `vmass web` again. Your deck is kept in this browser",
  );
}

/** @type {Sender} */
export async function sendToServer(body, receive, signal) {
  const headers = { "Content-Type": "application/json" };
  const response = await fetch("answer", { method: "POST", headers, body, signal }).catch(
    unreachable,
  );
  if (!response?.ok || !response.body) throw new Error((await response?.text())?.trim());
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (;;) {
    const chunk = await reader.read().catch(unreachable);
    if (!chunk || chunk.done) break;
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop() ?? "";
    lines.forEach((line) => receive(line));
    if (lines.some((line) => /^\{"(done|error)"/.test(line))) return;
  }
  unreachable();
}
