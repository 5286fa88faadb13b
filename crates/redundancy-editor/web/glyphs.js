// The marks of a structural drawing: hinges, springs, links and axes.

import { axes, cross, plus } from "./camera.js";
import { isHinged } from "./model.js";
import { springSpan } from "./pose.js";

/**
 * @typedef {object} Sheet
 * @property {CanvasRenderingContext2D} pen
 * @property {import("./pose.js").Pose} pose
 * @property {(name: string) => string} colour One of the style sheet's.
 * @property {number} size Of lines and marks, which shrink as members crowd.
 * @property {{text: string, at: number[], colour: string}[]} labels They are drawn last.
 */

/**
 * @param {CanvasRenderingContext2D | Path2D} path
 * @param {number[][]} points Two for a line, or four for a curve.
 */
export function trace(path, points) {
  const [start, first, second, end] = points;
  path.moveTo(start[0], start[1]);
  if (end) path.bezierCurveTo(first[0], first[1], second[0], second[1], end[0], end[1]);
  else path.lineTo(first[0], first[1]);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {string} colour
 * @param {number} width
 * @param {number[]} dashes
 */
export function setLine(pen, colour, width, dashes = []) {
  [pen.strokeStyle, pen.lineWidth] = [colour, width];
  pen.setLineDash(dashes);
  pen.beginPath();
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[]} at
 * @param {number} radius
 */
export function circle(pen, [x, y], radius) {
  pen.moveTo(x + radius, y);
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

/**
 * @param {Path2D} path
 * @param {number[][]} ends
 * @param {boolean} isGrounded
 */
export function coil(path, [start, end], isGrounded) {
  const [x, y] = springSpan(start, end);
  const length = Math.hypot(x, y);
  path.moveTo(start[0], start[1]);
  const turns = [
    [-9, 0],
    [-7, 6],
    [-2.5, -6],
    [2.5, 6],
    [7, -6],
    [9, 0],
    [length / 2, 0],
  ];
  for (const [along, across] of turns.concat(
    isGrounded
      ? [
          [length / 2, 8],
          [length / 2, -8],
        ]
      : [],
  )) {
    const share = 0.5 + along / length;
    const side = across / length;
    path.lineTo(start[0] + share * x - side * y, start[1] + share * y + side * x);
  }
}

/**
 * Links, equations and the arms of offsets.
 * @param {Sheet} sheet
 */
export function drawRigidParts({ pen, pose, colour, size }) {
  const { links, equated, members } = pose.model;
  setLine(pen, colour("soft"), 2 * size, [8, 2, 2, 2]);
  for (const pair of [...links.map((link) => [link.node, link.follows]), ...equated])
    trace(
      pen,
      pair.map((id) => pose.of(id)),
    );
  members.forEach(({ offsets, nodes }, position) => {
    if (offsets) pose.line(position).forEach((end, at) => trace(pen, [pose.of(nodes[at]), end]));
  });
  pen.stroke();
}

/**
 * A ring on a node where every member is pinned. Otherwise a dot, and a ring on each pinned end.
 * @param {Sheet} sheet
 */
export function drawJoints({ pen, pose, colour, size }) {
  const { members, ends, nodes } = pose.model;
  const isRigid = new Uint8Array(nodes.length);
  ends.forEach(
    (node, at) =>
      (isRigid[node] |= Number(members[at >> 1].kind === "beam" && !isHinged(members[at >> 1], at & 1))),
  );
  setLine(pen, colour("ink"), 1.2 * size);
  pose.screen.forEach((at, node) => isRigid[node] && circle(pen, at, 2.6 * size));
  pen.fillStyle = colour("ink");
  pen.fill();
  pen.beginPath();
  pose.screen.forEach((at, node) => isRigid[node] || circle(pen, at, 3.6 * size));
  ends.forEach((node, at) => {
    if (!isRigid[node] || !isHinged(members[at >> 1], at & 1)) return;
    const line = pose.line(at >> 1);
    const here = line[at & 1];
    const way = plus(line[1 - (at & 1)], -1, line[at & 1]);
    circle(pen, plus(here, Math.min(0.3, (13 * size) / Math.hypot(way[0], way[1])), way), 3.2 * size);
  });
  pen.fillStyle = colour("paper");
  pen.fill();
  pen.stroke();
}

/**
 * The axes of a member or a support, as the model's `x_axis` and `y_axis` give them.
 * @param {number[]} along
 * @param {number[] | undefined} across
 */
export function axesAlong(along, across) {
  const unit = (/** @type {number[]} */ vector) => plus([0, 0, 0], 1 / Math.hypot(...vector), vector);
  const x = unit(along);
  const level = Math.hypot(x[0], x[1]) > 1e-6 ? cross([0, 0, 1], x) : [0, 1, 0];
  const z = unit(cross(x, unit(across ?? level)));
  return [x, cross(z, x), z];
}

/**
 * @param {Sheet} sheet
 * @param {number[]} origin
 */
export function drawAxes({ pen, colour }, [x, y]) {
  setLine(pen, colour("soft"), 1.2);
  pen.fillStyle = colour("soft");
  [..."xyz"].forEach((name, axis) => {
    const right = 24 * axes()[0][axis];
    const down = -24 * axes()[1][axis];
    if (Math.hypot(right, down) < 2) return;
    trace(pen, [
      [x, y],
      [x + right, y + down],
    ]);
    pen.fillText(name, x + 1.35 * right, y + 1.35 * down);
  });
  pen.stroke();
}
