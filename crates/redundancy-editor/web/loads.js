// Draws the loads and the reactions, with their values.

import { axes, dot, plus } from "./camera.js";
import { axesAlong, setLine, trace } from "./glyphs.js";
import { unitOfKey, withUnit } from "./units.js";
import { short } from "./dom.js";

/**
 * @typedef {import("./glyphs.js").Sheet} Sheet
 * @typedef {import("./model.js").Load} Load
 * @typedef {import("./model.js").Model} Model
 */

const MOST_ARROWS = 1500;
/** Above this number of loads or of supports, their values would hide the structure. */
const MOST_LABELLED = 80;
/** A part of a reaction below this share of its largest gets no arrow. The node's panel has it. */
const LEAST_REACTION = 0.02;
const GLOBAL = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
/** The keys of a load that say where and how it acts, and not how much. */
const PLACING = ["node", "member", "axes", "projected", "at", "from", "to"];

/**
 * The factor on each case that a case combines, by all ways that lead there.
 * @param {Model} model
 * @param {string} name
 * @param {Map<string, Map<string, number>>} known
 * @returns {Map<string, number>}
 */
function factorsIn(model, name, known = new Map()) {
  const found = known.get(name);
  if (found) return found;
  const factors = new Map([[name, 1]]);
  for (const [part, times] of Object.entries(model.cases.get(name)?.factors ?? {}))
    for (const [other, factor] of factorsIn(model, part, known))
      factors.set(other, (factors.get(other) ?? 0) + times * factor);
  known.set(name, factors);
  return factors;
}

/**
 * A case's loads with their factors. Those that act in one place and in one way are added up.
 * @param {Model} model
 * @param {string} name
 */
function loadsIn(model, name) {
  /** @type {Map<string, Load>} */
  const sums = new Map();
  for (const [part, factor] of factorsIn(model, name)) {
    for (const given of model.loadsOf(part).slice(0, MOST_ARROWS)) {
      const place = JSON.stringify(PLACING.map((key) => given[key]));
      const sum = sums.get(place) ?? Object.fromEntries(PLACING.map((key) => [key, given[key]]));
      const ends = [..."xyz"].map((axis) => [
        `q${axis}_end`,
        given[`q${axis}_end`] ?? given[`q${axis}`] ?? 0,
      ]);
      for (const [key, value] of Object.entries({ ...given, ...Object.fromEntries(ends) }))
        if (!PLACING.includes(key)) sum[key] = (sum[key] ?? 0) + factor * Number(value);
      sums.set(place, sum);
    }
  }
  return [...sums.values()].slice(0, MOST_ARROWS);
}

/**
 * Three of a load's values as a vector in global axes.
 * @param {Model} model
 * @param {Load} load
 * @param {string} pattern A key, with * for the axis.
 */
function vectorOf(model, load, pattern) {
  const member = load.member === undefined ? undefined : model.member(String(load.member));
  const support = model.supports.get(String(load.node));
  const isLocal = load.axes === "local" || (pattern === "u*" && load.axes !== "global");
  let own = GLOBAL;
  if (isLocal && member) {
    const [start, end] = member.nodes.map((id) => model.node(id)?.at ?? []);
    own = axesAlong(plus(end, -1, start), member.y_axis);
  } else if (isLocal && support) own = axesAlong(support.x_axis ?? GLOBAL[0], support.y_axis);
  return own.reduce(
    (sum, axis, at) => plus(sum, load[pattern.replace("*", "xyz"[at])] ?? 0, axis),
    [0, 0, 0],
  );
}

/**
 * An arrow along a vector that ends `gap` pixels before a point. Returns a place behind its tail.
 * @param {CanvasRenderingContext2D} pen
 * @param {number[]} tip
 * @param {number[]} vector
 * @param {number} length
 */
function arrow(pen, tip, vector, length, gap = 4) {
  const size = Math.hypot(...vector);
  const x = dot(axes()[0], vector) / size;
  const y = -dot(axes()[1], vector) / size;
  if (!(Math.hypot(x, y) > 0.05)) return tip;
  const back = (/** @type {number} */ along, across = 0) => [
    tip[0] - along * x - across * y,
    tip[1] - along * y + across * x,
  ];
  for (const from of [back(gap + length), back(gap + 6, 3.5), back(gap + 6, -3.5)])
    trace(pen, [from, back(gap)]);
  return back(gap + length + 8 + 14 * Math.abs(x));
}

/**
 * @param {Sheet} sheet
 * @param {Load} load
 * @param {(text: string, at: number[]) => void} label
 */
