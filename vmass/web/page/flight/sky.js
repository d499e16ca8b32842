/** @file The picture of one moment of the flight. */
/** @import {Moment, Point} from "../messages.js" */
/** @import {Camera} from "./camera.js" */
/** @import {Pen} from "./pen.js" */

import { find, svg } from "../dom.js";

const style = getComputedStyle(document.documentElement);
const [EARTH, MOON, MASS, CONIC, CRAFT] = ["earth", "moon", "mass", "conic", "text"].map((name) =>
  style.getPropertyValue(`--${name}`).trim(),
);
/** On each side of periapsis. */
const CONIC_POINTS = 240;
const LONG_ENOUGH_TO_NAME = 18;
/** @type {(from: Point, by: Point, times?: number) => Point} */
const moved = (from, by, times = 1) => [from[0] + times * by[0], from[1] + times * by[1]];

/** The same scatter at every visit. */
export function drawStars() {
  let seed = 1966;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const percent = () => `${100 * random()}%`;
  const star = () =>
    svg("circle", {
      cx: percent(),
      cy: percent(),
      r: 0.4 + 0.6 * random(),
      opacity: 0.5 * random(),
    });
  find("#stars", SVGElement).append(...Array.from({ length: 140 }, star));
}

/**
 * @param {Pen} pen
 * @param {Camera} camera
 * @param {{moments: Moment[], radii: number[]}} flight
 * @param {number} index Of the moment to draw.
 */
export function drawSky(pen, camera, { moments, radii }, index) {
  const now = moments[index];
  const [earth, moon, craft, mass] = [now.earth, now.moon, now.craft, now.mass].map((point) =>
    camera.place(point, now),
  );
  const size = Math.sqrt(pen.width * pen.height);
  const [earthRadius, moonRadius] = [0.011, 0.006].map((least, body) =>
    Math.max(radii[body] * camera.framing.scale, least * size),
  );
  // Its volume shows its magnitude, on the scale of the Earth as drawn from afar.
  const massRadius = Math.min(Math.max(0.032 * Math.cbrt(now.earths ?? 1), 0.005), 0.1) * size;

  const path = (/** @type {"moon" | "craft" | "mass"} */ key) =>
    moments.map((moment) => camera.place(moment[key], moment));
  const craftPath = path("craft");
  pen.line(path("moon"), MOON, { alpha: 0.25 });
  pen.line([earth, moon], MOON, { alpha: 0.2 });
  pen.ball(earth, earthRadius, EARTH, "#1d5599");
  pen.ball(moon, moonRadius, MOON, "#5b6270");
  pen.line(path("mass").slice(0, index + 1), MASS, { alpha: 0.45, width: 1.5 });
  pen.line(craftPath, CRAFT, { alpha: 0.18 });
  const conic = conicPoints(now).map((point) => camera.place(point, now));
  pen.line(conic, CONIC, { width: 1.5, alpha: 0.9 });
  pen.line(craftPath.slice(0, index + 1), CRAFT, { width: 2 });

  pen.halo(mass, massRadius, MASS);
  pen.line([craft, mass], MASS, { dash: [2, 5], width: 1.5 });
  const tips = drawPulls(
    pen,
    craft,
    now.pulls.map((pull) => camera.direction(pull, now)),
    Math.min(0.24 * size, 0.75 * distance(craft, mass)),
  );
  pen.ball(craft, 4.5, "#fff", "#fff");
  drawAxes(pen, camera.framing.turn);

  const side = craft[1] < mass[1] ? 1 : -1;
  pen.name("virtual mass", mass, massRadius, MASS, side);
  pen.name("Earth", earth, earthRadius, EARTH, side);
  pen.name("Moon", moon, moonRadius, MOON, side);
  pen.name("spacecraft", craft, 5, CRAFT, -side);
  if (tips.every((tip) => distance(tip, craft) > LONG_ENOUGH_TO_NAME)) {
    pen.name("Earth's pull", tips[0], 4, EARTH, -side);
    pen.name("Moon's pull", tips[1], 4, MOON, side);
  }
  const periapsis = conic[CONIC_POINTS];
  if (distance(periapsis, mass) > 2 * massRadius) pen.name("conic", periapsis, 2, CONIC, -side);
}

/** @type {(a: Point, b: Point) => number} */
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/**
 * The two pulls, and their sum, which points at the virtual mass. Returns the two tips.
 * @param {Pen} pen
 * @param {Point} craft
 * @param {Point[]} pulls
 * @param {number} length On the screen, of the two end to end.
 */
function drawPulls(pen, craft, pulls, length) {
  const [toEarth, toMoon] = pulls.map((pull) => moved(craft, pull, length));
  const sum = moved(toEarth, pulls[1], length);
  pen.line([toEarth, sum, toMoon], CRAFT, { alpha: 0.35 });
  pen.arrow(craft, toEarth, EARTH, 2.5);
  pen.arrow(craft, toMoon, MOON, 2.5);
  pen.arrow(craft, sum, MASS, 3);
  return [toEarth, toMoon];
}

/**
 * Points spaced by the eccentric anomaly, and closest at periapsis, where the curve bends most.
 * @param {Moment} moment
 */
function conicPoints({ mass, conic: [P, Q], eccentricity }) {
  const e = Math.abs(eccentricity - 1) < 1e-9 ? 1 - 1e-9 : eccentricity;
  const [cos, sin, reach] = e < 1 ? [Math.cos, Math.sin, Math.PI] : [Math.cosh, Math.sinh, 8];
  const squash = 1 - e * e;
  return Array.from({ length: 2 * CONIC_POINTS + 1 }, (_, index) => {
    const share = index / CONIC_POINTS - 1;
    const anomaly = reach * share * Math.abs(share);
    const alongAxis = moved(mass, P, (cos(anomaly) - e) / squash);
    return moved(alongAxis, Q, sin(anomaly) / Math.sqrt(Math.abs(squash)));
  });
}

/**
 * @param {Pen} pen
 * @param {number} turn
 */
function drawAxes(pen, turn) {
  /** @type {Point} */
  const origin = [pen.width - 44, 44];
  pen.reserve(origin, 34);
  for (const [name, angle] of Object.entries({ x: turn, y: turn + Math.PI / 2 })) {
    /** @type {Point} */
    const along = [Math.cos(angle), -Math.sin(angle)];
    pen.arrow(origin, moved(origin, along, 20), "#7d8698", 1);
    pen.ink.fillStyle = "#7d8698";
    pen.ink.fillText(name, ...moved(moved(origin, along, 30), [-4, -7]));
  }
}
