/** @file One card, drawn to the real one's measures in hundredths of an inch. */
/** @import {Field, Finding} from "../messages.js" */

import { find, svg } from "../dom.js";

export const COLUMNS = 80;
const WIDTH = 737.5;
const HEIGHT = 325;
const FIRST_COLUMN = 25.1;
const COLUMN_PITCH = 8.7;
const ROW_PITCH = 25;
const HOLE = { width: 5.5, height: 12.5 };
const ROWS = [12, 11, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

const x = (/** @type {number} */ column) => FIRST_COLUMN + column * COLUMN_PITCH;
const y = (/** @type {number} */ row) => (ROWS.indexOf(row) + 1) * ROW_PITCH;
const columns = Array.from({ length: COLUMNS }, (_, column) => column);

const picture = find("#card", SVGSVGElement);
const punched = svg("g", {});
picture.append(
  svg("path", { class: "stock", d: "M14 0H725.5q12 0 12 12V313q0 12-12 12H12q-12 0-12-12V26z" }),
  ...ROWS.slice(2).map((row) =>
    svg(
      "text",
      { class: "digit", x: columns.map(x).join(" "), y: y(row) + 3 },
      `${row}`.repeat(COLUMNS),
    ),
  ),
  ...[y(0) + 14, y(9) + 16].flatMap((top) =>
    columns.map((column) => svg("text", { class: "count", x: x(column), y: top }, `${column + 1}`)),
  ),
  punched,
);

/**
 * @param {string} kind
 * @param {{start: number, stop: number}} span
 */
function band(kind, { start, stop }) {
  const width = Math.max(Math.min(stop || COLUMNS, COLUMNS) - start, 0) * COLUMN_PITCH;
  return svg("rect", { class: kind, x: x(start - 0.5), y: 1, width, height: HEIGHT - 2 });
}

/**
 * @param {object} card
 * @param {string} card.text
 * @param {{start: number, stop: number}} card.cursor The columns under the punch.
 * @param {Field[]} card.fields
 * @param {Finding[]} card.findings
 * @param {(key: string) => number[] | undefined} card.holesOf
 */
export function drawCard({ text, cursor, fields, findings, holesOf }) {
  const keys = [...text].slice(0, COLUMNS);
  punched.replaceChildren(
    ...fields.map((field) => band("field", field)),
    ...findings.filter((each) => each.severity !== "note").map((each) => band(each.severity, each)),
    band("cursor", cursor),
    ...keys.flatMap((key, index) => [
      svg("text", { class: holesOf(key) ? "key" : "key unknown", x: x(index), y: 14 }, key),
      ...(holesOf(key) ?? []).map((row) =>
        svg("rect", {
          class: "hole",
          x: x(index) - HOLE.width / 2,
          y: y(row) - HOLE.height / 2,
          ...HOLE,
        }),
      ),
    ]),
  );
}

/** @param {number} column Returns its place as a share of the card's width. */
export const placeOf = (column) => x(column) / WIDTH;

/** @param {MouseEvent} event */
export function columnAt(event) {
  const box = picture.getBoundingClientRect();
  const across = ((event.clientX - box.left) / box.width) * WIDTH;
  return Math.min(Math.max(Math.round((across - FIRST_COLUMN) / COLUMN_PITCH), 0), COLUMNS - 1);
}
