/** @file The whole deck as text, under a ruler, with the reader's findings marked and listed. */
/** @import {Finding} from "../messages.js" */

import { deck } from "../deck.js";
import { counted, find, make, part, sentence } from "../dom.js";
import { COLUMNS } from "./card.js";

const MOST_LISTED = 30;
const SEVERITIES = /** @type {const} */ (["fault", "warning", "note"]);

export const editor = find("#deck", HTMLTextAreaElement);
part("ruler").textContent = [1, 2, 3, 4, 5, 6, 7, 8].map((tens) => `····+····${tens}`).join("");

/** Whether the editor holds text that the deck has not yet been given. */
let isAhead = false;

/**
 * Text that is inserted whole comes as an event for each line, so a burst is taken at its end.
 * @param {() => void} afterEdit
 */
export function followEdits(afterEdit) {
  let isInBurst = false;
  const catchUp = () => {
    if (!isAhead) return;
    isAhead = false;
    deck.type(editor.value);
    afterEdit();
  };
  editor.addEventListener("input", () => {
    isAhead = true;
    if (isInBurst) return;
    isInBurst = true;
    catchUp();
    setTimeout(() => {
      isInBurst = false;
      catchUp();
    });
  });
  editor.addEventListener("blur", catchUp);
  addEventListener("beforeunload", catchUp);
}

/**
 * @param {string[]} lines
 * @param {number} current The index of the card in the keypunch.
 */
export function drawListing(lines, current) {
  if (!isAhead && editor.value !== deck.text) editor.value = deck.text;
  if (editor.rows !== lines.length || !part("line-numbers").textContent) {
    editor.rows = lines.length;
    part("line-numbers").textContent = lines.map((_, index) => index + 1).join("\n");
  }
  const widest = lines.reduce((most, line) => Math.max(most, line.length), COLUMNS);
  editor.style.width = `${widest + 1}ch`;
  const marked = deck.checked.findings.filter((each) => each.line && each.severity !== "note");
  part("marks").replaceChildren(
    mark("current", { line: current + 1, start: 0, stop: 0 }),
    ...marked.map((finding) => mark(finding.severity, finding)),
  );
}

/**
 * @param {string} className
 * @param {{line: number, start: number, stop: number}} place
 */
function mark(className, { line, start, stop }) {
  const element = make("span", { className });
  element.style.top = `calc(${line - 1} * var(--line))`;
  element.style.left = `${start}ch`;
  element.style.width = `${(stop || COLUMNS) - start}ch`;
  return element;
}

/** @param {(card: number, column: number) => void} goTo */
export function drawFindings(goTo) {
  const { findings, problems } = deck.checked;
  const [faults, warnings] = SEVERITIES.map(
    (severity) => findings.filter((each) => each.severity === severity).length,
  );
  const counts = [
    faults ? counted(faults, "fault") : `${counted(problems.length, "problem")}, ready to run`,
  ];
  if (warnings) counts.push(counted(warnings, "warning"));
  const unkept = deck.isKept ? "" : " This browser cannot keep the deck, so save it.";
  part("reader").textContent = sentence(deck.whyUnchecked || counts.join("; ")) + unkept;
  part("reader").className = faults || deck.whyUnchecked ? "fault" : warnings ? "warning" : "good";

  const item = (/** @type {Finding} */ { severity, line, start, text }) => {
    const onclick = () => goTo(line - 1, start);
    const words = [make("b", {}, severity), " ", sentence(text)];
    return make(
      "li",
      { className: severity },
      make(line ? "button" : "p", line ? { onclick } : {}, ...words),
    );
  };
  const more = findings.length - MOST_LISTED;
  part("findings").replaceChildren(
    ...findings.slice(0, MOST_LISTED).map(item),
    ...(more > 0 ? [make("li", {}, `… and ${more} more`)] : []),
  );
}
