/** @file The program: fetches a step, and walks through its statements. */
/** @import {Listing, Step} from "../messages.js" */

import { deck } from "../deck.js";
import { button, input, make, part } from "../dom.js";
import { isExported } from "../engine/ask.js";
import { Job } from "../job.js";
import { equation } from "./math.js";
import { drawSource } from "./source.js";
import { drawStorage } from "./storage.js";

const CHAPTERS = ["INPUT", "ESTMT", "VECTOR", "EPHEM", "VMASS", "PRINT"];
const SLOW = " A late step takes a while as the 7094, the first time. IEEE is quick.";

const job = new Job("program-job");
const stepNumber = input("step");
const slider = input("statement");
const back = button("back", () => move(-1));
const forward = button("forward", () => move(1));
/** @type {Listing | undefined} */
let listing;
/** @type {Step | undefined} */
let step;
/** The job that the step is from, as JSON. */
let walked = "";
let index = 0;

const request = () => ({ ask: "walk", ...deck.job, problem: deck.problem });

export function show() {
  if (walked !== JSON.stringify(request())) fetchStep(stepNumber.valueAsNumber || 0);
}

export const hide = () => job.cancel();

/** @param {number} number Of a step. */
export function openAt(number) {
  stepNumber.valueAsNumber = number;
  walked = "";
  location.hash = "program";
}

/**
 * @param {number} number
 * @param {number} [at] The statement to stand at; -1 is the last. By default, the first store.
 */
async function fetchStep(number, at) {
  const asked = request();
  // A step of another deck must not stay on show if this one fails.
  if (walked !== JSON.stringify(asked)) setStep(undefined);
  listing ??= (await job.ask("Reading the program…", { ask: "listing" }))?.listing;
  if (!listing) return;
  const isSlow = isExported && asked.arithmetic === "7094" && number > 500;
  const words = `Running to step ${number}.${isSlow ? SLOW : ""}`;
  const found = (await job.ask(words, { ...asked, step: number }))?.step;
  if (!found) return;
  walked = JSON.stringify(asked);
  stepNumber.valueAsNumber = number;
  job.say(
    `Step ${number} runs ${found.statements.length} statements, and ends at time ${found.time}.`,
  );
  setStep(found);
  at ??= Math.max(
    found.statements.findIndex(({ stored }) => stored),
    0,
  );
  goTo(at < 0 ? found.statements.length + at : at);
}

/** @param {Step | undefined} next */
function setStep(next) {
  step = next;
  if (!step) walked = "";
  slider.closest("section")?.classList.toggle("empty", !step);
  const statements = step?.statements ?? [];
  slider.max = `${statements.length - 1}`;
  const calls = statements.flatMap(({ routine }, at) => {
    if (!CHAPTERS.includes(routine) || statements[at - 1]?.routine !== "MAIN") return [];
    return make("button", { value: `${at}`, onclick: () => goTo(at) }, routine);
  });
  part("calls").replaceChildren(...calls);
}

/** @param {number} by Past either end of the step lies the next one. */
function move(by) {
  if (!step || job.isRunning) return;
  if (step.statements[index + by]) goTo(index + by);
  else if (by > 0 ? !step.isLast : step.number > 0) fetchStep(step.number + by, by < 0 ? -1 : 0);
}

/** @param {number} to */
function goTo(to) {
  if (!step || !listing) return;
  index = to;
  const statement = step.statements[index];
  const turn = Object.entries(statement.indices).map(([name, value]) => `${name} = ${value}`);
  part("where").replaceChildren(statement.place, " ", make("small", {}, turn.join(", ")));
  slider.valueAsNumber = index;
  slider.ariaValueText = `statement ${index + 1}, ${statement.place}`;
  // A disabled button would lose the focus.
  back.ariaDisabled = `${index === 0 && step.number === 0}`;
  forward.ariaDisabled = `${index === step.statements.length - 1 && step.isLast}`;
  const calls = [...part("calls").querySelectorAll("button")];
  const current = calls.findLast((call) => Number(call.value) <= index);
  for (const call of calls) call.ariaCurrent = `${call === current}`;

  const { passages, equations } = listing;
  const passage = passages[statement.passage];
  part("passage").textContent = passage.words;
  part("equations").replaceChildren(
    ...passage.equations.map((each) => equation(each, equations[each])),
  );
  drawSource(listing, statement);
  drawStorage(step, index);
}

part("step-form").addEventListener("submit", (event) => {
  event.preventDefault();
  fetchStep(stepNumber.valueAsNumber);
});
slider.addEventListener("input", () => goTo(slider.valueAsNumber));
setStep(undefined);
