/** @file A deck in a link. It rides after the `#`, which a browser sends to no server. */

import { fromBase64, toBase64 } from "./bytes.js";

const MOST_CHARACTERS = 500_000;

/** @param {{deck: string, strict: boolean, arithmetic: string}} job */
export async function linkTo({ deck, strict, arithmetic }) {
  const packed = new Blob([deck]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const cards = toBase64(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const query = new URLSearchParams({ arithmetic, ...(strict && { strict: "1" }), deck: cards });
  return new URL(`#keypunch?${query}`, location.href).href;
}

/**
 * Rejects if the link is damaged, or unpacks to more than the page takes.
 * @param {URLSearchParams} query
 */
export async function fromLink(query) {
  const bytes = fromBase64((query.get("deck") ?? "").replaceAll("-", "+").replaceAll("_", "/"));
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const reader = unpacked.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    text += chunk.value;
    if (text.length > MOST_CHARACTERS) throw new RangeError("the link's deck is too large");
  }
  return {
    text: text.replace(/\r\n?/g, "\n"),
    strict: query.has("strict"),
    arithmetic: query.get("arithmetic") === "ieee" ? "ieee" : "7094",
  };
}
