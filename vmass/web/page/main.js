/** @file Starts the page, and moves between its views. */
/** @import {About} from "./messages.js" */

import * as comparison from "./comparison.js";
import { deck } from "./deck.js";
import { button, find, make, part, sentence } from "./dom.js";
import { ask, isExported } from "./engine/ask.js";
import * as flight from "./flight/flight.js";
import * as keypunch from "./keypunch/keypunch.js";
import { fromLink } from "./link.js";
import * as printer from "./printer/printer.js";
import * as program from "./program/program.js";

/** @type {Map<string, {show?: () => void, hide?: () => void}>} */
const views = new Map(Object.entries({ flight, keypunch: {}, printer: {}, program, comparison }));
const problemChoices = document.querySelectorAll("select.problem-choice");
let shown = "";
let hasDeck = deck.restore();
/** @type {About | undefined} */
let about;
/** @type {Promise<void> | undefined} */
let starting;

/** @param {string} cause */
function complain(cause, canRetry = false) {
  find("#trouble p", HTMLElement).textContent = sentence(cause);
  part("trouble").hidden = false;
  part("retry").hidden = !canRetry;
}

async function start() {
  part("trouble").hidden = true;
  part("starting").textContent = "Starting Python in your browser. The first visit fetches 13 MB.";
  part("starting").hidden = !isExported;
  try {
    about = /** @type {About} */ ((await ask({ ask: "about" })).about);
    keypunch.prepare(about);
    printer.prepare(about);
    if (hasDeck || deck.text) deck.check();
    else deck.set({ text: about.examples[0].text });
    views.get(shown)?.show?.();
  } catch (error) {
    complain(/** @type {Error} */ (error).message, true);
    starting = undefined;
  }
  part("starting").hidden = true;
}

/** @param {string} name */
function show(name) {
  if (name === shown) return;
  views.get(shown)?.hide?.();
  shown = name;
  for (const section of document.querySelectorAll("section")) {
    section.hidden = section.dataset.view !== name;
  }
  for (const link of find("nav", HTMLElement).querySelectorAll("a")) {
    link.ariaCurrent = link.hash === `#${name}` ? "page" : null;
  }
  if (about) views.get(name)?.show?.();
}

async function followAddress() {
  const [, name, query] = /^#?([^?]*)\??(.*)/.exec(location.hash) ?? [];
  if (about) part("trouble").hidden = true;
  if (query) {
    // From here on a reload must keep the edits, and not open the link's deck again.
    history.replaceState(null, "", `#${name}`);
    try {
      const { text, ...settings } = await fromLink(new URLSearchParams(query));
      deck.replace(text);
      deck.set(settings);
      hasDeck = true;
    } catch {
      complain("this link is damaged or too long, so its deck was not opened");
    }
  }
  show(views.has(name) ? name : "flight");
}

function showSettings() {
  find(`#arithmetic [value="${deck.arithmetic}"]`, HTMLInputElement).checked = true;
  const { problems } = deck.checked;
  for (const choice of problemChoices) {
    if (!(choice instanceof HTMLSelectElement) || !choice.parentElement) continue;
    if (`${[...choice.options].map(({ text }) => text)}` !== `${problems}`) {
      choice.replaceChildren(...problems.map((number) => make("option", {}, number)));
    }
    choice.selectedIndex = deck.problem;
    choice.parentElement.hidden = problems.length < 2;
    choice.onchange = () => deck.set({ problem: choice.selectedIndex });
  }
}

button("retry", () => (starting ??= start()));
button("run", async () => {
  location.hash = "printer";
  show("printer");
  await (starting ??= start());
  if (about) printer.run();
});
part("arithmetic").addEventListener("change", () =>
  deck.set({ arithmetic: find("#arithmetic :checked", HTMLInputElement).value }),
);
deck.addEventListener("checked", showSettings);
deck.addEventListener("change", () => {
  showSettings();
  if (about) views.get(shown)?.show?.();
});
addEventListener("hashchange", followAddress);

showSettings();
keypunch.show();
starting = start();
followAddress();
