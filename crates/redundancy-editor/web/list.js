// The members and the scenarios as a list that can be sorted and searched. Only the rows in view exist.

import { ALARMS, isUnverified } from "./colours.js";
import { button, byId, h, inUnit } from "./dom.js";
import { fill } from "./fill.js";
import { select, selectedMembers, selectScenario, store, toggleMember, update } from "./store.js";
import { titled, unitOfResult } from "./units.js";

const ROW = 24;
/** By alarm, what stands in the place of a loss's value, and what a row's title adds. */
const WORDS = ["", "near collapse", "collapse", "", "unverified"];
const TITLES = ["", ", nearly critical", ", a collapse", ", an overload", ", unverified"];
const search = h("input", {
  type: "search",
  placeholder: "Search members",
  ariaLabel: "Search members",
  oninput: () => update(),
});
const head = h("div", { className: "line head" });
const rows = h("div");
const scroll = h(
  "div",
  {
    className: "scroll",
    tabIndex: 0,
    role: "listbox",
    ariaLabel: "Members",
    onscroll: () => update(),
    onkeydown: step,
  },
  rows,
);
const BY_RESERVE = { column: "reserve", sign: 1 };
const BY_LOSS = { column: "loss", sign: -1 };
let sorting = BY_RESERVE;
/** @type {{inputs: unknown[], positions: number[]}} */
let sorted = { inputs: [], positions: [] };
/** @type {unknown} */
let revealed = null;

/** @param {string} name */
const described = (name) =>
  [...store.columns.unloaded, ...store.columns.loaded].find((column) => column.name === name);

/** The arrays that are shown, by name. There is room for one result under load. */
function columns() {
  const { values } = store.current.results;
  const unloaded = store.columns.unloaded.map(({ name }) => name);
  // Without loads, the value of a loss is its reserve.
  const ofLosses = store.current.results.lossMeasure ? ["loss"] : [];
  const loaded = [
    ...(store.colour === "loss" ? [] : [store.colour]),
    ...ofLosses,
    ...(values.utilisation?.some(Number.isFinite) ? ["worst_utilisation"] : []),
    "stress",
  ].find((name) => !unloaded.includes(name) && (name === "loss" || values[name]?.some(Number.isFinite)));
  return loaded ? [...unloaded, loaded] : unloaded;
}

/**
 * The rows are numbered through the members, and on through the scenarios.
 * @param {number} position
 */
const scenarioAt = (position) =>
  store.current.results.scenarios?.[position - store.current.model.members.length];

/** @param {number} position */
const idAt = (position) => scenarioAt(position)?.id ?? store.current.model.members[position].id;

function positions() {
  const { model, results } = store.current;
  const inputs = [store.current, sorting, search.value];
  if (inputs.every((input, at) => input === sorted.inputs[at])) return sorted.positions;
  const wanted = search.value.trim().toLowerCase();
  const { column, sign } = sorting;
  const all = [...Array(model.members.length + (results.scenarios?.length ?? 0)).keys()];
  const found = all.filter((position) => !wanted || idAt(position).toLowerCase().includes(wanted));
  const values = results.values[column] ?? results.values.redundancy ?? new Float64Array(0);
  // Values that differ by rounding alone keep the model's order, and rows without a value come last.
  const keys = Float32Array.from(all, (position) => {
    const rank = scenarioAt(position)?.rank ?? results.values.rank?.[position] ?? NaN;
    const value = column === "loss" ? -rank : (values[position] ?? NaN);
    if (column !== "loss" && isUnverified(results.values, column, position)) return 1;
    return Number.isNaN(value) ? sign * 1e30 : Math.abs(value) < 1e-9 ? 0 : value;
  });
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  found.sort(
    column === "member" ? (a, b) => sign * compare(idAt(a), idAt(b)) : (a, b) => sign * (keys[a] - keys[b]),
  );
  sorted = { inputs, positions: found };
  return found;
}

/** @param {number} position */
const choose = (position) =>
  scenarioAt(position) ? selectScenario(idAt(position)) : select({ type: "member", id: idAt(position) });

