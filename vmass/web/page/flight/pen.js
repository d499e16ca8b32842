/** @file Lines, discs, arrows and names on a canvas, in CSS pixels. */
/** @import {Point} from "../messages.js" */

const FONT = "600 13px system-ui, sans-serif";
const NAME_HEIGHT = 16;

export class Pen {
  /** @type {{x: number, y: number, width: number, height: number}[]} What a name must avoid. */
  #taken = [];

  /** @param {HTMLCanvasElement} canvas Is cleared. */
  constructor(canvas) {
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    const [width, height] = [this.width, this.height].map((each) =>
      Math.round(each * devicePixelRatio),
    );
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    this.ink = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.ink.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.ink.clearRect(0, 0, this.width, this.height);
    Object.assign(this.ink, {
      lineCap: "round",
      lineJoin: "round",
      font: FONT,
      textBaseline: "top",
    });
  }

  /**
   * @param {Point[]} points
   * @param {string} colour
   * @param {{width?: number, alpha?: number, dash?: number[]}} style
   */
  line(points, colour, { width = 1, alpha = 1, dash = [] } = {}) {
    const { ink } = this;
    Object.assign(ink, { strokeStyle: colour, lineWidth: width, globalAlpha: alpha });
    ink.setLineDash(dash);
    ink.beginPath();
    for (const point of points) ink.lineTo(...point);
    ink.stroke();
    ink.globalAlpha = 1;
  }

  /**
   * A solid body, lit from the upper left.
   * @param {Point} centre
   * @param {number} radius
   * @param {string} lit
   * @param {string} shaded
   */
  ball([x, y], radius, lit, shaded) {
    this.#disc([x, y], radius, [x - radius / 2, y - radius / 2], lit, shaded);
    this.reserve([x, y], radius);
  }

  /**
   * A body that is not there: a ring, and a glow.
   * @param {Point} centre
   * @param {number} radius
   * @param {string} colour As #rrggbb.
   */
  halo(centre, radius, colour) {
    this.#disc(centre, 2.6 * radius, centre, `${colour}70`, `${colour}00`);
    this.line([], colour, { width: 2.5 });
    this.ink.arc(...centre, radius, 0, 2 * Math.PI);
    this.ink.stroke();
    this.reserve(centre, radius);
  }

  /** @type {(centre: Point, radius: number, focus: Point, inner: string, outer: string) => void} */
  #disc(centre, radius, focus, inner, outer) {
    if (![...centre, radius].every(Number.isFinite)) return;
    const { ink } = this;
    ink.fillStyle = ink.createRadialGradient(...focus, 0, ...centre, radius);
    ink.fillStyle.addColorStop(0, inner);
    ink.fillStyle.addColorStop(1, outer);
    ink.beginPath();
    ink.arc(...centre, radius, 0, 2 * Math.PI);
    ink.fill();
  }

  /**
   * @param {Point} from
   * @param {Point} to
   * @param {string} colour
   * @param {number} width
   */
  arrow(from, to, colour, width) {
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    const head = Math.min((3.5 * width) / Math.hypot(dx, dy), 0.5);
    /** @type {(side: number) => Point} */
    const barb = (side) => [to[0] - head * (dx + side * dy), to[1] - head * (dy - side * dx)];
    this.line([from, to], colour, { width });
    this.line([barb(0.5), to, barb(-0.5)], colour, { width });
    for (const share of [0.3, 0.6, 0.9])
      this.reserve([from[0] + share * dx, from[1] + share * dy], 6);
  }

  /**
   * @param {Point} centre
   * @param {number} radius
   */
  reserve([x, y], radius) {
    this.#taken.push({ x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius });
  }

  /**
   * Writes beside a thing that is in view, on the first side that is free.
   * @param {string} text
   * @param {Point} point
   * @param {number} radius Of the thing.
   * @param {string} colour
   * @param {number} side The one to try first: -1 above, 1 below.
   */
  name(text, [x, y], radius, colour, side) {
    if (x < 0 || y < 0 || x > this.width || y > this.height) return;
    const { ink } = this;
    const [width, height] = [ink.measureText(text).width, NAME_HEIGHT];
    const boxes = [4, 22, 40].flatMap((gap) =>
      [
        [0, side],
        [0, -side],
        [1, 0],
        [-1, 0],
      ].map(([across, down]) => {
        const left = x - width / 2 + across * (radius + gap + width / 2);
        const top = y - height / 2 + down * (radius + gap + height / 2);
        return { x: Math.min(Math.max(left, 4), this.width - width - 4), y: top, width, height };
      }),
    );
    const isFree = (/** @type {typeof boxes[0]} */ box) =>
      box.y > 0 &&
      box.y + height < this.height &&
      this.#taken.every(
        (other) =>
          box.x > other.x + other.width ||
          other.x > box.x + width ||
          box.y > other.y + other.height ||
          other.y > box.y + height,
      );
    const box = boxes.find(isFree) ?? boxes[0];
    this.#taken.push(box);
    Object.assign(ink, { fillStyle: colour, strokeStyle: "#070a12", lineWidth: 4 });
    ink.setLineDash([]);
    ink.strokeText(text, box.x, box.y + 1);
    ink.fillText(text, box.x, box.y + 1);
  }
}
