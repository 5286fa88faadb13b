// Which value each member shows, and in which colour.

import { FIGURES, lostSelection, shown, store } from "./store.js";
import { displacementFactor, titled, unitOfResult } from "./units.js";

/**
 * @typedef {object} Colouring
 * @property {string} label
 * @property {string | null} quantity What a plot of the same would be asked for.
 * @property {string} loads The cases and the impact that the values are for, if any.
 * @property {Float64Array} values NaN where a member has none.
 * @property {Uint8Array} alarms Each an index into `ALARMS`.
 * @property {string[]} alarmNames
 * @property {number[]} ends Of the scale.
 * @property {boolean[]} isOpen Whether there are values beyond each end.
 * @property {string[]} palette
 * @property {(value: number) => string} colourOf
 * @property {import("./api.js").Reply | null} figure Lines that take the colours in place of the members.
 * @property {(member: number) => boolean} passes The filter.
 */

/** The class that gives each alarm its colour, and its dashes. All that fails has the one colour `bad`. */
export const ALARMS = [
  { name: "", dashes: [] },
  { name: "near", dashes: [2, 3] },
  { name: "bad", dashes: [7, 5] },
  { name: "bad", dashes: [] },
  { name: "unverified", dashes: [9, 3, 2, 3] },
];
const OVERLOADED = 3;
export const UNVERIFIED = 4;

/**
 * Whether a member's value is a utilisation that leaves out a check that could govern.
 * @param {import("./api.js").Reply["values"]} values
 * @param {string} name Of the colouring.
 * @param {number} member
 */
export function isUnverified(values, name, member) {
  if (name === "loss") return values.consequence?.[member] === UNVERIFIED;
  if (name === "envelope")
    return values.envelopeUnverified?.[member] === 1 && !((values.envelope?.[member] ?? 0) > 1);
  const isOverloaded = (values.worst_utilisation?.[member] ?? 0) > 1;
  return name.endsWith("utilisation") && values.unverified?.[member] === 1 && !isOverloaded;
}

/**
 * @param {import("./api.js").Reply["values"]} values
 * @param {string} name Of the colouring.
 * @param {Float64Array} worst Each member's worst utilisation.
 */
const alarmsOf = (values, name, worst = new Float64Array(0)) =>
  worst.map((value, member) =>
    value > 1 ? OVERLOADED : isUnverified(values, name, member) ? UNVERIFIED : 0,
  );

/** The colourings that need a load case. The server's columns name the utilisations. */
export function loadedColourings() {
  const names = store.columns.loaded.map((column) => column.name);
  const ofChecks = names.filter((name) => /utilisation$/.test(name) && !/^worst_/.test(name));
  return ["worst_utilisation", ...ofChecks, "stress", "tension", "displacement", "deflection"];
}

/** The colourings that need every loss. */
export const OF_LOSSES = ["loss", "envelope"];

/** @param {string} name */
export const inWords = (name) => name.replaceAll("_", " ");

/**
 * Each mode of a member, with its place among all modes.
 * @param {import("./api.js").Reply} results
 * @param {number} member
 */
export function modesOf({ values: { modeSets }, modeNames = [] }, member) {
  if (!modeSets) return [];
  let first = 0;
  for (let at = 0; at < member; at++) first += countBits(modeSets[at]);
  return modeNames.flatMap((name, bit) =>
    (modeSets[member] >> bit) & 1 ? [{ name, bit, place: first++ }] : [],
  );
}

/** @param {number} set */
function countBits(set) {
  let count = 0;
  for (let rest = set; rest; rest &= rest - 1) count++;
  return count;
}

/** The selected member's position, while it shows something of its own. */
function selectedMember() {
  const { selection, preview, ofMember, current } = store;
  return selection?.type === "member" && !preview && ofMember
    ? current.model.memberIndex.get(selection.id)
    : undefined;
}

/** The positions of the members that the selection loses, and the results without them, if those are shown. */
export function withoutSelected() {
  const results = store.ofMember;
  const isShown = !store.preview && !!lostSelection();
  return isShown && results?.values.motion ? { lost: results.lost ?? [], results } : null;
}