const placeOfSelection = () =>
  positions().findIndex((position) =>
    scenarioAt(position)
      ? idAt(position) === store.scenario
      : store.selection?.type === "member" && idAt(position) === store.selection.id,
  );

/** @param {KeyboardEvent} event */
function step(event) {
  const way = new Map([
    ["ArrowDown", 1],
    ["ArrowUp", -1],
  ]).get(event.key);
  const position = way && positions()[placeOfSelection() + way];
  if (position === undefined) return;
  event.preventDefault();
  choose(position);
}

/** @param {string} column */
function heading(column) {
  const isSorted = sorting.column === column;
  const measure = column === "loss" ? (store.current.results.lossMeasure ?? "") : column;
  const sort = () => {
    sorting = {
      column,
      sign: isSorted ? -sorting.sign : ["member", "redundancy", "reserve"].includes(column) ? 1 : -1,
    };
    update();
  };
  return button(
    titled(column === "loss" ? "after loss" : (described(column)?.heading ?? column), unitOfResult(measure)) +
      (isSorted ? (sorting.sign > 0 ? "↑" : "↓") : ""),
    sort,
    { className: "link", repeats: true, name: column, title: described(column)?.meaning ?? "" },
  );
}

/**
 * @param {number} position
 * @param {number} place
 * @param {string[]} names
 */
function line(position, place, names) {
  const { values, lossMeasure } = store.current.results;
  const id = idAt(position);
  const scenario = scenarioAt(position);
  const weakness = values.weakness?.[position] ?? 0;
  const alarm = scenario?.alarm ?? (values.consequence?.[position] || weakness);
  const text = (/** @type {string} */ name) => {
    if (name === "loss" && WORDS[alarm]) return WORDS[alarm];
    if (scenario) {
      const isOwn = name === (lossMeasure ? "loss" : "reserve") && scenario.value !== null;
      return isOwn ? inUnit(Number(scenario.value), described(name)?.unit) : "";
    }
    const value = values[name]?.[position];
    if (value === undefined) return "…";
    if (name === "reserve" && weakness === 2) return "critical";
    if (isUnverified(values, name, position)) return "unverified";
    return inUnit(value, described(name)?.unit);
  };
  const element = h("div", {
    className: `line ${ALARMS[alarm].name}${scenario ? " scenario" : ""}`,
    role: "option",
    ariaSelected: String(scenario ? id === store.scenario : selectedMembers().includes(id)),
    title: (scenario ? "scenario " : "") + id + TITLES[alarm],
  });
  element.onclick = (event) =>
    event.shiftKey && !store.readOnly && !scenario ? toggleMember(id) : choose(position);
  element.onpointerenter = () => update({ hover: scenario ? null : { type: "member", id } });
  element.style.top = `${place * ROW}px`;
  element.append(h("span", {}, id), ...names.map((name) => h("span", {}, text(name))));
  return element;
}

export function renderList() {
  const container = byId("members");
  container.hidden = store.tab !== "members";
  if (container.hidden) return;
  fill(container, [], () => [search, head, scroll]);
  scroll.onpointerleave = () => update({ hover: null });
  const names = columns();
  // The worst losses come first as soon as there are any, until the user sorts.
  const usual =
    store.current.results.hasLosses && ["loss", undefined].includes(names[store.columns.unloaded.length])
      ? BY_LOSS
      : BY_RESERVE;
  if (sorting === BY_LOSS || sorting === BY_RESERVE) sorting = usual;
  const all = positions();
  rows.style.height = `${all.length * ROW}px`;
  if (revealed !== store.selection) {
    revealed = store.selection;
    const top = placeOfSelection() * ROW;
    if (top >= 0)
      scroll.scrollTop = Math.min(top, Math.max(scroll.scrollTop, top + ROW - scroll.clientHeight));
  }
  const first = Math.floor(scroll.scrollTop / ROW);
  const count = Math.ceil(innerHeight / ROW);
  fill(head, [sorting, names.join(), store.shownUnits, store.current.results.lossMeasure], () =>
    ["member", ...names].map(heading),
  );
  fill(rows, [all, names.join(), first, count, store.selection, store.group, store.scenario], () =>
    all.slice(first, first + count).map((position, at) => line(position, first + at, names)),
  );
}
