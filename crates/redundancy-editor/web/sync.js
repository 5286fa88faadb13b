// Keeps the store in step with the server. Changes go one at a time, so each knows the last revision.

import { ask, call } from "./api.js";
import { fit } from "./camera.js";
import { Model } from "./model.js";
import {
  assessment,
  currentView,
  FIGURES,
  finalVerdict,
  isOutOfDate,
  lostSelection,
  selectedMembers,
  setLoadCase,
  store,
  update,
  wantsLosses,
} from "./store.js";

/** @typedef {import("./api.js").Reply} Reply */
/** @typedef {import("./api.js").Change} Change */

/** @type {Promise<unknown>} */
let queue = Promise.resolve();
/** For which question the details, and the selected member's results, are at hand or on their way. */
const asked = { details: "", losses: "", member: "", backup: "", figure: "" };
/** Count previews and moves. One that is no longer the newest is not sent. */
const newest = { preview: 0, move: 0 };
let isDragging = false;

export const isMovingNode = () => isDragging;
const view = () => ({ ...currentView(), losses: wantsLosses() });
const viewKey = () => JSON.stringify(currentView());
const detailsKey = () => `${store.revision} ${viewKey()}`;

/** The assessment as the document has it, or is about to. */
let shared = "";

/**
 * Takes over the document's assessment.
 * @param {import("./api.js").Assessment} [given]
 */
function adopt(given) {
  if (!given || store.readOnly) return;
  const { case: name, ...others } = given;
  const loadCase = name !== null && store.current.model.cases.has(name) ? name : null;
  update(others);
  if (loadCase !== store.loadCase) setLoadCase(loadCase);
  shared = JSON.stringify(assessment());
}

/** Gives the document what has been chosen here, so that other tabs and a recovery have it too. */
function share() {
  const own = assessment();
  if (store.readOnly || !store.status || shared === JSON.stringify(own)) return;
  shared = JSON.stringify(own);
  inTurn(async () => {
    const { status = store.status, revision } = await ask({ do: "assess", assessment: own });
    if (revision === store.revision) update({ status });
  });
}

/**
 * @template T
 * @param {Promise<T>} work
 */
export async function whileBusy(work) {
  update({ busy: store.busy + 1 });
  try {
    return await work;
  } finally {
    update({ busy: store.busy - 1 });
  }
}

/**
 * @template T
 * @param {() => Promise<T>} task
 */
function inTurn(task) {
  const turn = queue.then(task);
  queue = turn.catch(() => {});
  return whileBusy(turn);
}

/** Waits for the answers to all changes that have been asked for. */
export const changesDone = () => inTurn(async () => {});

/**
 * @param {Model} model
 * @param {Reply} results
 */
function show(model, results) {
  const { selection, loadCase } = store;
  const isThere =
    selection?.type === "node" ? model.node(selection.id) : selection && model.member(selection.id);
  const { revision = store.revision, status = store.status } = results;
  update({
    current: { model, results },
    revision,
    status,
    preview: null,
    ofMember: null,
    figure: null,
    scenario:
      store.readOnly || model.scenarios.has(store.scenario?.replace(/( \(scenario\))+$/, "") ?? "")
        ? store.scenario
        : null,
    selection: isThere ? selection : null,
    group: isThere && store.group.every((id) => model.member(id)) ? store.group : [],
    shownUnits: new Map(results.shownUnits ?? store.shownUnits),
  });
  if (loadCase !== null && !model.cases.has(loadCase)) setLoadCase(null);
  if (!model.sections.has(store.section)) update({ section: [...model.sections.keys()][0] ?? "" });
}

async function reload() {
  const reply = await ask({ do: "state" });
  if (reply.error) return update({ message: reply.error });
  const isNew = reply.status?.openedAt !== store.status?.openedAt;
  const model = new Model(reply.dimension ?? 2, reply.equated ?? []).after(reply.deltas ?? []);
  const { columns = store.columns, palettes = store.palettes, profiles = [], grades = [] } = reply;
  update({ columns, palettes, profiles, grades });
  const isOwnChoice = shared !== JSON.stringify(assessment());
  show(model, reply);
  if (isNew || !isOwnChoice) adopt(reply.status?.assessment);
  if (!isNew) return;
  const force = model.dimension === 2 ? [0, -10, 0] : [0, 0, -10];
  const design = { running: false, outcome: null };
  update({
    selection: null,
    group: [],
    scenario: null,
    grid: undefined,
    workPlane: { axis: -1, offset: 0 },
    anchor: null,
    message: "",
    design,
    force,
    tool: model.nodes.length ? "select" : "bar",
  });
  fit(model, true);
}

