/** @file The flight: asks for its steps, and plays or scrubs through them. */
/** @import {Moment} from "../messages.js" */
/** @import {Framing} from "./camera.js" */

import { deck } from "../deck.js";
import { button, find, input, part } from "../dom.js";
import { isExported } from "../engine/ask.js";
import { Job } from "../job.js";
import { openAt } from "../program/program.js";
import { Camera, wholeFlight } from "./camera.js";
import { Pen } from "./pen.js";
import { clearReadings, drawMagnitudes, drawReadings } from "./readings.js";
import { drawSky, drawStars } from "./sky.js";

const PLAYING_MS = 13_000;
/** The last moment is held for this share of the playing time, before it starts again. */
const HOLD = 0.12;

const job = new Job("flight-job");
const canvas = find("#sky", HTMLCanvasElement);
const scrub = input("scrub");
const playButton = button("play", () => play(!animation));
const controls = [scrub, playButton, button("walk-this", () => openAt(flight.moments[index].step))];
const prefersStill = matchMedia("(prefers-reduced-motion: reduce)");

/** @type {{request: string, moments: Moment[], radii: number[]}} */
let flight = { request: "", moments: [], radii: [] };
let index = 0;
let animation = 0;
let wasPlaying = false;
/** @type {Framing | null} */
let framing = null;

export async function show() {
  // In a browser the 7094 is slow, and its picture would be the same.
  const arithmetic = isExported ? "ieee" : deck.arithmetic;
  const request = { ask: "fly", ...deck.job, arithmetic, problem: deck.problem };
  const resumes = wasPlaying;
  wasPlaying = false;
  if (JSON.stringify(request) === flight.request) return resumes ? play(true) : undefined;
  play(false);
  const asked = (flight = { request: JSON.stringify(request), moments: [], radii: [] });
  clearReadings();
  reframe();
  const answer = await job.ask("Flying…", request, ({ radii, moments }) => {
    if (radii) flight.radii = radii;
    if (moments) flight.moments.push(...moments);
  });
  if (flight !== asked) return;
  // What was flown before a failure is shown, but coming back to this view asks again.
  if (!answer) flight.request = "";
  index = answer ? mostTelling() : flight.moments.length - 1;
  drawMagnitudes(flight.moments, shareOfTime);
  reframe();
  if (answer && !prefersStill.matches) play(true, 0);
}

export function hide() {
  wasPlaying = animation !== 0;
  play(false);
  job.cancel();
}

/** The moment at which the two pulls are most alike, on the way out. */
function mostTelling() {
  return Math.max(
    flight.moments.findIndex(({ along }) => along > 0.5),
    0,
  );
}

/** @param {Moment} moment */
function shareOfTime({ time }) {
  const [first, last] = [flight.moments[0].time, flight.moments[flight.moments.length - 1].time];
  return last > first ? (time - first) / (last - first) : 0;
}

/**
 * Playing goes partly by the step, so that it slows for a close pass as the program does.
 * @param {Moment} moment
 */
function shareOfPlay(moment) {
  const steps = flight.moments[flight.moments.length - 1].step || 1;
  return 0.6 * shareOfTime(moment) + (0.4 * moment.step) / steps;
}

/**
 * @param {(moment: Moment) => number} measure
 * @param {number} share
 */
function seek(measure, share) {
  const found = flight.moments.findIndex((moment) => measure(moment) >= share);
  index = found < 0 ? flight.moments.length - 1 : found;
}

/**
 * @param {boolean} shouldPlay
 * @param {number} from The index of the moment to start at.
 */
function play(shouldPlay, from = index) {
  cancelAnimationFrame(animation);
  animation = 0;
  playButton.textContent = shouldPlay ? "Pause" : "Play";
  if (!shouldPlay) return;
  const began = performance.now() - (shareOfPlay(flight.moments[from]) % 1) * PLAYING_MS;
  const frame = () => {
    seek(shareOfPlay, ((performance.now() - began) / PLAYING_MS) % (1 + HOLD));
    draw();
    animation = requestAnimationFrame(frame);
  };
  frame();
}

function reframe() {
  framing = null;
  for (const control of controls) control.disabled = flight.moments.length === 0;
  draw();
}

/** @param {boolean} movesSlider Not while it is held, since moments may be far apart. */
function draw(movesSlider = true) {
  const pen = new Pen(canvas);
  const isRotating = find("#frame :checked", HTMLInputElement).value === "rotating";
  const now = flight.moments[index];
  if (!now || pen.width === 0) return;
  const view = {
    width: pen.width,
    height: pen.height,
    isRotating,
    isClose: input("close-up").checked,
  };
  framing ??= wholeFlight(flight.moments, view);
  drawSky(pen, new Camera(view, framing, now), flight, index);
  drawReadings(now, flight.moments[flight.moments.length - 1]);
  if (movesSlider) scrub.valueAsNumber = Number(scrub.max) * shareOfTime(now);
  scrub.ariaValueText = `time ${part("flight-time").textContent}, step ${now.step}`;
}

scrub.addEventListener("input", () => {
  play(false);
  seek(shareOfTime, scrub.valueAsNumber / Number(scrub.max));
  draw(false);
});
part("frame").addEventListener("change", reframe);
input("close-up").addEventListener("change", reframe);
drawStars();
new ResizeObserver(reframe).observe(canvas);
