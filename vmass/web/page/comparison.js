/** @file The comparison of a run, or of a transcription, with the pages of 1966. */

import { download } from "./bytes.js";
import { button, find, make, part } from "./dom.js";
import { Job } from "./job.js";
import * as printer from "./printer/printer.js";

const KEY = "vmass.transcription";

const job = new Job("comparison-job");
const transcription = find("#transcription", HTMLTextAreaElement);
let report = "";
/** The run's pages that the report is on, or null if it is on a transcription. */
let compared = /** @type {string | null} */ ("");

/** A run that is at hand is compared at once, and a report on an older one is put away. */
export function show() {
  if (compared === null || compared === printer.printout() || job.isRunning) return;
  clear();
  if (printer.printout()) compareRun();
}

function clear() {
  compared = "";
  part("outcome").hidden = true;
  part("report").replaceChildren();
}

async function compareRun() {
  clear();
  if (!printer.printout()) await printer.run(job);
  const pages = printer.printout();
  if (pages) await compare(pages, false);
}

/**
 * @param {string} pages
 * @param {boolean} isTyped
 */
async function compare(pages, isTyped) {
  clear();
  if (!pages.trim()) return job.fail("paste some of the 1966 pages into the box first");
  const request = { ask: "compare", pages, transcription: isTyped };
  const result = (await job.ask("Comparing…", request))?.compared;
  if (!result) return;
  compared = isTyped ? null : pages;
  report = result.html;
  part("verdict").textContent = result.agrees ? "They agree." : "They differ.";
  part("verdict").className = result.agrees ? "good" : "fault";
  part("outcome").hidden = false;
  part("report").replaceChildren(framed(report));
  part("outcome").scrollIntoView({ block: "nearest" });
}

/**
 * The report is the one that `vmass diff` writes. No script may run in its frame.
 * @param {string} html
 */
function framed(html) {
  const frame = make("iframe", { title: "The comparison, number by number" });
  frame.sandbox.add("allow-same-origin");
  frame.srcdoc = html;
  // In such a frame, a link to "#page-3" would load this whole page.
  frame.addEventListener("load", () => {
    for (const link of frame.contentDocument?.querySelectorAll("a") ?? []) {
      link.href = `about:srcdoc${link.hash}`;
    }
  });
  return frame;
}

/** A transcription is long work, so it outlasts a reload where the browser has room for it. */
function keepTranscription() {
  try {
    transcription.value ||= sessionStorage.getItem(KEY) ?? "";
    addEventListener("pagehide", () => sessionStorage.setItem(KEY, transcription.value));
  } catch {
    // The browser allows this page no storage.
  }
}

keepTranscription();
button("compare-run", compareRun);
button("compare-typed", () => compare(transcription.value, true));
button("save-report", () => download("comparison.html", [report]));
