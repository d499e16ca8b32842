/** @file The report's equations, built as MathML from the trees that mathml.py makes. */
/** @import {MathNode} from "../messages.js" */

import { make } from "../dom.js";

const MATHML = "http://www.w3.org/1998/Math/MathML";

/**
 * @param {MathNode} node
 * @returns {Element}
 */
function built([name, content]) {
  const element = document.createElementNS(MATHML, name === "vector" ? "mi" : name);
  if (typeof content === "string") element.append(content);
  else element.append(...content.map((child) => built(/** @type {MathNode} */ (child))));
  if (name === "mover") element.setAttribute("accent", "true");
  if (name === "vector") {
    element.setAttribute("mathvariant", "normal");
    element.classList.add("vector");
  }
  if (content === "if") element.classList.add("condition");
  return element;
}

/**
 * @param {string} number As in the report.
 * @param {MathNode[]} lines
 */
export function equation(number, lines) {
  const set = lines.map((line) => {
    const math = built(["math", [line]]);
    math.setAttribute("display", "block");
    return math;
  });
  return make("figure", {}, make("div", {}, ...set), make("figcaption", {}, `(${number})`));
}
