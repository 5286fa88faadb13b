// The marks of a structural drawing: hinges, springs, links, loads and axes.

import { axes, cross, dot, plus } from "./camera.js";
import { isHinged } from "./model.js";
import { springSpan } from "./pose.js";

/**
 * @typedef {object} Sheet
 * @property {CanvasRenderingContext2D} pen
 * @property {import("./pose.js").Pose} pose
 * @property {(name: string) => string} colour One of the style sheet's.
 * @property {number} size Of lines and marks, which shrink as members crowd.
 */

const MOST_ARROWS = 1500;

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
 * An arrow along a vector that ends just before a point.
 * @param {CanvasRenderingContext2D} pen
 * @param {number[]} tip
 * @param {number[]} vector
 * @param {number} length
 */
function arrow(pen, tip, vector, length) {
  const size = Math.hypot(...vector);
  const x = dot(axes()[0], vector) / size;
  const y = -dot(axes()[1], vector) / size;
  if (!(Math.hypot(x, y) > 0.05)) return;
  const back = (/** @type {number} */ along, across = 0) => [
    tip[0] - along * x - across * y,
    tip[1] - along * y + across * x,
  ];
  for (const from of [back(length), back(10, 3.5), back(10, -3.5)]) trace(pen, [from, back(4)]);
}

/**
 * A case's loads with their whole factors, through its combinations.
 * @param {import("./model.js").Model} model
 * @param {string} name
 */
function loadsIn(model, name) {
  const factors = new Map([[name, 1]]);
  // Only the signs are drawn, so the first way to each case serves.
  for (const [part, factor] of factors) {
    for (const [other, times] of Object.entries(model.cases.get(part)?.factors ?? {}))
      factors.set(other, factors.get(other) ?? factor * times);
  }
  return [...factors].flatMap(([part, factor]) => model.loadsOf(part).map((load) => ({ load, factor })));
}

/**
 * The axes in which a load on a member is given.
 * @param {import("./model.js").Model} model
 * @param {import("./model.js").Load} load
 */
function axesOf(model, load) {
  const member = /** @type {import("./model.js").Member & {y_axis?: number[]}} */ (
    model.member(String(load.member))
  );
  if (load.axes !== "local" || load.member === undefined)
    return [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
  const [start, end] = member.nodes.map((id) => model.node(id)?.at ?? []);
  return axesAlong(plus(end, -1, start), member.y_axis);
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
 * Arrows of one length, which show where loads act and in which direction.
 * @param {Sheet} sheet
 * @param {string} name
 */
export function drawLoads({ pen, pose, colour, size }, name) {
  const { model } = pose;
  setLine(pen, colour("accent"), 1.3);
  for (const { load, factor } of loadsIn(model, name).slice(0, MOST_ARROWS)) {
    const line =
      load.node === undefined
        ? pose.line(model.memberIndex.get(String(load.member)) ?? 0)
        : [pose.of(load.node), pose.of(load.node)];
    const along = (/** @type {number} */ share) => plus(line[0], share, plus(line[1], -1, line[0]));
    const vector = (/** @type {(axis: string) => number | undefined} */ part) =>
      axesOf(model, load).reduce(
        (sum, axis, at) => plus(sum, factor * (part("xyz"[at]) ?? 0), axis),
        [0, 0, 0],
      );
    const point = along(load.at ?? 0);
    arrow(
      pen,
      point,
      vector((axis) => load[`f${axis}`] ?? load[`u${axis}`]),
      14 + 26 * size,
    );
    if (["mx", "my", "mz", "rx", "ry", "rz"].some((key) => load[key])) {
      pen.moveTo(point[0] + 13, point[1]);
      pen.arc(point[0], point[1], 13, 0, 1.5 * Math.PI);
    }
    const { from = 0, to = 1 } = load;
    for (const share of size > 0.5 ? [0.125, 0.375, 0.625, 0.875] : [0.5]) {
      const intensity = vector(
        (axis) =>
          (1 - share) * (load[`q${axis}`] ?? 0) + share * (load[`q${axis}_end`] ?? load[`q${axis}`] ?? 0),
      );
      arrow(pen, along(from + share * (to - from)), intensity, 10 + 10 * size);
    }
  }
  pen.stroke();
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
