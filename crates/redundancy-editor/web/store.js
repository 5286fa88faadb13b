// All that the page knows. Views read it, and change it only through `update`.

import { embedded } from "./api.js";
import { Model } from "./model.js";

/**
 * @typedef {import("./api.js").Reply} Reply
 * @typedef {{model: Model, results: Reply}} Shown
 * @typedef {{type: "member" | "node", id: string}} Item
 */

/** Whether the colours show what losses do. */
export const showsLosses = () => store.colour === "loss" || store.colour === "envelope";

export const store = {
  readOnly: !!embedded,
  status: /** @type {import("./api.js").Status | null} */ (null),
  revision: -1,
  columns: /** @type {NonNullable<Reply["columns"]>} */ ({ unloaded: [], loaded: [] }),
  palettes: /** @type {NonNullable<Reply["palettes"]>} */ ({ plain: [], signed: [] }),
  current: /** @type {Shown} */ ({ model: new Model(2, []), results: { values: {} } }),
  /** What a change would lead to, or why it is refused. */
  preview: /** @type {(Shown & {label: string}) | null} */ (null),
  selection: /** @type {Item | null} */ (null),
  hover: /** @type {Item | null} */ (null),
  /** What the selected member shows: `column`, `without` or `nothing`. */
  shows: "column",
  /** The mode of that column, counted within the member. */
  mode: 0,
  ofMember: /** @type {Reply | null} */ (null),
  colour: embedded?.colour ?? "redundancy",
  loadCase: embedded?.case ?? null,
  /** The percentage of members that the filter leaves. */
  weakest: 100,
  tool: "select",
  /** For new members. */
  section: "",
  /** For new loads. */
  force: [0, 0, 0],
  /** Where a new member starts, and where the pointer would put a node. */
  anchor: /** @type {import("./model.js").Joint | null} */ (null),
  cursor: /** @type {number[] | null} */ (null),
  tab: "members",
  message: "",
  /** Counts them, since each leaves some control with a value that the model does not have. */
  refusals: 0,
  design: /** @type {import("./api.js").Designing} */ ({ running: false, outcome: null }),
  progress: { phase: "", share: 0 },
  /** The requests that are under way. */
  busy: 0,
  isStarting: false,
  /** The setting that would get past the error in opening a file. */
  hint: "",
  leftovers: /** @type {import("./api.js").Leftover[]} */ ([]),
  isDark: matchMedia("(prefers-color-scheme: dark)").matches,
};

/** @type {(() => void)[]} */
const views = [];
let isScheduled = false;

/** @param {...() => void} renderers Each is called once for every frame in which something has changed. */
export function watch(...renderers) {
  views.push(...renderers);
}

/** @param {Partial<typeof store>} changes */
export function update(changes = {}) {
  Object.assign(store, changes);
  document.body.ariaBusy = "true";
  if (isScheduled) return;
  isScheduled = true;
  requestAnimationFrame(() => {
    isScheduled = false;
    for (const view of views) view();
    document.body.ariaBusy = String(store.busy > 0 || isScheduled);
  });
}

export const shown = () => store.preview ?? store.current;

/** @param {Item | null} selection */
export function select(selection) {
  if (selection?.type === store.selection?.type && selection?.id === store.selection?.id) return;
  update({ selection, ofMember: null, mode: 0 });
}

/** @param {string | null} loadCase */
export function setLoadCase(loadCase) {
  update({ loadCase, shows: loadCase === null ? "column" : "without" });
}
