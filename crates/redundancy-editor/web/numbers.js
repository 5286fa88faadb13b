// Fields for numbers. What cannot be read is never replaced by another value.

import { h, labelled } from "./dom.js";

const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;
/** A comma that could as well mark thousands. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/**
 * Marks the field if its text is no number. An empty one gives `undefined`, unless it is required.
 * @param {HTMLInputElement} input
 */
function read(input) {
  const text = input.value.trim().replace("−", "-");
  const value = text ? Number(text.replace(",", ".")) : undefined;
  if (AMBIGUOUS.test(text))
    input.setCustomValidity(
      `If the comma marks thousands, write ${text.replace(",", "")}. If it marks decimals, write ${text}0.`,
    );
  else if (text ? !(NUMBER.test(text) && Number.isFinite(value)) : input.required)
    input.setCustomValidity("A number is needed, such as 2.5, 2,5 or 2.1e8.");
  else input.setCustomValidity("");
  return value;
}

/**
 * @param {number | undefined} value
 * @param {Partial<HTMLInputElement>} more
 */
function inputOf(value, more) {
  const isExtreme = !!value && (Math.abs(value) >= 1e6 || Math.abs(value) < 1e-3);
  return h("input", {
    type: "text",
    value: isExtreme ? value.toExponential() : String(value ?? ""),
    ...more,
  });
}

/**
 * A field that changes the model when it is left, and that may be emptied.
 * @param {string} label
 * @param {number | undefined} value
 * @param {(value: number | undefined) => unknown} set
 */
export function numberField(label, value, set, required = false) {
  const input = inputOf(value, { required });
  input.onchange = () => {
    const given = read(input);
    if (input.reportValidity()) set(given);
  };
  return labelled(label, input);
}

/**
 * @param {string} label
 * @param {number} value
 * @param {(value: number) => unknown} set
 */
export const requiredField = (label, value, set) =>
  numberField(label, value, (given) => given !== undefined && set(given), true);

/**
 * A field whose value a later action uses. That action must ask `areDraftsValid` first.
 * @param {string} label
 * @param {number | undefined} value
 * @param {(value: number | undefined) => unknown} set
 * @param {string} placeholder What it means when it is empty. Without one, it may not be.
 */
export function draftField(label, value, set, placeholder = "") {
  const input = inputOf(value, { placeholder, required: !placeholder, className: "draft" });
  input.oninput = () => {
    const given = read(input);
    if (input.validity.valid) set(given);
  };
  input.onchange = () => input.reportValidity();
  return labelled(label, input);
}

/** @param {HTMLElement} container */
export const invalidDraft = (container) =>
  container.querySelector(/** @type {"input"} */ ("input.draft:invalid"));

/**
 * Points out the first draft in a container that holds no number, if there is one.
 * @param {HTMLElement} container
 */
export const areDraftsValid = (container) => invalidDraft(container)?.reportValidity() ?? true;
