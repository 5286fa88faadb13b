// Which value each member shows, and in which colour.

import { roundDown } from "./dom.js";
import { shown, store } from "./store.js";

/**
 * @typedef {object} Colouring
 * @property {string} label
 * @property {string} loads The cases and the impact that the values are for, if any.
 * @property {Float64Array} values NaN where a member has none.
 * @property {Uint8Array} alarms Each an index into `ALARMS`.
 * @property {string[]} alarmNames
 * @property {number[]} ends Of the scale.
 * @property {boolean[]} isOpen Whether there are values beyond each end.
 * @property {string[]} palette
 * @property {(member: number) => boolean} passes The filter.
 */

/** The class that gives each alarm its colour, and its dashes. */
export const ALARMS = [
  { name: "", dashes: [] },
  { name: "near", dashes: [2, 3] },
  { name: "bad", dashes: [7, 5] },
  { name: "over", dashes: [] },
];

/** The colourings that need a load case. */
export const UNDER_LOAD = ["utilisation", "stress", "tension", "displacement"];

/** Samples of viridis (van der Walt and Smith), which is safe for colour-blind readers. */
const VIRIDIS = [
  [68, 1, 84],
  [65, 68, 135],
  [42, 120, 142],
  [34, 168, 132],
  [122, 209, 81],
  [253, 231, 37],
];

/**
 * @param {number[][]} stops
 * @param {number[]} part Leaves out the end that is too like the background.
 */
function ramp(stops, [from, to] = [0, 1]) {
  return Array.from({ length: 33 }, (_, step) => {
    const place = (from + ((to - from) * step) / 32) * (stops.length - 1);
    const below = Math.min(Math.floor(place), stops.length - 2);
    return `rgb(${stops[below].map((part, at) => Math.round(part + (place - below) * (stops[below + 1][at] - part)))})`;
  });
}

/**
 * Round ends that fit the values. Among many, the outermost 2 % may lie beyond.
 * @param {Float64Array} sorted
 * @param {boolean} isSigned
 */
function fitScale(sorted, isSigned) {
  const [least, most] = [sorted[0] ?? 0, sorted.at(-1) ?? 1];
  if (isSigned)
    return { ends: [-1, 1].map((sign) => sign * (Math.max(-least, most) || 1)), isOpen: [false, false] };
  const skipped = sorted.length > 200 ? Math.floor(0.02 * sorted.length) : 0;
  const choices = [
    [sorted[skipped], sorted[sorted.length - 1 - skipped]],
    [least, most],
    [Math.min(0, least), Math.max(0, most)],
  ];
  const [low, high] = choices.find(([low, high]) => high - low > 1e-6 * Math.abs(high)) ?? [0, 1];
  const step = roundDown((high - low) / 5);
  const ends = [Math.floor(low / step + 1e-6) * step + 0, Math.ceil(high / step - 1e-6) * step];
  return { ends, isOpen: [least < ends[0] - 1e-6 * step, most > ends[1] + 1e-6 * step] };
}

/**
 * Each mode of a member, with its place among all modes.
 * @param {import("./api.js").Frame} results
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

/** The lost member's position and the results without it, if those are shown. */
export function withoutSelected() {
  const [lost, results] = [selectedMember(), store.ofMember];
  return lost !== undefined && store.shows === "without" && results?.values.motion ? { lost, results } : null;
}

/** The entries of the selected column for modes of its own kind, since others have other units. */
function column() {
  const [member, { results }, entries] = [selectedMember(), store.current, store.ofMember?.values.column];
  const mode = member === undefined ? undefined : modesOf(results, member)[store.mode];
  if (store.shows !== "column" || !mode || !entries || !results.values.modeSets) return null;
  let first = 0;
  const values = results.values.modeSets.map((set) => {
    const entry = (set >> mode.bit) & 1 ? entries[first + countBits(set & ((1 << mode.bit) - 1))] : NaN;
    first += countBits(set);
    return Math.abs(entry) < 1e-9 ? 0 : entry;
  });
  return { label: `R: ${mode.name} modes, column of ${store.selection?.id}`, values };
}

/**
 * For each member, the longer translation of its two nodes.
 * @param {Float64Array} motion
 * @param {number | undefined} lost
 */