function drawLoad({ pen, pose, size }, load, label) {
  const line =
    load.node === undefined
      ? pose.line(pose.model.memberIndex.get(String(load.member)) ?? 0)
      : [pose.of(load.node), pose.of(load.node)];
  const along = (/** @type {number} */ share) => plus(line[0], share, plus(line[1], -1, line[0]));
  const [force, shift, moment, turn, first, last] = ["f*", "u*", "m*", "r*", "q*", "q*_end"].map((pattern) =>
    vectorOf(pose.model, load, pattern),
  );
  const point = along(load.at ?? 0);
  const text = (/** @type {number[]} */ vector, /** @type {string} */ key) =>
    `${short(Math.hypot(...vector))} ${unitOfKey(key)}`.trim();
  if (force.some(Boolean)) label(text(force, "fx"), arrow(pen, point, force, 10 + 26 * size));
  if (shift.some(Boolean)) label(text(shift, "ux"), arrow(pen, point, shift, 10 + 26 * size));
  if (moment.some(Boolean) || turn.some(Boolean)) {
    pen.moveTo(point[0] + 13, point[1]);
    pen.arc(point[0], point[1], 13, 0, 1.5 * Math.PI);
    label(moment.some(Boolean) ? text(moment, "mx") : text(turn, "rx"), plus(point, 1, [34, -18]));
  }
  if (!first.some(Boolean) && !last.some(Boolean)) return;
  const { from = 0, to = 1 } = load;
  const shares = size > 0.5 ? [0.125, 0.375, 0.625, 0.875] : [0.5];
  const tails = shares.map((share) =>
    arrow(pen, along(from + share * (to - from)), plus(first, share, plus(last, -1, first)), 6 + 10 * size),
  );
  const varies = first.some((part, axis) => part !== last[axis]);
  const middle = plus(tails[0], 0.5, plus(tails[tails.length - 1], -1, tails[0]));
  label((varies ? `${short(Math.hypot(...first))} to ` : "") + text(last, "qx"), middle);
}

/**
 * Arrows of one length, which show where loads act and in which direction.
 * @param {Sheet} sheet
 * @param {string} name
 * @param {number[]} lost The positions of the members whose loads have gone with them.
 */
export function drawLoads(sheet, name, lost) {
  const { pen, pose, colour, labels } = sheet;
  const isGone = (/** @type {Load} */ load) =>
    load.member !== undefined && lost.includes(pose.model.memberIndex.get(String(load.member)) ?? -1);
  const loads = loadsIn(pose.model, name).filter((load) => !isGone(load));
  setLine(pen, colour("accent"), 1.3);
  for (const load of loads)
    drawLoad(
      sheet,
      load,
      (text, at) => loads.length <= MOST_LABELLED && labels.push({ text, at, colour: "accent" }),
    );
  pen.stroke();
}

/**
 * An arrow for each global force, outside the support, and the moment as a number.
 * @param {Sheet} sheet
 * @param {Float64Array} reactions Six for each node.
 */
export function drawReactions({ pen, pose, colour, size, labels }, reactions) {
  const { supports, nodeIndex } = pose.model;
  const label = (/** @type {string} */ text, /** @type {number[]} */ at) =>
    supports.size <= MOST_LABELLED && labels.push({ text, at, colour: "reaction" });
  const length = 8 + 16 * size;
  const gap = 6 + 14 * size;
  setLine(pen, colour("reaction"), 1.6);
  for (const id of [...supports.keys()].slice(0, MOST_ARROWS)) {
    const node = nodeIndex.get(id) ?? 0;
    const values = reactions.subarray(6 * node, 6 * node + 6);
    const largest = Math.max(...values.subarray(0, 3).map(Math.abs));
    let below = pose.screen[node];
    for (const axis of [2, 1, 0].filter((axis) => Math.abs(values[axis]) > LEAST_REACTION * largest)) {
      // A negative force is drawn in the same place, with its head at the far end.
      const way = plus([0, 0, 0], values[axis], GLOBAL[axis]);
      arrow(pen, pose.screen[node], way, length, values[axis] > 0 ? gap : -gap - length);
      const right = axes()[0][axis];
      const place = plus(pose.screen[node], -(gap + length + 8 + 16 * Math.abs(right)), [
        right,
        -axes()[1][axis],
      ]);
      label(withUnit(Math.abs(values[axis]), "force"), place);
      if (place[1] > below[1]) below = place;
    }
    const moment = Math.hypot(...values.subarray(3));
    if (moment)
      label(withUnit(moment, "moment"), [below[0], Math.max(below[1], pose.screen[node][1] + 16) + 13]);
  }
  pen.stroke();
}
