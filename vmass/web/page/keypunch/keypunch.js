/** @file The keypunch: which card and column are under the punch, and what each key does. */
/** @import {About, Field} from "../messages.js" */

import { deck } from "../deck.js";
import { button, find, input, make, part, sentence } from "../dom.js";
import { COLUMNS, columnAt, drawCard, placeOf } from "./card.js";
import { drawFindings, drawListing, editor, followEdits } from "./listing.js";
import { offerMedia } from "./media.js";

const NAME_FIELD = { start: 0, stop: 8, meaning: "card name" };

/** An unseen input over the card, so that a phone offers its keyboard. */
const keys = input("keys");
const undo = button("undo", () => deck.undo());
/** @type {About | undefined} */
let about;
/** Both are counted from 0. */
let card = 0;
let column = 0;
/** @type {{start: number, stop: number, typed: string} | null} A field that is being retyped. */
let entry = null;

const lines = () => deck.text.split("\n");
const holesOf = (/** @type {string} */ key) => about?.holes[key.toUpperCase()];

/** @param {About} given */
export function prepare(given) {
  about = given;
  offerMedia(given);
}

export function show() {
  const all = lines();
  card = Math.min(card, all.length - 1);
  const text = all[card];
  const { kind = "", values = [] } = deck.checked.cards[card] ?? {};
  const names = `A card begins with its name: ${Object.keys(about?.kinds ?? {}).join(", ")}.`;
  const { purpose = about ? names : "", fields = [] } = about?.kinds[kind] ?? {};
  const findings = deck.checked.findings.filter((each) => each.line === card + 1);

  if (keys.value !== text.padEnd(COLUMNS)) {
    keys.value = text.padEnd(COLUMNS);
    placeCaret();
  }
  const punching = Math.min(entry ? column - 1 : column, COLUMNS - 1);
  keys.style.left = `${100 * placeOf(punching)}%`;
  const cursor = entry ?? { start: punching, stop: punching + 1 };
  drawCard({ text, cursor, fields, findings, holesOf });
  drawFields([NAME_FIELD, ...fields], [kind, ...values], punching);
  part("kind").textContent = kind || "This card";
  part("purpose").textContent = purpose;
  part("card-findings").textContent = findings.map((each) => sentence(each.text)).join("\n");
  drawListing(all, card);
  const rows = holesOf(text[punching] ?? " ");
  const holes = rows?.length ? `holes ${rows.join("-")}` : rows ? "blank" : "no such key in 1966";
  const place = `Card ${card + 1}, column ${punching + 1}`;
  part("column").textContent = about ? `${place}: ${holes}` : place;
  input("strict").checked = deck.strict;
  undo.disabled = !deck.canUndo;
}

/**
 * @param {Field[]} fields
 * @param {string[]} values
 * @param {number} punching The column under the punch.
 */
function drawFields(fields, values, punching) {
  const buttons = fields.map(({ start, stop, meaning }, index) =>
    make(
      "button",
      {
        onclick: () => (index ? retype(start, stop) : goTo(card, 0)),
        ariaCurrent: `${start <= punching && punching < stop}`,
      },
      make("small", {}, `columns ${start + 1}–${stop}`),
      make("span", {}, meaning),
      make("code", {}, values[index] ?? ""),
    ),
  );
  part("fields").replaceChildren(...buttons);
}

/**
 * @param {number} toCard
 * @param {number} toColumn
 */
function moveTo(toCard, toColumn) {
  [card, column, entry] = [Math.max(toCard, 0), toColumn, null];
  show();
  placeCaret();
  const bed = part("card-bed");
  const across = placeOf(column) * bed.scrollWidth;
  if (across < bed.scrollLeft + 30 || across > bed.scrollLeft + bed.clientWidth - 30) {
    bed.scrollLeft = across - bed.clientWidth / 2;
  }
}

function placeCaret() {
  if (document.activeElement === keys && keys.selectionStart !== column) {
    keys.setSelectionRange(column, column);
  }
}

