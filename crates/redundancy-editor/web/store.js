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

/** The colourings that draw lines of their own. */
export const FIGURES = ["normal_force", "shear_force", "moment", "buckling_shape"];

export const store = {
  readOnly: !!embedded,
  status: /** @type {import("./api.js").Status | null} */ (null),
  revision: -1,
  columns: /** @type {NonNullable<Reply["columns"]>} */ ({ unloaded: [], loaded: [] }),
  palettes: /** @type {NonNullable<Reply["palettes"]>} */ ({ plain: [], signed: [] }),
  shownUnits: /** @type {Map<string, [string, number]>} */ (new Map()),
  profiles: /** @type {string[]} */ ([]),
  grades: /** @type {string[]} */ ([]),
  current: /** @type {Shown} */ ({ model: new Model(2, []), results: { values: {} } }),
  /** What a change would lead to, or why it is refused. */
  preview: /** @type {(Shown & {label: string}) | null} */ (null),
  selection: /** @type {Item | null} */ (null),
  /** The members that are selected together, if there are several. The selection is the last of them. */
  group: /** @type {string[]} */ ([]),
  /** The scenario that is shown, in place of a selection. */
  scenario: /** @type {string | null} */ (null),
  /** Two corners of the box that is being dragged around members. */
  box: /** @type {number[][] | null} */ (null),
  hover: /** @type {Item | null} */ (null),
  /** What the selected member shows: `column`, `without` or `nothing`. */
  shows: "column",
  /** The mode of that column, counted within the member. */
  mode: 0,
  ofMember: /** @type {Reply | null} */ (null),
  /** The selected member's pair with its backup. */
  ofBackup: /** @type {Reply | null} */ (null),
  /** The diagram or the buckling shape that the colouring asks for. */
  figure: /** @type {Reply | null} */ (null),
  colour: embedded?.colour ?? "redundancy",
  loadCase: embedded?.case ?? null,
  /** The further cases that losses are followed under. */
  moreCases: /** @type {string[]} */ ([]),
  impact: 2,
  keepLoads: true,
  /** The members that are lost, with wildcards. Without any, all are. */
  only: /** @type {string[]} */ ([]),
  maxDeflection: /** @type {number | null} */ (null),
  /** For the report's title block. */
  project: /** @type {string | null} */ (null),
  author: /** @type {string | null} */ (null),
  drawsLoads: true,
  /** The percentage of members that the filter leaves. */
  weakest: 100,
  tool: "select",
  /** For new members. */
  section: "",
  /** The spacing of the grid, if it is not to follow the zoom. */
  grid: /** @type {number | undefined} */ (undefined),
  /** The axis across the work plane, or -1 for the one that faces the viewer, and the plane's place on it. */
  workPlane: { axis: -1, offset: 0 },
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
  const isSame = selection?.type === store.selection?.type && selection?.id === store.selection?.id;
  if (!isSame || store.group.length || store.scenario !== null)
    update({ selection, group: [], scenario: null, ofMember: null, mode: 0 });
}

/** @param {string} scenario */
export function selectScenario(scenario) {
  if (scenario !== store.scenario) update({ selection: null, group: [], scenario, ofMember: null });
}

/** What the structure is to be shown without, if anything. */
export function lostSelection() {
  const { scenario, shows, loadCase } = store;
  if (scenario !== null) return { members: [], scenario };
  const members = selectedMembers();
  return members.length && shows === "without" && loadCase !== null ? { members, scenario } : null;
}

export function selectedMembers() {
  const { group, selection } = store;
  return group.length ? group : selection?.type === "member" ? [selection.id] : [];
}

/** @param {string[]} ids */
export function selectMembers(ids) {
  const group = [...new Set(ids)];
  select(group.length ? { type: "member", id: group[group.length - 1] } : null);
  if (group.length > 1)
    update({ group, ofMember: null, shows: store.loadCase === null ? store.shows : "without" });
}

/**
 * Adds a member to those that are selected, or takes it out.
 * @param {string} id
 */
export function toggleMember(id) {
  const ids = selectedMembers();
  selectMembers(ids.includes(id) ? ids.filter((other) => other !== id) : [...ids, id]);
}

/** The cases and the options that results are asked for. */
export function currentView() {
  const { loadCase, moreCases, impact, keepLoads, only, maxDeflection, current } = store;
  const others = moreCases.filter((name) => name !== loadCase && current.model.cases.has(name));
  return { case: loadCase, moreCases: others, impact, keepLoads, only, maxDeflection };
}

/** @returns {import("./api.js").Assessment} */
export const assessment = () => ({ ...currentView(), project: store.project, author: store.author });

/** Whether the verdict needs a pass of losses. */
export const wantsLosses = () =>
  store.loadCase !== null || showsLosses() || store.current.model.scenarios.size > 0;

/**
 * Whether results are for other cases or options than those that are chosen now.
 * @param {Reply} results
 */
export const isOutOfDate = ({ viewed }) => viewed !== undefined && viewed !== JSON.stringify(currentView());

/**
 * The verdict of these results, once it covers all that it has to.
 * @param {Reply} results
 */
export const finalVerdict = (results) =>
  !isOutOfDate(results) && (results.hasLosses || store.readOnly || !wantsLosses())
    ? results.verdict
    : undefined;

/** @param {string | null} loadCase */
export function setLoadCase(loadCase) {
  update({ loadCase, shows: loadCase === null ? "column" : "without" });
}
