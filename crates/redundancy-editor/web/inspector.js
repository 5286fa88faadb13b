// The selected member or node: its numbers, and the controls that change it.

import { edit, exchange, moveNode, remove, setHinge, support } from "./actions.js";
import { modesOf } from "./colours.js";
import { asOptions, button, byId, checkbox, choice, h, inUnit, row, short, toggle } from "./dom.js";
import { fill } from "./fill.js";
import { lossOfSelection, ofGroup, steelFields } from "./group.js";
import { loadsOn } from "./load-forms.js";
import { isHinged } from "./model.js";
import { numberField, requiredField } from "./numbers.js";
import { select, store, update } from "./store.js";
import { perform } from "./sync.js";
import { displacementFactor, inUnitOf, unitOf, unitOfResult } from "./units.js";
import { actionButton } from "./verdict.js";

/** @typedef {import("./model.js").Member} Member */

/** @param {[string, string | undefined][]} entries Those without a text are left out. */
const facts = (entries) =>
  h("dl", {}, ...entries.flatMap(([name, text]) => (text ? [h("dt", {}, name), h("dd", {}, text)] : [])));

/** The picture may show another case, or the structure without a member. */
function caseOfFacts() {
  const name = store.current.results.case;
  return name !== undefined && h("div", { className: "soft" }, `With all members, in load case ${name}`);
}

/** The member on which the selected one depends most, and what is left without it. */
function backupOfSelection() {
  const { pair, backup: [position] = [] } = store.ofBackup ?? {};
  const piece = store.current.model.members[position];
  if (!pair?.backup || !piece) return null;
  const name = pair.backup.length > 40 ? `${pair.backup.slice(0, 40)}…` : pair.backup;
  return row(
    h("span", { className: "soft" }, "Backup"),
    button(name, () => select({ type: "member", id: piece.id }), { className: "link" }),
    pair.critical_pair
      ? h("strong", { className: "bad" }, "critical pair")
      : pair.nearly_critical_pair
        ? h("strong", { className: "near" }, "nearly critical pair")
        : h("span", {}, `second reserve ${pair.second_reserve?.toFixed(6)}`),
  );
}

/** @param {number} position */
function memberResults(position) {
  const { current, shows, mode, loadCase, ofMember, readOnly } = store;
  const { values } = current.results;
  const factsOf = (/** @type {import("./api.js").Column[]} */ columns) =>
    facts(
      columns.map(({ name, heading, unit }) => {
        const value = values[name]?.[position];
        if (unit === "flag") return [heading, value === 1 ? "yes" : undefined];
        return [
          heading,
          value === undefined || Number.isNaN(value)
            ? undefined
            : `${inUnit(value, unit)} ${unitOfResult(name)}`,
        ];
      }),
    );
  const show = (/** @type {string} */ what, at = 0) =>
    update({ shows: what, mode: at, ofMember: what === shows && at === mode ? ofMember : null });
  const modes = modesOf(current.results, position).map(({ name, place }, at) =>
    toggle(`${name} ${values.modes?.[place].toFixed(4)}`, shows === "column" && mode === at, () =>
      show("column", at),
    ),
  );
  const isLeftOut =
    readOnly && shows !== "nothing" && ofMember && !ofMember.unsolved && !Object.keys(ofMember.values).length;
  return [
    factsOf(store.columns.unloaded),
    backupOfSelection(),
    caseOfFacts(),
    factsOf(store.columns.loaded),
    row(h("span", { className: "soft" }, "Column of R"), ...modes),
    row(
      loadCase !== null && toggle("The structure without it", shows === "without", () => show("without")),
      toggle("Keep the colours", shows === "nothing", () => show("nothing")),
    ),
    lossOfSelection(),
    isLeftOut &&
      h(
        "p",
        { className: "soft" },
        "A file holds these only for a small model. `redundancy open` shows them for any.",
      ),
  ];
}

/** A length for one axis wins over the common one, so it is shown where a member has it. */
const BUCKLING_LENGTHS = /** @type {const} */ ([
  { key: "buckling_length", label: "Buckling length", isUsual: true },
  { key: "buckling_length_y", label: "about y", isUsual: false },
  { key: "buckling_length_z", label: "about z", isUsual: false },
  { key: "buckling_length_lt", label: "lateral-torsional", isUsual: true },
]);
/** @type {[string, string][]} */
const ACTS = [
  ["", "both ways"],
  ["tension", "tension"],
  ["compression", "compression"],
];

/** @param {Member} member */
function memberControls(member) {
  const { model } = store.current;
  const { id, stiffness, kind = "", section = "" } = member;
  const set = (/** @type {Partial<Member>} */ changes) => perform(() => exchange(id, () => changes));
  const scale = (/** @type {string} */ text, /** @type {number} */ factor) =>
    actionButton(text, edit(`Scale ${id} by ${factor}`, { op: "scale", members: [id], factor }), {
      repeats: true,
    });
  const sizes = row(
    scale("Twice as stiff", 2),
    scale("Half as stiff", 0.5),
    actionButton("Remove", remove({ type: "member", id })),
  );
  if (stiffness)
    return [
      row(
        ...model.directions.map((name) =>
          numberField(name, stiffness[name], (value = 0) =>
            perform(() => exchange(id, (now) => ({ stiffness: { ...now.stiffness, [name]: value } }))),
          ),
        ),
      ),
      sizes,
    ];
  return [
    row(
      choice("Kind", asOptions(["bar", "beam"]), kind, (kind) => set({ kind, acts: undefined })),
      choice("Section", asOptions(model.sections.keys()), section, (section) => set({ section })),
    ),
    steelFields({ members: [id] }, [model.sections.get(section) ?? {}]),
    row(
      kind === "bar" &&
        choice("Acts in", ACTS, member.acts ?? "", (acts) => set({ acts: acts || undefined })),
      checkbox("Restrained", !!member.restrained, (restrained) => set({ restrained })),
      ...BUCKLING_LENGTHS.filter(({ key, isUsual }) => key in member || isUsual).map(({ key, label }) =>
        inUnitOf(
          numberField(label, member[key], (length) => set({ [key]: length })),
          "length",
        ),
      ),
    ),
    row(
      ...member.nodes.map((node, end) =>
        checkbox(`Hinge at ${node}`, isHinged(member, end), (isOn) => perform(() => setHinge(id, end, isOn))),
      ),
    ),
    sizes,
    ...loadsOn({ type: "member", id }),
  ];
}