/** @type {typeof moveTo} */
function goTo(toCard, toColumn) {
  keys.focus();
  moveTo(toCard, toColumn);
}

/** @type {(start: number, stop: number) => void} */
function retype(start, stop) {
  goTo(card, stop);
  entry = { start, stop, typed: "" };
  show();
}

/**
 * @param {number} start
 * @param {number} count How many cards to take out.
 * @param {string[]} cards To put in their place.
 */
function splice(start, count, ...cards) {
  const all = lines();
  deck.type([...all.slice(0, start), ...cards, ...all.slice(start + count)].join("\n"));
}

/** The input has inserted or deleted. A card cannot, so the other columns keep their places. */
function punch() {
  const before = lines()[card].padEnd(COLUMNS);
  const { value } = keys;
  const caret = keys.selectionStart ?? 0;
  const growth = value.length - before.length;
  // The news that the caret has moved can come after the next key.
  if (caret - growth !== entry?.stop) entry = null;
  let text;
  if (entry) {
    // A number enters from the right, as on a calculator, since it must end in the last column.
    const { start, stop, typed } = entry;
    const longer = (typed + value.slice(caret - growth, caret)).slice(0, stop - start);
    entry.typed = growth > 0 ? longer : typed.slice(0, -1);
    text = before.slice(0, start) + entry.typed.padStart(stop - start) + before.slice(stop);
  } else {
    const tail = " ".repeat(Math.max(-growth, 0)) + value.slice(caret + Math.max(growth, 0));
    text = (value.slice(0, caret) + tail).slice(0, before.length);
    column = Math.min(caret, before.length);
  }
  splice(card, 1, text.replace(/[a-z]/g, (letter) => letter.toUpperCase()).trimEnd());
  if (!entry) moveTo(card, column);
}

/** @param {KeyboardEvent} event */
function press(event) {
  if (event.key === "Enter") {
    if (card === lines().length - 1) splice(card + 1, 0, "");
    moveTo(card + 1, 0);
  } else if (event.key === "ArrowUp" || event.key === "ArrowDown") {
    moveTo(card + (event.key === "ArrowUp" ? -1 : 1), keys.selectionStart ?? column);
  } else if (event.key === "z" && (event.ctrlKey || event.metaKey)) {
    entry = null;
    deck.undo();
  } else {
    return;
  }
  event.preventDefault();
}

/** @param {ClipboardEvent} event Several lines are so many cards. */
function paste(event) {
  const pasted =
    event.clipboardData
      ?.getData("text")
      .trimEnd()
      .split(/\r\n?|\n/) ?? [];
  if (pasted.length < 2) return;
  event.preventDefault();
  splice(card, 0, pasted.join("\n"));
}

function followCaret() {
  if (document.activeElement === keys && keys.selectionStart !== column) {
    moveTo(card, keys.selectionStart ?? 0);
  } else if (document.activeElement === editor) {
    const before = editor.value.slice(0, editor.selectionStart).split("\n");
    moveTo(before.length - 1, before[before.length - 1].length);
  }
}

keys.addEventListener("input", punch);
keys.addEventListener("blur", () => entry && moveTo(card, column));
keys.addEventListener("keydown", press);
keys.addEventListener("paste", paste);
// Arriving by Tab selects the whole card, which the next key would blank.
keys.addEventListener("focus", () => keys.setSelectionRange(column, column));
followEdits(followCaret);
document.addEventListener("selectionchange", followCaret);
find("#card", SVGSVGElement).addEventListener("click", (event) => goTo(card, columnAt(event)));
button("card-before", () => moveTo(card - 1, column));
button("card-after", () => moveTo(card + 1, column));
button("card-add", () => {
  splice(card + 1, 0, "");
  goTo(card + 1, 0);
});
button("card-remove", () => splice(card, 1));
input("strict").addEventListener("change", () => deck.set({ strict: input("strict").checked }));
deck.addEventListener("change", show);
deck.addEventListener("checked", () => {
  drawFindings(goTo);
  show();
});