/** The entries of the selected column for modes of its own kind, since others have other units. */
function column() {
  const member = selectedMember();
  const { results } = store.current;
  const entries = store.ofMember?.values.column;
  const mode = member === undefined ? undefined : modesOf(results, member)[store.mode];
  if (store.shows !== "column" || !mode || !entries || !results.values.modeSets) return null;
  let first = 0;
  const values = results.values.modeSets.map((set) => {
    const entry = (set >> mode.bit) & 1 ? entries[first + countBits(set & ((1 << mode.bit) - 1))] : NaN;
    first += countBits(set);
    return Math.abs(entry) < 1e-9 ? 0 : entry;
  });
  // No plot shows a column of R, so there is no scale to agree with.
  const largest = values.reduce((most, value) => (Math.abs(value) > most ? Math.abs(value) : most), 0) || 1;
  const scale = { ends: [-largest, largest], isOpen: [false, false], isSigned: true };
  return { label: `R: ${mode.name} modes, column of ${store.selection?.id}`, values, scale };
}

/**
 * For each member, the longer translation of its two nodes.
 * @param {Float64Array} motion
 * @param {number[]} lost
 */
function displacements(motion, lost) {
  const { members, ends } = shown().model;
  const ofNode = (/** @type {number} */ node) =>
    displacementFactor() * Math.hypot(...motion.subarray(6 * node, 6 * node + 3));
  return Float64Array.from(members, (_, at) =>
    lost.includes(at) ? NaN : Math.max(ofNode(ends[2 * at]), ofNode(ends[2 * at + 1])),
  );
}

/**
 * @typedef {object} Source The values to colour by.
 * @property {string} label
 * @property {Float64Array} values
 * @property {import("./api.js").Scale} [scale]
 * @property {string} [quantity]
 * @property {string} [loads]
 * @property {ArrayLike<number>} [alarms]
 * @property {string[]} [alarmNames]
 * @property {import("./api.js").Reply} [figure]
 * @property {boolean} [isHighWeak] Whether high values are the worrying ones.
 */

/**
 * The results without some members have no entries for those.
 * @param {Float64Array} list
 * @param {number[]} lost
 */
function withGaps(list, lost) {
  if (!lost.length) return list;
  let next = 0;
  return Float64Array.from({ length: list.length + lost.length }, (_, at) =>
    lost.includes(at) ? NaN : list[next++],
  );
}

/**
 * A result under load, of the whole structure or of that without the selected member.
 * @returns {Source | null}
 */
function underLoad() {
  const without = withoutSelected();
  const results = without?.results ?? shown().results;
  const { values } = results;
  let quantity = store.colour;
  if (without && !loadedColourings().includes(quantity))
    quantity = (quantity === "loss" && shown().results.lossMeasure) || "worst_utilisation";
  const needsStrength = quantity === "utilisation" || quantity === "worst_utilisation";
  if (needsStrength && !values.utilisation?.some(Number.isFinite)) quantity = "stress";
  if (!loadedColourings().includes(quantity) || !values.motion) return null;

  const lost = without?.lost ?? [];
  const spread = (/** @type {Float64Array} */ list = new Float64Array(0)) => withGaps(list, lost);
  return {
    label:
      titled(inWords(quantity), unitOfResult(quantity)) + (without ? ` without ${results.lostName}` : ""),
    quantity,
    loads: `load case ${results.case}` + (without ? `, impact ${results.impact}` : ""),
    values: quantity === "displacement" ? displacements(values.motion, lost) : spread(values[quantity]),
    scale: results.scales?.[quantity],
    alarms: spread(alarmsOf(values, quantity, values.worst_utilisation)),
    isHighWeak: true,
  };
}

/**
 * The lines of a figure, each with its member's position and its points as a flat list.
 * @param {import("./api.js").Reply} figure
 */
export function linesOf({ values: { lines = new Float64Array(0), points = new Float64Array(0) } }) {
  let next = 0;
  return Array.from({ length: lines.length / 3 }, (_, at) => {
    const [member, count, value] = lines.subarray(3 * at);
    next += 3 * count;
    return { member, value, points: points.subarray(next - 3 * count, next) };
  });
}

/**
 * A diagram or the buckling shape. A read-only file may lack it, and its answer is then empty.
 * @returns {Source | null}
 */
function ofFigure() {
  const { colour, loadCase, preview } = store;
  if (!FIGURES.includes(colour) || loadCase === null || (store.figure && !store.figure.case)) return null;
  const figure = (!preview && store.figure) || { values: {} };
  const values = new Float64Array(shown().model.members.length);
  for (const { member, value } of linesOf(figure))
    if (Math.abs(value) > Math.abs(values[member])) values[member] = value;
  const title = (figure.label ?? inWords(colour)) + (figure.lostName ? ` without ${figure.lostName}` : "");
  const loads = `load case ${figure.case ?? loadCase}` + (figure.lostName ? `, impact ${figure.impact}` : "");
  const scale = figure.scales?.[colour];
  return {
    label: figure.unsolved ?? title,
    quantity: colour,
    loads,
    values,
    scale,
    figure,
    isHighWeak: true,
  };
}

