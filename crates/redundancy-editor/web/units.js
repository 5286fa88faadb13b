// The names of units beside numbers. The server has converted the results already.

import { h, short } from "./dom.js";
import { store } from "./store.js";

/** @typedef {"force" | "moment" | "line_load" | "stress" | "displacement" | "length"} Amount */

/**
 * The unit in which results of a kind are shown, or "" if the model names none.
 * @param {string | undefined} amount
 */
export const unitOf = (amount) => store.shownUnits.get(amount ?? "")?.[0] ?? "";

/** What turns a displacement in the model's unit into the one that is shown. */
export const displacementFactor = () => store.shownUnits.get("displacement")?.[1] ?? 1;

/** @param {string} name Of a result under load. */
export function unitOfResult(name) {
  const kind =
    name === "displacement" ? "length" : store.columns.loaded.find((one) => one.name === name)?.unit;
  return unitOf(kind === "length" ? "displacement" : kind);
}

/** @type {(title: string, unit: string) => string} */
export const titled = (title, unit) => (unit ? `${title} [${unit}]` : title);

/** @type {(value: number, amount: Amount) => string} */
export const withUnit = (value, amount) => `${short(value)} ${unitOf(amount)}`.trim();

/**
 * The unit of a key of the model file, which is always the model's own.
 * @param {string} key
 */
export function unitOfKey(key) {
  const { units } = store.current.model;
  if (!units) return "";
  const { length, force } = units;
  const mass = new Map([
    ["kN m", "t/m³"],
    ["N m", "kg/m³"],
    ["N mm", "t/mm³"],
  ]).get(`${force} ${length}`);
  /** @type {[RegExp, string][]} */
  const patterns = [
    [/^(E|G|strength)$/, `${force}/${length}²`],
    [/^A/, `${length}²`],
    [/^W/, `${length}³`],
    [/^[IJ]/, `${length}⁴`],
    [/^density$/, mass ?? `${force}·s²/${length}⁴`],
    [/^f[xyz]$/, force],
    [/^m[xyz]$/, `${force}·${length}`],
    [/^q[xyz]/, `${force}/${length}`],
    [/^r[xyz]$/, "rad"],
    [/^g[xyz]$/, `${length}/s²`],
    [/^curvature/, `1/${length}`],
    [/^(u?[xyz]|elongation|length)$/, length],
  ];
  return patterns.find(([pattern]) => pattern.test(key))?.[1] ?? "";
}

/**
 * A field with the unit of a key behind it.
 * @param {HTMLLabelElement} field
 * @param {string} key
 */
export function inUnitOf(field, key) {
  const unit = unitOfKey(key);
  if (unit) field.append(h("small", {}, unit));
  return field;
}