/**
 * What a change takes out of scenarios, which the picture does not show.
 * @param {Model} model After the change.
 */
function wordOnScenarios(model) {
  const sentence = (/** @type {string} */ name) => {
    const known = new Set(store.current.model.goneFromScenario(name));
    const gone = model.goneFromScenario(name).filter((part) => !known.has(part));
    return gone.length ? [`This takes ${gone.join(", ")} out of scenario ${name}.`] : [];
  };
  return [...model.scenarios.keys()].flatMap(sentence).slice(0, 3).join(" ");
}

/**
 * Takes in the answer to a change, and says whether that was made.
 * @param {Reply} reply
 * @param {string} label
 */
function accept(reply, label) {
  if (reply.stale) return false;
  const model = store.current.model.after(reply.deltas ?? []);
  update({
    message: reply.error ?? reply.refused ?? wordOnScenarios(model),
    preview: reply.refused ? { model, results: reply, label } : null,
  });
  if (reply.error || reply.refused) {
    update({ refusals: store.refusals + 1 });
    return false;
  }
  show(model, reply);
  if (reply.detailed && !isOutOfDate(reply)) asked.details = detailsKey();
  return true;
}

/**
 * @param {{do: string} & Record<string, unknown>} request
 * @param {string} label
 */
async function send(request, label) {
  const viewed = viewKey();
  return accept(
    { ...(await ask({ ...request, label, revision: store.revision, view: view() })), viewed },
    label,
  );
}

/**
 * @typedef {object} Action One step of the history.
 * @property {string} label
 * @property {Change} change
 * @property {boolean} [accepts] Whether it is what a design has proposed.
 * @property {string} [note] What the user is told once it is made.
 */

/**
 * A function is asked when its turn has come, and so sees what the changes before it have left.
 * @param {Action | null | (() => Action | null)} action
 * @param {() => unknown} [whenMade] Runs before the next change has its turn.
 */
export function perform(action, whenMade) {
  share();
  endPreview();
  return inTurn(async () => {
    const due = typeof action === "function" ? action() : action;
    const isMade =
      !!due && (await send({ do: "change", change: due.change, accepts: due.accepts }, due.label));
    if (isMade && due.note) update({ message: due.note });
    if (isMade) whenMade?.();
    return isMade;
  });
}

/** @param {"undo" | "redo"} way */
export function stepThroughHistory(way) {
  endPreview();
  // The node that drawing would go on from may be about to go.
  update({ anchor: null });
  return inTurn(async () => !!store.status?.[way] && send({ do: way }, ""));
}

/**
 * One move of a drag.
 * @param {Action} action
 * @param {number} gesture
 */
export function move({ change, label }, gesture) {
  const number = ++newest.move;
  isDragging = true;
  return inTurn(async () => number === newest.move && send({ do: "change", change, gesture }, label));
}

export function endDrag() {
  return inTurn(async () => void (isDragging = false));
}

/** @param {Action} action */
export function preview({ change, label }) {
  const number = ++newest.preview;
  // A preview would interrupt the details, which matter more.
  const isWanted = () => number === newest.preview && !!finalVerdict(store.current.results);
  const task = async () => {
    if (!isWanted()) return;
    const results = await ask({
      do: "change",
      change,
      revision: store.revision,
      view: view(),
      preview: true,
    });
    if (!isWanted() || results.stale) return;
    const shown = results.error
      ? null
      : { model: store.current.model.after(results.deltas ?? []), results, label };
    update({
      preview: shown,
      message: results.error ?? results.refused ?? (shown ? wordOnScenarios(shown.model) : ""),
    });
  };
  const delay = store.current.model.members.length > 3000 ? 250 : 30;
  return whileBusy(new Promise((resolve) => setTimeout(resolve, delay)).then(() => inTurn(task)));
}

export function endPreview() {
  newest.preview++;
  if (store.preview) update({ preview: null, message: "" });
}

/**
 * Asks for anything but a change of the model, and shows its error.
 * @param {{do: string} & Record<string, unknown>} request
 */
export async function tell(request) {
  share();
  const reply = await inTurn(() => ask(request));
  update({ message: reply.error ?? "", status: reply.status ?? store.status });
  return reply;
}

