// The verdict, which is always in view, and the warnings with their remedies.

import { button, byId, h, row } from "./dom.js";
import { fill, isPressed } from "./fill.js";
import { finalVerdict, isOutOfDate, select, shown, store, wantsLosses } from "./store.js";
import { endPreview, isMovingNode, perform, preview } from "./sync.js";

/** The class that gives each verdict its colour. */
export const COLOURS = { pass: "good", fail: "bad", unverified: "unverified" };

let areNotesOpen = false;

/**
 * What stands in the place of a verdict that is not at hand.
 * @param {import("./store.js").Shown} state
 */
function pending({ model, results }) {
  if (!model.members.length) return store.status ? "There is no member yet." : "";
  if (store.preview) return "The verdict shows once the change is made.";
  return wantsLosses() && (results.verdict || isOutOfDate(results)) ? "Checking every loss…" : "Checking…";
}

/** @param {string[]} notes */
function notesOf(notes) {
  const details = h(
    "details",
    { className: "notes soft", open: areNotesOpen, ontoggle: () => (areNotesOpen = details.open) },
    h("summary", {}, notes.length === 1 ? "1 note" : `${notes.length} notes`),
    ...notes.map((note) => h("div", {}, note)),
  );
  return notes.length > 0 && details;
}

/**
 * The verdict is as high as its text. But a preview, a drag or a press must not move the page, and it
 * should not shrink only to grow again when the results come.
 * @param {boolean} isFixed
 * @param {boolean} isWaiting
 */
function holdHeight(isFixed, isWaiting) {
  const { style, offsetHeight } = byId("verdict");
  style.height = isFixed ? `${offsetHeight}px` : "";
  style.minHeight = isWaiting ? `${offsetHeight}px` : "";
}

export function renderVerdict() {
  const state = shown();
  const { preview, busy, progress, design } = store;
  const { results } = state;
  const verdict = state.model.members.length ? finalVerdict(results) : undefined;
  const line = verdict?.verdict_line ?? pending(state);
  const isSlow = busy > 0 && !design.running && progress.share > 0 && !verdict;
  document.body.classList.toggle("out-of-date", isOutOfDate(results));
  const tag = preview
    ? `${results.refused ? "Refused" : "Preview"}: ${preview.label}`
    : isSlow
      ? `${Math.round(100 * progress.share)} %`
      : "";
  holdHeight(!!preview || isMovingNode() || isPressed(), busy > 0);
  fill(byId("verdict"), [state, line, tag], () => [
    h(
      "div",
      { className: "count", title: "The degree of statical indeterminacy" },
      "n",
      h("sub", {}, "s"),
      ` = ${results.indeterminacy ?? "–"}`,
    ),
    h(
      "div",
      { className: "text" },
      h("div", { className: `lines ${verdict ? COLOURS[verdict.verdict] : "soft"}` }, h("div", {}, line)),
      notesOf(verdict?.verdict_notes ?? []),
    ),
    tag && h("span", { className: "tag" }, tag.slice(0, 70)),
  ]);
  byId("message").textContent = store.isStarting ? "" : store.message;
}

/**
 * A button whose change is previewed while it is pointed at or has the keyboard's focus.
 * @param {string} text
 * @param {import("./sync.js").Action} action
 * @param {Parameters<typeof button>[2]} more
 * @param {() => import("./sync.js").Action | null} inItsTurn The change, if that depends on the model.
 */
export function actionButton(text, action, more = {}, inItsTurn = () => action) {
  const element = button(text, () => perform(inItsTurn), {
    onpointerleave: endPreview,
    onblur: endPreview,
    ...more,
  });
  // A button that is built anew under a resting pointer has not been pointed at.
  element.addEventListener("pointermove", () => store.preview?.label !== action.label && preview(action));
  element.onkeyup = (event) => event.key === "Tab" && preview(action);
  return element;
}

export function warningsPanel() {
  const { warnings, remedies = [] } = store.current.results;
  if (!warnings?.length)
    return [h("p", { className: "soft" }, warnings ? "There are no warnings." : "Checking…")];
  return warnings.map(({ kind, message, nodes, members }) => {
    const link = (/** @type {"node" | "member"} */ type, /** @type {string} */ id) =>
      button(`${type} ${id}`, () => select({ type, id }), { className: "link" });
    const places = [
      ...nodes.slice(0, 4).map((id) => link("node", id)),
      ...members.slice(0, 4).map((id) => link("member", id)),
    ];
    const offered = store.readOnly ? [] : remedies.filter((remedy) => remedy.kind === kind);
    return h(
      "article",
      {},
      h("h2", {}, kind.replaceAll("_", " ")),
      h("p", {}, message),
      row(...places),
      row(...offered.map((remedy) => actionButton(remedy.label, remedy))),
    );
  });
}
