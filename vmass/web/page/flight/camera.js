/** @file From the flight's plane to the screen, in the inertial or the rotating frame. */
/** @import {Moment, Point} from "../messages.js" */

/**
 * @typedef {object} View
 * @property {number} width
 * @property {number} height
 * @property {boolean} isRotating
 * @property {boolean} isClose
 * @typedef {{turn: number, scale: number, centre: Point}} Framing
 */

/** A flight that stays this near the Earth is framed without the Moon. */
const NEAR_EARTH = 0.25;

/**
 * @param {Point} point
 * @param {number} angle
 * @returns {Point}
 */
function turned([x, y], angle) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [x * cos - y * sin, x * sin + y * cos];
}

/**
 * @param {Point[]} points
 * @param {View} view
 * @param {number} turn
 * @returns {Framing}
 */
function fitted(points, { width, height }, turn) {
  const [xs, ys] = [0, 1].map((axis) => {
    const values = points.map((point) => turned(point, turn)[axis]);
    return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  });
  const margin = Math.min(width, height) * 0.14;
  const scale = Math.min(
    (width - 2 * margin) / (xs[1] - xs[0]),
    (height - 2 * margin) / (ys[1] - ys[0]),
  );
  return { turn, scale, centre: [(xs[0] + xs[1]) / 2, (ys[0] + ys[1]) / 2] };
}

/**
 * Frames the whole flight, on its side if that makes it much larger.
 * @param {Moment[]} moments
 * @param {View} view
 */
export function wholeFlight(moments, view) {
  const showsMoon = moments.some(({ craft }) => Math.hypot(...craft) > NEAR_EARTH);
  const points = moments.flatMap(({ earth, craft, moon, angle }) =>
    [earth, craft, showsMoon ? moon : earth].map((each) =>
      turned(each, view.isRotating ? -angle : 0),
    ),
  );
  const upright = fitted(points, view, 0);
  const sideways = fitted(points, view, (view.width > view.height ? -1 : 1) * (Math.PI / 2));
  return sideways.scale > 1.25 * upright.scale ? sideways : upright;
}

export class Camera {
  /**
   * @param {View} view
   * @param {Framing} whole
   * @param {Moment} now
   */
  constructor(view, whole, now) {
    this.view = view;
    this.framing = whole;
    if (view.isClose) {
      const [craft, mass] = [now.craft, now.mass].map((each) => this.#aligned(each, now));
      const distance = Math.hypot(craft[0] - mass[0], craft[1] - mass[1]);
      const scale = (0.4 * Math.min(view.width, view.height)) / distance;
      /** @type {Point} */
      const centre = [(craft[0] + mass[0]) / 2, (craft[1] + mass[1]) / 2];
      this.framing = { turn: whole.turn, scale, centre };
    }
  }

  /**
   * @param {Point} point
   * @param {Moment} at
   */
  #aligned(point, at) {
    return turned(point, this.framing.turn - (this.view.isRotating ? at.angle : 0));
  }

  /**
   * Where a point of the moment `at` is on the screen.
   * @param {Point} point
   * @param {Moment} at
   * @returns {Point}
   */
  place(point, at) {
    const { scale, centre } = this.framing;
    const [x, y] = this.#aligned(point, at);
    return [
      this.view.width / 2 + (x - centre[0]) * scale,
      this.view.height / 2 - (y - centre[1]) * scale,
    ];
  }

  /**
   * How a vector of that moment lies on the screen, with its length kept.
   * @param {Point} vector
   * @param {Moment} at
   * @returns {Point}
   */
  direction(vector, at) {
    const [x, y] = this.#aligned(vector, at);
    return [x, -y];
  }
}