/** @param {() => Promise<Reply>} opening */
export function open(opening) {
  return inTurn(async () => {
    const { error, hint, notice = "" } = await opening();
    update({ hint: hint?.setting ?? "" });
    if (error) return update({ message: error });
    await reload();
    update({ isStarting: false, message: notice });
  });
}

/**
 * Asks once for each key. An answer that a change has interrupted is asked for again.
 * @param {keyof typeof asked} topic
 * @param {string} key
 * @param {{do: string} & Record<string, unknown>} request
 * @param {(reply: Reply) => void} take
 */
function askOnce(topic, key, request, take) {
  if (asked[topic] === key) return;
  asked[topic] = key;
  const asking = async () => {
    const reply = await ask(request);
    if (reply.stale) await queue;
    if (asked[topic] !== key) return;
    if (reply.stale) asked[topic] = "";
    else if (reply.error) update({ message: reply.error });
    else if (reply.revision === store.revision) take(reply);
  };
  whileBusy(asking());
}

/** Asks for what the page lacks of what it is to show. */
export function catchUp() {
  const { status, mode, loadCase, revision, shows, colour, current } = store;
  if (!status || isDragging) return;
  share();
  const viewed = viewKey();
  const take = (/** @type {Reply} */ reply) => {
    const { model, results: former } = store.current;
    const { indeterminacy, mechanisms } = former;
    const values = { ...reply.values, redundancy: former.values.redundancy };
    if (!reply.hasLosses) asked.losses = "";
    update({ current: { model, results: { ...reply, indeterminacy, mechanisms, values, viewed } } });
  };
  askOnce("details", detailsKey(), { do: "details", view: currentView() }, take);
  // The losses take longer, and so come second.
  const lacksLosses =
    current.results.verdict && !isOutOfDate(current.results) && !finalVerdict(current.results);
  if (lacksLosses) askOnce("losses", detailsKey(), { do: "details", view: view() }, take);
  else asked.losses = "";
  const members = selectedMembers();
  const lost = lostSelection();
  const ofColumn = shows === "column" && members.length === 1 && { do: "member", id: members[0], mode };
  const ofMember = lost ? { do: "without", ...lost, view: currentView() } : ofColumn;
  const hasFigure = FIGURES.includes(colour) && loadCase !== null;
  const figure = hasFigure && { do: "figure", quantity: colour, members: [], ...lost, view: currentView() };
  askOrDrop("member", "ofMember", ofMember, revision);
  askOrDrop("figure", "figure", figure, revision);
  askOrDrop("backup", "ofBackup", members.length === 1 && { do: "backup", id: members[0] }, revision);
}

/**
 * An answer to another question is dropped at once, so that it is never shown under the new one's name.
 * @param {"member" | "backup" | "figure"} topic
 * @param {"ofMember" | "ofBackup" | "figure"} place Where the store keeps the answer.
 * @param {false | ({do: string} & Record<string, unknown>)} request
 * @param {number} revision
 */
function askOrDrop(topic, place, request, revision) {
  const key = request ? JSON.stringify([revision, request]) : "";
  if (asked[topic] !== key && store[place]) update({ [place]: null });
  if (request) askOnce(topic, key, request, (reply) => update({ [place]: reply }));
  else asked[topic] = "";
}

/** Follows what other tabs and designs do, for as long as the editor runs. */
async function follow() {
  for (let seen = { revision: store.revision, events: 0 }; ;) {
    // A browser allows only a few connections, which hidden tabs must not use up.
    while (document.hidden)
      await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
    const { activity, error } = await call(
      `poll?revision=${seen.revision}&events=${seen.events}&busy=${store.design.running || store.busy > 0}`,
    );
    if (!activity) return update({ message: error });
    await queue;
    if (activity.revision > store.revision)
      await inTurn(async () => activity.revision > store.revision && reload());
    if (activity.events !== seen.events) {
      for (let last; last !== queue;) await (last = queue);
      const known = shared;
      const { design = store.design, status, revision } = await ask({ do: "design_state" });
      // The answer may be about a model that has been closed since.
      if (status?.openedAt === store.status?.openedAt) update({ design });
      // What has been chosen here meanwhile is newer.
      if (revision === store.revision && known === shared && shared === JSON.stringify(assessment())) {
        update({ status });
        adopt(status?.assessment);
      }
    }
    if (store.design.running || store.busy) update({ progress: activity });
    seen = activity;
  }
}

export async function begin() {
  await inTurn(reload);
  if (!store.readOnly) follow();
}
