/** @file The printer: a run's pages on green-bar paper, as they come. */
/** @import {About, Page} from "../messages.js" */

import { download } from "../bytes.js";
import { deck } from "../deck.js";
import { button, counted, input, make, part } from "../dom.js";
import { isExported } from "../engine/ask.js";
import { Job } from "../job.js";
import { explainWith, forgetSheets, markWhenSeen } from "./labels.js";

const SLOW = " The 7094 is imitated bit by bit, which is slow in a browser. IEEE is quick.";

const job = new Job("printer-job");
const paper = part("paper");
const pageNumber = input("page-number");
/** @type {string[]} */
let texts = [];
/** The job that the pages are from, as JSON, and whether it ran to its end. */
let printed = { job: "", isWhole: false };
let runner = job;
const tools = [
  pageNumber,
  button("save-pages", () => download("printout.txt", texts)),
  button("print-pages", () => print()),
];

/** @param {About} about */
export const prepare = (about) => explainWith(about.labels);

/** The whole printout of the deck as it is now, if that is what the paper holds. */
export const printout = () =>
  printed.isWhole && printed.job === JSON.stringify(deck.job) ? texts.join("") : null;

/** @param {Job} shownBy Another view may run the deck, and show the progress itself. */
export async function run(shownBy = job) {
  runner.cancel();
  runner = shownBy;
  job.say("");
  const thisRun = (printed = { job: JSON.stringify(deck.job), isWhole: false });
  texts = [];
  forgetSheets();
  paper.replaceChildren();
  part("page-count").textContent = "";
  for (const tool of tools) tool.disabled = true;
  part("stale").hidden = true;

  const arithmetic = deck.arithmetic === "7094" ? "the 7094's arithmetic" : "IEEE doubles";
  const words = `Printing.${isExported && deck.arithmetic === "7094" ? SLOW : ""}`;
  const began = performance.now();
  const answer = await shownBy.ask(words, { ask: "run", ...deck.job }, ({ page }) => {
    if (page && printed === thisRun) feed(page);
  });
  if (!answer || printed !== thisRun) return;
  printed.isWhole = true;
  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  job.say(`${counted(texts.length, "page")} in ${seconds} seconds, in ${arithmetic}.`);
}

/** @param {Page} page */
function feed(page) {
  const sheet = make("div", { className: "sheet" }, make("pre", {}, page.text.slice(1)));
  sheet.style.setProperty("--lines", `${page.text.split("\n").length}`);
  paper.append(sheet);
  markWhenSeen(sheet, page);
  pageNumber.max = `${texts.push(page.text)}`;
  part("page-count").textContent = `of ${texts.length}`;
  for (const tool of tools) tool.disabled = false;
}

pageNumber.addEventListener("input", () => {
  const sheet = paper.children[pageNumber.valueAsNumber - 1];
  if (sheet instanceof HTMLElement) paper.scrollTop = sheet.offsetTop;
});
paper.addEventListener("scroll", () => {
  if (document.activeElement === pageNumber) return;
  const sheets = /** @type {HTMLElement[]} */ ([...paper.children]);
  const begun = sheets.findLastIndex((sheet) => sheet.offsetTop <= paper.scrollTop + 40);
  pageNumber.valueAsNumber = Math.max(begun, 0) + 1;
});
deck.addEventListener("change", () => {
  part("stale").hidden = texts.length === 0 || printed.job === JSON.stringify(deck.job);
});
