/** @file The labels on the paper, which explain themselves to a pointer, a finger or the keys. */
/** @import {Page} from "../messages.js" */

import { make, part } from "../dom.js";

const paper = part("paper");
/** @type {string[]} */
let explanations = [];
/** @type {WeakMap<Element, Page>} A page stays plain text until it is needed. */
const unmarked = new WeakMap();
const watcher = new IntersectionObserver(
  (entries) => entries.forEach((entry) => entry.isIntersecting && labelsOf(entry.target)),
  { root: paper, rootMargin: "100%" },
);

/** @param {string[]} given */
export function explainWith(given) {
  explanations = given;
}

/**
 * @param {Element} sheet
 * @param {Page} page
 */
export function markWhenSeen(sheet, page) {
  unmarked.set(sheet, page);
  watcher.observe(sheet);
}

export const forgetSheets = () => watcher.disconnect();

/** @param {Element | null | undefined} sheet */
function labelsOf(sheet) {
  const page = sheet && unmarked.get(sheet);
  if (page) {
    unmarked.delete(sheet);
    watcher.unobserve(sheet);
    // The first character is the form feed.
    let done = 1;
    const pieces = page.labels.flatMap(([start, end, index]) => {
      const label = make("span", { role: "button", tabIndex: -1 }, page.text.slice(start, end));
      label.dataset.label = `${index}`;
      const before = page.text.slice(done, start);
      done = end;
      return [before, label];
    });
    sheet.firstElementChild?.replaceChildren(...pieces, page.text.slice(done));
  }
  return [...(sheet?.querySelectorAll("span") ?? [])];
}

/** @param {Event} event */
function explain({ target }) {
  if (!(target instanceof HTMLElement) || !target.dataset.label) return;
  if (target.classList.contains("explained")) return;
  paper.querySelector(".explained")?.classList.remove("explained");
  target.classList.add("explained");
  part("label").textContent = target.textContent;
  part("explanation").textContent = explanations[Number(target.dataset.label)];
}

/**
 * The label that an arrow key leads to. Up and down go to the first of another line.
 * @param {HTMLElement} from
 * @param {string} key
 */
function neighbour(from, key) {
  const sheet = from.closest(".sheet");
  const labels = [sheet?.previousElementSibling, sheet, sheet?.nextElementSibling].flatMap(
    labelsOf,
  );
  const isVertical = key === "ArrowUp" || key === "ArrowDown";
  const startsLine = (/** @type {Element} */ label) =>
    label.previousSibling?.textContent?.includes("\n") || !label.previousElementSibling;
  const stops = labels.filter((label) => label === from || !isVertical || startsLine(label));
  return stops[stops.indexOf(from) + (key === "ArrowUp" || key === "ArrowLeft" ? -1 : 1)];
}

/** @param {KeyboardEvent} event */
function press(event) {
  const { key, target } = event;
  if (target === paper && key === "Enter") {
    const { top } = paper.getBoundingClientRect();
    const isInView = (/** @type {Element} */ each) => each.getBoundingClientRect().bottom > top;
    const sheet = [...paper.children].find(isInView);
    [sheet, sheet?.nextElementSibling].flatMap(labelsOf).find(isInView)?.focus();
  } else if (target instanceof HTMLElement && target.dataset.label && key.startsWith("Arrow")) {
    event.preventDefault();
    neighbour(target, key)?.focus();
  } else if (key === "Escape") {
    paper.focus();
  }
}

paper.addEventListener("mousemove", explain);
paper.addEventListener("focusin", explain);
paper.addEventListener("keydown", press);
