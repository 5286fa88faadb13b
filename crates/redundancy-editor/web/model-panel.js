// Sections and load cases, and new nodes and members by their numbers.

import { addMember, addNode, edit } from "./actions.js";
import { asOptions, button, byId, checkbox, choice, h, row, textField } from "./dom.js";
import { caseForm } from "./load-forms.js";
import { areDraftsValid, draftField, numberField } from "./numbers.js";
import { select, store, update } from "./store.js";
import { perform } from "./sync.js";

const IN_PLANE = ["E", "A", "Iz", "Wz", "Asy", "G", "density", "strength"];
const IN_SPACE = ["E", "G", "A", "Iy", "Iz", "J", "Wy", "Wz", "Wt", "Asy", "Asz", "density", "strength"];
const CURVES = ["a0", "a", "b", "c", "d", "aisc", "euler"];
const draft = { at: [0, 0, 0], ends: ["", ""] };

function sectionForm() {
  const { section: name, current } = store;
  const section = current.model.sections.get(name) ?? {};
  const named = (/** @type {string} */ key, /** @type {object} */ values) =>
    Object.fromEntries([[key, values]]);
  const set = (/** @type {string} */ key, /** @type {unknown} */ value) =>
    perform(
      edit(`Change section ${name}`, { op: "section", sections: named(name, { ...section, [key]: value }) }),
    );
  const { round = false, buckling_curve: curve = "c", ...numbers } = section;
  const field = (/** @type {string} */ key) =>
    numberField(key, /** @type {Record<string, number>} */ (numbers)[key], (value) => set(key, value));
  const copy = async (/** @type {string} */ other) =>
    other &&
    (await perform(
      edit(`Add section ${other}`, { op: "add", members: [], sections: named(other, section) }),
    )) &&
    update({ section: other });
  const keys = new Set([...(current.model.dimension === 2 ? IN_PLANE : IN_SPACE), ...Object.keys(numbers)]);
  return [
    h("h3", {}, "Sections"),
    row(
      choice("Section", asOptions(current.model.sections.keys()), name, (section) => update({ section })),
      textField("Copy as", "", copy),
    ),
    h("div", { className: "fields" }, ...[...keys].map(field)),
    row(
      choice("Buckling curve", asOptions(CURVES), curve, (value) => set("buckling_curve", value)),
      checkbox("Round", round, () => set("round", !round)),
    ),
  ];
}

async function makeNode() {
  if (!areDraftsValid(byId("panel"))) return;
  const id = store.current.model.freeId("n");
  if (await perform(addNode({ id, at: draft.at }))) select({ type: "node", id });
}

/** @param {string} kind */
function makeMember(kind) {
  const { model } = store.current;
  const missing = draft.ends.find((id) => !model.node(id));
  if (missing !== undefined) return update({ message: `There is no node "${missing}".` });
  return perform(
    addMember(
      kind,
      draft.ends.flatMap((id) => model.node(id) ?? []),
    ),
  );
}

export function modelPanel() {
  return [
    ...sectionForm(),
    ...caseForm(),
    h("h3", {}, "Add by numbers"),
    row(
      ...store.current.model.axes.map((axis, at) =>
        draftField(axis, draft.at[at], (value = 0) => (draft.at[at] = value)),
      ),
      button("Add node", makeNode),
    ),
    row(
      ...["From", "To"].map((label, end) =>
        textField(label, draft.ends[end], (id) => (draft.ends[end] = id)),
      ),
    ),
    row(...["bar", "beam"].map((kind) => button(`Add ${kind}`, () => makeMember(kind)))),
  ];
}
