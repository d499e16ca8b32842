/** @file Decks from examples and files, and to files and links. */
/** @import {About} from "../messages.js" */

import { download, fromBase64, toBase64 } from "../bytes.js";
import { deck } from "../deck.js";
import { button, find, input, make, part, sentence } from "../dom.js";
import { Job } from "../job.js";
import { linkTo } from "../link.js";

const MOST_FILE_BYTES = 5 * 2 ** 20;
const UNDO = "Undo brings back the deck that you had.";

const job = new Job("media-job");
const exampleChoice = find("#examples", HTMLSelectElement);
const mediumChoice = find("#medium", HTMLSelectElement);
/** @type {About["examples"]} */
let examples = [];
/** @type {About["media"]} */
let media = [];

// This choice needs no Python, so the deck can be saved whatever else has failed.
mediumChoice.append(make("option", {}, "text, as typed"));

/** @param {About} about */
export function offerMedia(about) {
  ({ examples, media } = about);
  exampleChoice.replaceChildren(...examples.map(({ name }) => make("option", {}, name)));
  mediumChoice.append(...media.map(({ words }) => make("option", {}, words)));
  describeExample();
}

function describeExample() {
  const { description } = examples[exampleChoice.selectedIndex];
  part("example-description").textContent = sentence(description);
}

function openExample() {
  const example = examples[exampleChoice.selectedIndex];
  if (!example) return;
  deck.replace(example.text);
  job.say(`Opened ${example.name}. ${UNDO}`);
}

/** @param {File | undefined} file */
async function openFile(file) {
  if (!file) return;
  if (file.size > MOST_FILE_BYTES) {
    return job.fail(`the page opens a file of up to ${MOST_FILE_BYTES >> 20} MiB`);
  }
  const bytes = await file.arrayBuffer().catch(() => job.fail("the file cannot be read"));
  if (!bytes) return;
  const request = { ask: "open", name: file.name, data: toBase64(new Uint8Array(bytes)) };
  const opened = (await job.ask("Reading…", request))?.opened;
  if (!opened) return;
  deck.replace(opened.text);
  job.say([`Opened ${file.name} (${opened.medium}). ${UNDO}`, ...opened.notes].join("\n"));
}

async function save() {
  const medium = media[mediumChoice.selectedIndex - 1];
  if (!medium) return download("flight.deck", [deck.text]);
  const saved = (await job.ask("Punching…", { ask: "save", ...deck.job, ...medium }))?.saved;
  if (saved) download(`flight${medium.ending}`, [fromBase64(saved)]);
}

async function share() {
  const link = Object.assign(input("link"), { value: await linkTo(deck.job), hidden: false });
  link.select();
  try {
    await navigator.clipboard.writeText(link.value);
    job.say("The link is copied. It carries the whole deck.");
  } catch {
    job.say("Copy this link. It carries the whole deck.");
  }
}

exampleChoice.addEventListener("change", describeExample);
button("open-example", openExample);
button("open", () => input("file").click());
input("file").addEventListener("change", async () => {
  await openFile(input("file").files?.[0]);
  input("file").value = "";
});
button("save", save);
button("share", share);
deck.addEventListener("change", () => (input("link").hidden = true));