/** @returns {Source | null} */
function ofLosses() {
  const { values, scales, lossMeasure, lossLoads } = shown().results;
  if (store.colour === "envelope" && values.envelope)
    return {
      label: "its worst utilisation over all losses",
      quantity: "envelope",
      loads: lossLoads,
      values: values.envelope,
      scale: scales?.envelope,
      alarms: alarmsOf(values, "envelope", values.envelope),
      isHighWeak: true,
    };
  if (store.colour !== "loss" || !values.loss) return null;
  const worst = lossMeasure?.startsWith("worst") ? "" : "largest ";
  return {
    label: lossMeasure
      ? titled(`${worst}${inWords(lossMeasure)} after its loss`, unitOfResult(lossMeasure))
      : "reserve",
    loads: lossMeasure ? lossLoads : "",
    values: values.loss,
    scale: scales?.loss,
    alarms: values.consequence,
    alarmNames: [
      "",
      "nearly a collapse",
      "its loss is a collapse",
      "its loss overloads",
      "its loss is unverified",
    ],
    isHighWeak: !!lossMeasure,
  };
}

/**
 * The reserve if that is chosen and at hand, and otherwise the redundancy.
 * @returns {Source}
 */
function withoutLoads() {
  const { values, scales } = shown().results;
  const quantity = store.colour === "reserve" && values.reserve ? "reserve" : "redundancy";
  const own = values[quantity] ?? new Float64Array(0);
  const alarms = values.weakness ?? own.map((value) => (value < 1e-9 ? 2 : 0));
  return { label: quantity, quantity, values: own, scale: scales?.[quantity], alarms };
}

/**
 * Whether each member is among the weakest that the filter leaves.
 * @param {Float64Array} values
 * @param {Uint8Array} alarms
 * @param {(value: number) => number} weakness
 * @returns {(member: number) => boolean}
 */
function weakestOf(values, alarms, weakness) {
  if (store.weakest === 100) return () => true;
  const sorted = values
    .filter((value, at) => !alarms[at] && !Number.isNaN(value))
    .map(weakness)
    .sort();
  const limit = sorted[Math.floor(sorted.length * (1 - store.weakest / 100))];
  return (member) => alarms[member] > 0 || weakness(values[member]) >= limit;
}

/** @returns {Colouring} */
function compute() {
  /** @type {Source} */
  const source = column() ?? ofFigure() ?? underLoad() ?? ofLosses() ?? withoutLoads();
  const { label, values, quantity = null, loads = "", isHighWeak } = source;
  const {
    ends,
    isOpen,
    isSigned,
    isReversed = false,
  } = source.scale ?? {
    ends: [0, 1],
    isOpen: [false, false],
    isSigned: false,
  };
  const alarms = source.alarms ? Uint8Array.from(source.alarms) : new Uint8Array(values.length);
  const weakness = (/** @type {number} */ value) =>
    isSigned ? Math.abs(value) : isHighWeak ? value : -value;
  const { plain, signed } = store.palettes;
  // The darkest colours would not show on a dark page.
  const ascending = isSigned ? signed : plain.slice(store.isDark ? 7 : 0);
  const palette = isReversed ? ascending.toReversed() : ascending;
  const shareOf = (/** @type {number} */ value) =>
    Math.max(0, Math.min(1, (value - ends[0]) / (ends[1] - ends[0])));
  return {
    label,
    quantity,
    loads,
    values,
    alarms,
    alarmNames: source.alarmNames ?? ["", "nearly critical", "critical", "overloaded", "unverified"],
    ends,
    isOpen,
    palette,
    colourOf: (value) => palette[Math.round(shareOf(value) * (palette.length - 1))],
    figure: source.figure ?? null,
    passes: weakestOf(values, alarms, weakness),
  };
}

/** @type {{inputs: unknown[], value: Colouring} | undefined} */
let last;

export function colouring() {
  const inputs = [
    shown(),
    store.ofMember,
    store.figure,
    store.loadCase,
    store.shows,
    store.scenario,
    store.mode,
    store.colour,
    store.weakest,
    store.isDark,
  ];
  if (!last || inputs.some((input, at) => input !== last?.inputs[at])) last = { inputs, value: compute() };
  return last.value;
}
