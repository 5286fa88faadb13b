// The numbers and names in the picture. One that would cover another is left out.

import { plus } from "./camera.js";
import { UNVERIFIED, colouring } from "./colours.js";
import { short } from "./dom.js";
import { setLine } from "./glyphs.js";

/** @typedef {import("./glyphs.js").Sheet} Sheet */

const HEIGHT = 11;

/**
 * Two decimals where those say enough, and otherwise a few digits.
 * @param {number} value
 */
export function valueText(value) {
  const size = Math.abs(value);
  if (size < 1e-9) return "0";
  return size >= 0.01 && size < 10 ? value.toFixed(2) : short(Number(value.toPrecision(size < 1 ? 1 : 3)));
}

/** @param {Sheet} sheet */
export function labelMembers({ pose, labels }) {
  const { values, alarms, passes } = colouring();
  pose.model.members.forEach((_, position) => {
    const [start, end] = pose.line(position);
    const [width, height] = [0, 1].map((axis) => Math.abs(end[axis] - start[axis]));
    if (Math.hypot(width, height) < 48 || !passes(position) || !Number.isFinite(values[position])) return;
    // Off the middle of a diagonal, where another may cross it.
    const share = Math.min(width, height) > 0.2 * Math.max(width, height) ? 0.33 : 0.5;
    labels.push({
      text: alarms[position] === UNVERIFIED ? "?" : valueText(values[position]),
      at: plus(start, share, plus(end, -1, start)),
      colour: "ink",
    });
  });
}

/** @param {Sheet} sheet */
export function labelNodes({ pose, labels }) {
  pose.model.nodes.forEach(({ id }, node) =>
    labels.push({ text: id.slice(0, 12), at: plus(pose.screen[node], 1, [-14, -11]), colour: "soft" }),
  );
}

/**
 * Moves a label back that an edge would cut off. One that is far outside stays there.
 * @type {(middle: number, half: number, room: number) => number}
 */
const keptInside = (middle, half, room) =>
  middle < -2 * HEIGHT || middle > room + 2 * HEIGHT ? middle : Math.max(half, Math.min(room - half, middle));

/**
 * Those that were added first have the right of way.
 * @param {Sheet} sheet
 */
export function drawLabels({ pen, colour, labels }) {
  /** @type {{x: number, y: number, half: number}[]} */
  const taken = [];
  setLine(pen, colour("paper"), 4);
  for (const { text, at, colour: name } of labels) {
    const half = pen.measureText(text).width / 2 + 1;
    const x = keptInside(at[0], half, pen.canvas.clientWidth);
    const y = keptInside(at[1], HEIGHT / 2 + 1, pen.canvas.clientHeight);
    if (taken.some((other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < HEIGHT))
      continue;
    taken.push({ x, y, half });
    pen.fillStyle = colour(name);
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }
}
