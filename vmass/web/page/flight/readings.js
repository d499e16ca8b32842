/** @file The words, the numbers and the small chart that go with the picture. */
/** @import {Moment} from "../messages.js" */

import { find, part } from "../dom.js";

const NONE = "–";

/** @type {(value: number, figures: number) => string} */
const rounded = (value, figures) =>
  value.toLocaleString("en", { maximumSignificantDigits: figures });

/** @param {Moment} moment */
function story({ along }) {
  if (along < 0.01) return "Near the Earth, the virtual mass is almost the Earth itself.";
  if (along > 0.99) return "Near the Moon, the virtual mass is almost the Moon itself.";
  return "The two pulls add up to one, from a mass that slides between the Earth and the Moon.";
}

/**
 * @param {Moment} now
 * @param {Moment} last
 */
export function drawReadings(now, last) {
  const { time, step, earths, magnitude, eccentricity } = now;
  const shape = eccentricity < 1 ? "ellipse" : eccentricity > 1 ? "hyperbola" : "parabola";
  const readings = {
    caption: story(now),
    time: rounded(time, 4),
    step: `${step.toLocaleString("en")} of ${last.step.toLocaleString("en")}`,
    earths: earths === null ? NONE : `${rounded(earths, 3)} × Earth`,
    magnitude: magnitude.toExponential(3),
    conic: `${shape}, e = ${rounded(eccentricity, 4)}`,
  };
  for (const [key, words] of Object.entries(readings)) part(`flight-${key}`).textContent = words;
}

export function clearReadings() {
  for (const reading of document.querySelectorAll(".readings dd")) reading.textContent = NONE;
  part("flight-caption").textContent = "";
  find("#magnitudes path", SVGElement).removeAttribute("d");
}

/**
 * The magnitude against time, behind the slider.
 * @param {Moment[]} moments
 * @param {(moment: Moment) => number} shareOfTime
 */
export function drawMagnitudes(moments, shareOfTime) {
  const most = moments.reduce((top, { magnitude }) => Math.max(top, magnitude), Number.MIN_VALUE);
  const points = moments.map(
    (each) => `${1000 * shareOfTime(each)} ${100 - (96 * each.magnitude) / most}`,
  );
  find("#magnitudes path", SVGElement).setAttribute("d", `M0 100 ${points.join(" ")} 1000 100`);
}
