/** @file The port's text, with the statement that has just run, and what is doubtful about it. */
/** @import {Listing, Statement} from "../messages.js" */

import { make, part } from "../dom.js";

const source = part("source");
let shownRoutine = "";

/** @param {Listing["routines"][string][number]} line */
function drawn({ text, number }) {
  const [, code, comment = ""] = /^([^#]*)(#.*)?$/.exec(text) ?? [];
  const remark = comment.split(/(RESTORED|INFERRED|GUESSED|ADDED)/);
  return make(
    "div",
    {},
    make("b", {}, `${number ?? ""}`),
    code,
    make("i", {}, ...remark.map((piece, index) => (index % 2 ? make("mark", {}, piece) : piece))),
  );
}

/**
 * @param {Listing} listing
 * @param {Statement} statement
 */
export function drawSource(listing, { routine, first, last, marks }) {
  const lines = listing.routines[routine];
  if (routine !== shownRoutine) source.replaceChildren(make("div", {}, ...lines.map(drawn)));
  shownRoutine = routine;
  const rows = /** @type {HTMLElement[]} */ ([...source.children[0].children]);
  rows.forEach((row, index) => {
    row.className = first <= lines[index].line && lines[index].line <= last ? "current" : "";
  });
  // The text holds still while a loop turns, and moves when the statement nears an edge.
  const top = rows[first - lines[0].line].offsetTop;
  const share = (top - source.scrollTop) / source.clientHeight;
  if (share < 0.1 || share > 0.75) source.scrollTop = top - 0.3 * source.clientHeight;
  part("doubts").replaceChildren(
    ...marks.map(([mark, meaning]) => make("li", {}, make("mark", {}, mark), " ", meaning)),
  );
}
