/** @file The V and F arrays as they stand after a statement, and what that statement stored. */
/** @import {Cell, Step} from "../messages.js" */

import { make, part } from "../dom.js";

const SHAPES = { V: [16, 7], F: [8, 4] };
/** @type {Record<string, [number, number] | undefined>} */
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** @type {Map<string, HTMLElement>} By a name such as "V(16,5)". */
const boxes = new Map();
/** @type {Map<string, Cell>} */
let cells = new Map();
let chosen = "";

const upTo = (/** @type {number} */ count) => Array.from({ length: count }, (_, i) => `${i + 1}`);

/** @type {(array: string, row: string, column: string) => HTMLElement} */
function box(array, row, column) {
  const element = make("td", { tabIndex: row === "1" && column === "1" ? 0 : -1 });
  const name = `${array}(${row},${column})`;
  element.addEventListener("focus", () => choose(name));
  element.addEventListener("keydown", (event) => {
    const move = MOVES[event.key];
    if (!move) return;
    event.preventDefault();
    boxes.get(`${array}(${Number(row) + move[0]},${Number(column) + move[1]})`)?.focus();
  });
  boxes.set(name, element);
  return element;
}

for (const [array, [rows, columns]] of Object.entries(SHAPES)) {
  const heading = make("tr", {}, ...[array, ...upTo(columns)].map((each) => make("th", {}, each)));
  const body = upTo(rows).map((row) =>
    make("tr", {}, make("th", {}, row), ...upTo(columns).map((column) => box(array, row, column))),
  );
  const table = make("table", { role: "grid", ariaLabel: `The ${array} array` }, heading, ...body);
  part("arrays").append(make("div", {}, table));
}

/** @param {Cell} cell */
function described({ cell, meaning, before, value, words }) {
  const isOctal = !words.includes("x");
  const rows = { was: before, is: value, [isOctal ? "octal" : "hex"]: words };
  const pairs = Object.entries(rows).filter(([, text]) => text);
  return [
    make("p", {}, make("b", {}, cell), " ", meaning),
    make(
      "dl",
      {},
      ...pairs.flatMap(([term, text]) => [make("dt", {}, term), make("dd", {}, text)]),
    ),
  ];
}

/** @param {string} name */
function choose(name) {
  chosen = name;
  const cell = cells.get(name);
  part("cell").replaceChildren(
    ...(cell
      ? described({ ...cell, before: "" })
      : [make("p", {}, "Choose a cell to see what it holds.")]),
  );
}

/**
 * @param {Step} step
 * @param {number} index Of the statement that has just run.
 */
export function drawStorage(step, index) {
  const stores = step.statements.slice(0, index + 1).flatMap(({ stored }) => stored ?? []);
  cells = new Map([...step.cells, ...stores].map((cell) => [cell.cell, cell]));
  const touched = new Set(stores.map(({ cell }) => cell));
  const { stored, isMet } = step.statements[index];
  for (const [name, element] of boxes) {
    const { value = "", meaning = "" } = cells.get(name) ?? {};
    element.textContent = Number(value) === 0 ? "0" : Number(value).toExponential(2);
    element.title = `${name}: ${meaning}`;
    element.className = name === stored?.cell ? "stored" : touched.has(name) ? "touched" : "";
  }
  const outcome = isMet === null ? "This statement stores no number." : `The test is ${isMet}.`;
  part("changes").replaceChildren(...(stored ? described(stored) : [make("p", {}, outcome)]));
  choose(chosen);
}
