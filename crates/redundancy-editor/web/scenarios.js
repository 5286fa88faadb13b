// The model's scenarios, and what edits have taken out of them.

import { edit } from "./actions.js";
import { button, h, row } from "./dom.js";
import { selectMembers, selectScenario, store } from "./store.js";
import { perform } from "./sync.js";

/** @param {string} name */
function scenarioRow(name) {
  const { model } = store.current;
  const { members: named = [], supports = [] } = model.scenarios.get(name) ?? {};
  const lost = named.map(String);
  const members = model.members.filter(
    ({ id, piece_of }) => lost.includes(id) || lost.includes(String(piece_of)),
  );
  const gone = model.goneFromScenario(name);
  const isEmpty = !members.length && !supports.some((node) => model.supports.has(String(node)));
  const removal = edit(`Remove scenario ${name}`, {
    op: "scenario",
    scenarios: Object.fromEntries([[name, null]]),
  });
  const note = `now without ${gone.join(", ")}${isEmpty ? ", so it is empty and is not saved" : ""}`;
  return row(
    h("span", { className: "fill" }, name, gone.length > 0 && h("div", { className: "near" }, note)),
    button("Show", () => selectScenario(name), { className: "link" }),
    button("Select its members", () => selectMembers(members.map(({ id }) => id)), { className: "link" }),
    button("Remove scenario", () => perform(removal), { className: "link" }),
  );
}

export function scenarioList() {
  const rows = [...store.current.model.scenarios.keys()].map(scenarioRow);
  return rows.length ? [h("h3", {}, "Scenarios"), ...rows] : [];
}