/** @param {string} id */
function ofMember(id) {
  const { model, results } = store.current;
  const position = model.memberIndex.get(id) ?? 0;
  const member = model.members[position];
  const weakness = results.values.weakness?.[position];
  const ends = member.nodes.map((node) =>
    button(node, () => select({ type: "node", id: node }), { className: "link" }),
  );
  const badge =
    !!weakness &&
    h(
      "strong",
      { className: weakness === 2 ? "bad" : "near" },
      weakness === 2 ? "critical" : "nearly critical",
    );
  return [
    row(
      h("h2", {}, id),
      h("span", { className: "soft" }, `${member.kind ?? "spring"} at`),
      ...ends,
      badge,
      ...closer(),
    ),
    ...memberResults(position),
    ...(store.readOnly ? [] : memberControls(member)),
  ];
}

/** @param {string} id */
function ofNode(id) {
  const { model, results } = store.current;
  const node = model.nodeIndex.get(id) ?? 0;
  const { at } = model.nodes[node];
  const fix = model.supports.get(id)?.fix ?? [];
  const { motion, reaction } = results.values;
  const vector = (
    /** @type {Float64Array | undefined} */ values,
    /** @type {number[]} */ parts,
    /** @type {string} */ amount,
    factor = 1,
  ) => {
    const numbers = parts.map((part) => short(factor * (values?.[6 * node + part] ?? NaN))).filter(Boolean);
    return numbers.length ? `${numbers.join(", ")} ${unitOf(amount)}` : undefined;
  };
  const [along, about] =
    model.dimension === 2
      ? [[0, 1], [5]]
      : [
          [0, 1, 2],
          [3, 4, 5],
        ];
  const lead = [
    row(h("h2", {}, `Node ${id}`), ...closer()),
    caseOfFacts(),
    facts([["moves", vector(motion, along, "displacement", displacementFactor())]]),
    facts([["reaction", vector(reaction, along, "force")]]),
    facts([["its moment", vector(reaction, about, "moment")]]),
  ];
  if (store.readOnly)
    return [
      ...lead,
      facts([
        ["at", at.slice(0, model.dimension).join(", ")],
        ["held", fix.join(", ")],
      ]),
    ];
  const hold = (/** @type {string} */ name, /** @type {boolean} */ isHeld) =>
    perform(() => {
      const others = store.current.model.supports.get(id)?.fix.filter((other) => other !== name) ?? [];
      return support(id, isHeld ? [...others, name] : others);
    });
  const place = (/** @type {number} */ axis, /** @type {number} */ value) =>
    perform(() => {
      const now = store.current.model.node(id);
      return now ? moveNode({ id, at: now.at.with(axis, value) }) : null;
    });
  return [
    ...lead,
    row(
      ...model.axes.map((axis, index) =>
        inUnitOf(
          requiredField(axis, at[index], (value) => place(index, value)),
          axis,
        ),
      ),
    ),
    row(
      h("span", { className: "soft" }, "Held"),
      ...model.directions.map((name) => checkbox(name, fix.includes(name), (isHeld) => hold(name, isHeld))),
    ),
    row(actionButton("Remove", remove({ type: "node", id }))),
    ...loadsOn({ type: "node", id }),
  ];
}

/** @param {string | null} name */
function ofScenario(name) {
  if (name === null) return [];
  const { members = [], supports = [], load } = store.current.model.scenarios.get(name) ?? {};
  return [
    row(h("h2", {}, name), h("span", { className: "soft" }, "scenario"), ...closer()),
    facts([["members", members.join(", ")]]),
    facts([["supports", supports.join(", ")]]),
    facts([["load case", load?.toString()]]),
    lossOfSelection(),
  ];
}

const closer = () => [
  h("span", { className: "fill" }),
  button("Close", () => select(null), { className: "link" }),
];

export function renderInspector() {
  const { selection, current, shows, mode, loadCase } = store;
  const inputs = [
    selection,
    current,
    shows,
    mode,
    loadCase,
    store.group,
    store.scenario,
    store.ofBackup,
    store.ofMember?.unsolved ?? store.ofMember?.afterLoss,
    store.readOnly && store.ofMember,
    store.refusals,
  ];
  // A design's proposal needs the room.
  byId("inspector").hidden = store.tab === "design" && !!store.design.outcome;
  fill(byId("inspector"), inputs, () =>
    !selection
      ? ofScenario(store.scenario)
      : selection.type === "node"
        ? ofNode(selection.id)
        : store.group.length
          ? ofGroup(store.group)
          : ofMember(selection.id),
  );
}
