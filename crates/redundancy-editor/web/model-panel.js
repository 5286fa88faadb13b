// Sections and load cases, and new nodes and members by their numbers.

import { addMember, addNode, edit, nameUnits, steel } from "./actions.js";
import { asOptions, button, byId, checkbox, choice, h, row, textField } from "./dom.js";
import { steelFields } from "./group.js";
import { caseForm } from "./load-forms.js";
import { areDraftsValid, draftField, numberField } from "./numbers.js";
import { scenarioList } from "./scenarios.js";
import { select, store, update } from "./store.js";
import { perform } from "./sync.js";
import { inUnitOf } from "./units.js";

const IN_PLANE = ["E", "A", "Iz", "Wz", "Avy", "Asy", "Iy", "J", "G", "density", "strength"];
const IN_SPACE = [
  "E",
  "G",
  "A",
  "Iy",
  "Iz",
  "J",
  "Wy",
  "Wz",
  "Wt",
  "Avy",
  "Avz",
  "Asy",
  "Asz",
  "density",
  "strength",
];
const CURVES = ["a0", "a", "b", "c", "d", "aisc", "euler"];
const LENGTHS = ["m", "cm", "mm", "ft", "in"];
const FORCES = ["N", "kN", "MN", "lbf", "kip", "kgf", "tf"];
const draft = { at: [0, 0, 0], ends: ["", ""] };

function unitsForm() {
  const { units } = store.current.model;
  const set = (/** @type {"length" | "force"} */ key, /** @type {string} */ name) =>
    perform(() =>
      nameUnits(name ? { length: "m", force: "kN", ...store.current.model.units, [key]: name } : null),
    );
  const field = (
    /** @type {string} */ label,
    /** @type {"length" | "force"} */ key,
    /** @type {string[]} */ names,
  ) => choice(label, [["", "not named"], ...asOptions(names)], units?.[key] ?? "", (name) => set(key, name));
  return [
    h("h3", {}, "Units"),
    row(field("Length", "length", LENGTHS), field("Force", "force", FORCES)),
    h(
      "p",
      { className: "soft" },
      "They say what the model's numbers are in, and convert none of them but the gravity of self-weight.",
    ),
  ];
}

function sectionForm() {
  const { section: name, current } = store;
  const section = current.model.sections.get(name) ?? {};
  const named = (/** @type {string} */ key, /** @type {object} */ values) =>
    Object.fromEntries([[key, values]]);
  const inModel = () => store.current.model.sections.get(name) ?? {};
  const change = (/** @type {() => object} */ changes) =>
    perform(() =>
      edit(`Change section ${name}`, {
        op: "section",
        sections: named(name, { ...inModel(), ...changes() }),
      }),
    );
  const set = (/** @type {string} */ key, /** @type {unknown} */ value) => change(() => ({ [key]: value }));
  const { round = false, buckling_curve: curve = "c", turned = false } = section;
  const numbers = Object.fromEntries(
    Object.entries(section).filter(([, value]) => typeof value === "number"),
  );
  // Without its name, the section keeps the values that the name stood for.
  const clear = (/** @type {string} */ key) =>
    change(() => ({ [key]: undefined, turned: !!inModel().turned && key === "grade" }));
  // A profile's values have more digits than a field can show. Only a field that is changed is stored.
  const field = (/** @type {string} */ key) => {
    const value = /** @type {Record<string, number | undefined>} */ (numbers)[key];
    const shown = value && section.profile ? Number(value.toPrecision(4)) : value;
    return inUnitOf(
      numberField(key, shown, (given) => set(key, given)),
      key,
    );
  };
  const copy = async (/** @type {string} */ other) =>
    other &&
    (await perform(() =>
      edit(`Add section ${other}`, { op: "add", members: [], sections: named(other, inModel()) }),
    )) &&
    update({ section: other });
  const keys = new Set([...(current.model.dimension === 2 ? IN_PLANE : IN_SPACE), ...Object.keys(numbers)]);
  return [
    h("h3", {}, "Sections"),
    row(
      choice("Section", asOptions(current.model.sections.keys()), name, (section) => update({ section })),
      textField("Copy as", "", copy),
    ),
    steelFields({ section: name }, [section], clear),
    h("div", { className: "fields" }, ...[...keys].map(field)),
    row(
      choice("Buckling curve", asOptions(CURVES), curve, (value) => set("buckling_curve", value)),
      checkbox("Round", round, (isOn) => set("round", isOn)),
      !!section.profile &&
        checkbox("Turned by 90°", turned, (isOn) => perform(steel({ section: name }, { turned: isOn }))),
    ),
  ];
}

function makeNode() {
  if (!areDraftsValid(byId("panel"))) return;
  const node = { id: "", at: [...draft.at] };
  const adding = () => addNode(Object.assign(node, { id: store.current.model.freeId("n") }));
  perform(adding, () => select({ type: "node", id: node.id }));
}

/** @param {string} kind */
function makeMember(kind) {
  const ends = [...draft.ends];
  perform(() => {
    const { model } = store.current;
    const missing = ends.find((id) => !model.node(id));
    if (missing === undefined)
      return addMember(
        kind,
        ends.flatMap((id) => model.node(id) ?? []),
      );
    update({ message: `There is no node "${missing}".` });
    return null;
  });
}

export function modelPanel() {
  return [
    ...sectionForm(),
    ...caseForm(),
    ...scenarioList(),
    ...unitsForm(),
    h("h3", {}, "Title of the report"),
    row(
      textField("Project", store.project ?? "", (text) => update({ project: text || null })),
      textField("Author", store.author ?? "", (text) => update({ author: text || null })),
    ),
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