function displacements(motion, lost) {
  const { members, ends } = shown().model;
  const ofNode = (/** @type {number} */ node) => Math.hypot(...motion.subarray(6 * node, 6 * node + 3));
  return Float64Array.from(members, (_, at) =>
    at === lost ? NaN : Math.max(ofNode(ends[2 * at]), ofNode(ends[2 * at + 1])),
  );
}

/**
 * What to colour by. Where the chosen results are not at hand, that is the redundancy.
 * @returns {{label: string, loads?: string, values: Float64Array, alarms?: ArrayLike<number>, isSigned?: boolean, isHighWeak?: boolean, names?: string[]}}
 */
function source() {
  const [{ results }, without, entries, { colour }] = [shown(), withoutSelected(), column(), store];
  if (entries) return { ...entries, isSigned: true };
  const { values } = results;
  const underLoad = without?.results ?? results;
  const loaded = underLoad.values;
  const hasStrength = loaded.utilisation?.some(Number.isFinite);
  const ofLosses = colour === "loss" ? results.lossMeasure : null;
  const wanted = without && !UNDER_LOAD.includes(colour) ? (ofLosses ?? "utilisation") : colour;
  const name = wanted === "utilisation" && !hasStrength ? "stress" : wanted;
  if (UNDER_LOAD.includes(name) && loaded.motion) {
    // The results without a member have no entry for it.
    const spread = (/** @type {Float64Array} */ list = new Float64Array(0)) =>
      without ? Float64Array.from([...list.slice(0, without.lost), NaN, ...list.slice(without.lost)]) : list;
    return {
      label: without ? `${name} without ${store.selection?.id}` : name,
      loads: `load case ${underLoad.case}` + (without ? `, impact ${underLoad.impact}` : ""),
      values: name === "displacement" ? displacements(loaded.motion, without?.lost) : spread(loaded[name]),
      alarms: spread(loaded.utilisation).map((value) => (value > 1 ? 3 : 0)),
      isSigned: name === "tension",
      isHighWeak: true,
    };
  }
  if (colour === "loss" && values.loss) {
    const label = results.lossMeasure ? `largest ${results.lossMeasure} after its loss` : "reserve";
    const names = ["", "nearly a collapse", "its loss is a collapse", "its loss overloads"];
    return {
      label,
      loads: results.lossMeasure ? results.lossLoads : "",
      values: values.loss,
      alarms: values.consequence,
      isHighWeak: !!results.lossMeasure,
      names,
    };
  }
  const redundancy = values.redundancy ?? new Float64Array(0);
  const alarms = values.weakness ?? redundancy.map((value) => (value < 1e-9 ? 2 : 0));
  return colour === "reserve" && values.reserve
    ? { label: "reserve", values: values.reserve, alarms }
    : { label: "redundancy", values: redundancy, alarms };
}

/** @returns {Colouring} */
function compute() {
  const { label, loads = "", values, isSigned = false, isHighWeak, names, ...rest } = source();
  const alarms = rest.alarms ? Uint8Array.from(rest.alarms) : new Uint8Array(values.length);
  const sorted = values.filter((value, at) => !alarms[at] && !Number.isNaN(value)).sort();
  const weakness = (/** @type {number} */ value) =>
    isSigned ? Math.abs(value) : isHighWeak ? value : -value;
  const limit =
    store.weakest < 100
      ? sorted.map(weakness).sort()[Math.floor(sorted.length * (1 - store.weakest / 100))]
      : -Infinity;
  const middle = store.isDark ? [84, 92, 104] : [205, 209, 215];
  return {
    label,
    loads,
    values,
    alarms,
    alarmNames: names ?? ["", "nearly critical", "critical", "overloaded"],
    ...fitScale(sorted, isSigned),
    palette: isSigned
      ? ramp([[40, 125, 225], middle, [225, 70, 50]])
      : ramp(VIRIDIS, store.isDark ? [0.22, 1] : [0, 0.9]),
    passes: (member) => store.weakest === 100 || alarms[member] > 0 || weakness(values[member]) >= limit,
  };
}

/** @type {{inputs: unknown[], value: Colouring} | undefined} */
let last;

export function colouring() {
  const inputs = [
    shown(),
    store.ofMember,
    store.shows,
    store.mode,
    store.colour,
    store.weakest,
    store.isDark,
  ];
  if (!last || inputs.some((input, at) => input !== last?.inputs[at])) last = { inputs, value: compute() };
  return last.value;
}
