// Runs the designs, and offers what they propose piece by piece.

import { edit } from "./actions.js";
import {
  asOptions,
  button,
  byId,
  checkbox,
  choice,
  h,
  labelled,
  row,
  short,
  textField,
  toggle,
} from "./dom.js";
import { areDraftsValid, draftField } from "./numbers.js";
import { currentView, store, update } from "./store.js";
import { tell } from "./sync.js";
import { actionButton } from "./verdict.js";

/**
 * @typedef {object} Piece
 * @property {string} text
 * @property {string} note
 * @property {object[]} edits
 * @property {boolean} isMade
 */

const MOST_LISTED = 100;
const NAMES = { strengthen: "Strengthen", brace: "Braces", size: "Sizes", shape: "Shapes" };
const ABOUT = {
  strengthen: "Little more steel, so that no loss overloads the structure.",
  brace: "The fewest new bars that leave no member critical, or a number of bars that help most.",
  size: "Sizes that give every mode the same redundancy, or meet a target.",
  shape: "Moves the free nodes to the same end.",
};

const form = {
  kind: "brace",
  section: /** @type {string | undefined} */ (undefined),
  maxLength: /** @type {number | undefined} */ (undefined),
  count: /** @type {number | undefined} */ (undefined),
  reach: /** @type {number | undefined} */ (undefined),
  range: [0.1, 10],
  bySection: false,
  target: /** @type {string | undefined} */ (undefined),
  candidates: /** @type {string | undefined} */ (undefined),
  groups: /** @type {string | undefined} */ (undefined),
  keep: /** @type {string[]} */ ([]),
};

/** @param {"target" | "candidates" | "groups"} key The field of the form that takes the file's text. */
function filePicker(key) {
  const picker = h("input", {
    type: "file",
    accept: ".csv,.txt",
    onchange: async () => (form[key] = await picker.files?.[0]?.text()),
  });
  return picker;
}

const pickers = {
  target: filePicker("target"),
  candidates: filePicker("candidates"),
  groups: filePicker("groups"),
};
const bar = h("progress", { max: 1 });
const phase = h("p", { className: "soft" });

/** The form's kind, which the panel depends on. */
export const designKind = () => form.kind;

/** @param {import("./model.js").Member} member */
function isThere({ id, nodes }) {
  return store.current.model.member(String(id))?.nodes.join() === nodes.join();
}

/** The proposed bars that the model lacks. */
export function openBraces() {
  const added = store.design.outcome?.edits?.find(({ op }) => op === "add");
  return /** @type {import("./model.js").Member[]} */ (added?.members ?? []).filter(
    (member) => !isThere(member),
  );
}

/**
 * @param {any} proposed An edit.
 * @returns {Piece[]}
 */
function piecesOf({ op, members = [], springs = [], nodes = [], sections = {} }) {
  const { model } = store.current;
  const sectionOf = (/** @type {string} */ name) =>
    Object.hasOwn(sections, name) ? Object.fromEntries([[name, sections[name]]]) : undefined;
  const ofBar = (/** @type {any} */ member, /** @type {number} */ at) => {
    const { cures = [], helps = "" } = store.design.outcome?.braces?.[at] ?? {};
    const note = cures.length
      ? `cures ${cures.slice(0, 5).join(", ")}${cures.length > 5 ? ` and ${cures.length - 5} more` : ""}`
      : helps
        ? `helps ${helps}`
        : "";
    return {
      text: `Bar from ${member.nodes.join(" to ")}`,
      note,
      edits: [{ op, members: [member], sections: sectionOf(member.section) }],
      isMade: isThere(member),
    };
  };
  // Only what the design has changed is taken, so that edits made since stay.
  const ofMember = (/** @type {any} */ { id, section, y_axis }) => {
    const present = /** @type {any} */ (model.member(String(id)));
    const own = Object.hasOwn(sections, section) ? sections[section] : undefined;
    const edits = [
      {
        op,
        members: [{ ...present, ...(own ? { section } : { y_axis }) }],
        sections: sectionOf(section),
      },
    ];
    const old = model.sections.get(present?.section);
    const factor = `× ${short(Number(own?.A) / Number(old?.A))}`;
    const note = !own ? "" : own.profile ? `from ${old?.profile} to ${own.profile}, area ${factor}` : factor;
    return {
      text: own ? `Resize ${id}` : `Keep the axes of ${id}`,
      note,
      edits,
      isMade: !present || (own ? present.section === section : !!present.y_axis),
    };
  };
  const ofSpring = (/** @type {any} */ spring) => {
    const isMade =
      JSON.stringify(model.member(String(spring.id))?.stiffness ?? spring.stiffness) ===
      JSON.stringify(spring.stiffness);
    return { text: `Resize ${spring.id}`, note: "", edits: [{ op, springs: [spring] }], isMade };
  };
  const ofNode = (/** @type {import("./model.js").Joint} */ node) => {
    const isMade = node.at.every((part, axis) => part === (model.node(String(node.id))?.at[axis] ?? part));
    return {
      text: `Move node ${node.id}`,
      note: `to ${node.at.map(short).join(", ")}`,
      edits: [{ op, nodes: [node] }],
      isMade,
    };
  };
  return [...members.map(op === "add" ? ofBar : ofMember), ...springs.map(ofSpring), ...nodes.map(ofNode)];
}

/**
 * The pieces as one edit for each operation, which the server makes in one update.
 * @param {Piece[]} pieces
 */
function merged(pieces) {
  /** @type {any[]} */
  const edits = pieces.flatMap((piece) => piece.edits);
  return [...new Set(edits.map(({ op }) => op))].map((op) => {
    const own = edits.filter((one) => one.op === op);
    const lists = ["members", "springs", "nodes"]
      .map((key) => [key, own.flatMap((one) => one[key] ?? [])])
      .filter(([, list]) => list.length);
    return {
      op,
      ...Object.fromEntries(lists),
      sections: Object.fromEntries(own.flatMap((one) => Object.entries(one.sections ?? {}))),
    };
  });
}

/** @param {import("./api.js").Outcome} outcome */
function proposals({ verdict = [], failure, met, edits = [] }) {
  const open = edits.flatMap(piecesOf).filter((piece) => !piece.isMade);
  const offer = (/** @type {Piece} */ piece) =>
    row(
      h("span", { className: "fill" }, piece.text, h("div", { className: "soft" }, piece.note)),
      actionButton("Accept", edit(piece.text, ...piece.edits)),
    );
  const [headline, ...details] = verdict;
  return [
    failure && h("p", { className: "bad" }, failure),
    headline && h("h3", { className: met ? "" : "bad" }, headline),
    row(
      open.length > 0 &&
        actionButton(`Accept all ${open.length}`, edit("Accept the design", ...merged(open)), {
          className: "primary",
        }),
      button("Dismiss", () => tell({ do: "forget_design" })),
    ),
    ...details.map((line) => h("div", { className: "soft" }, line)),
    ...open.slice(0, MOST_LISTED).map(offer),
  ];
}

/**
 * The ids in a list with commas. An id may hold a comma itself.
 * @param {string} text
 */
function nodeList(text) {
  if (store.current.model.node(text)) return [text];
  return text
    .split(",")
    .map((id) => id.trim())
    .filter(Boolean);
}

function settings() {
  const optional = (
    /** @type {string} */ label,
    /** @type {"maxLength" | "count" | "reach"} */ key,
    placeholder = "auto",
  ) => draftField(label, form[key], (value) => (form[key] = value), placeholder);
  if (form.kind === "brace") {
    const names = [
      .../** @type {[string, string][]} */ ([["", "auto"]]),
      ...asOptions(store.current.model.sections.keys()),
    ];
    return row(
      optional("Longest", "maxLength"),
      optional("Count", "count", "fewest"),
      choice("Section", names, form.section ?? "", (name) => (form.section = name || undefined)),
      labelled("Candidates (CSV)", pickers.candidates),
    );
  }
  const groups = [
    checkbox("One size for each section", form.bySection, (isOn) => (form.bySection = isOn)),
    labelled("Groups (CSV)", pickers.groups),
  ];
  if (form.kind === "strengthen") return row(...groups);
  const target = labelled("Target (CSV)", pickers.target);
  if (form.kind === "shape") {
    const keep = textField("Nodes that stay", form.keep.join(", "), (text) => (form.keep = nodeList(text)));
    return row(optional("Reach", "reach"), keep, target);
  }
  const range = ["Factor from", "to"].map((label, at) =>
    draftField(label, form.range[at], (value = 1) => (form.range[at] = value)),
  );
  return row(...range, ...groups, target);
}

function loadsOfDesign() {
  const { case: first, moreCases, impact, keepLoads } = currentView();
  if (first === null) return "No load case is chosen above the picture.";
  return `It is for the losses under ${[first, ...moreCases].join(", ")}, with an impact of ${impact}${keepLoads ? " and the loads kept" : ""}.`;
}

export function showProgress() {
  phase.textContent = store.progress.phase;
  if (store.progress.share > 0) bar.value = store.progress.share;
  else bar.removeAttribute("value");
}

export function designPanel() {
  const { running, outcome } = store.design;
  const choose = (/** @type {string} */ kind) => {
    form.kind = kind;
    update();
  };
  return [
    row(...Object.entries(NAMES).map(([kind, name]) => toggle(name, form.kind === kind, () => choose(kind)))),
    h("p", { className: "soft" }, ABOUT[/** @type {keyof typeof ABOUT} */ (form.kind)]),
    ["strengthen", "brace"].includes(form.kind) && h("p", { className: "soft" }, loadsOfDesign()),
    settings(),
    running
      ? row(
          bar,
          button("Stop", () => tell({ do: "stop_design" })),
        )
      : row(
          button(
            "Run",
            () => areDraftsValid(byId("panel")) && tell({ do: "design", ...form, view: currentView() }),
            {
              className: outcome ? "" : "primary",
            },
          ),
        ),
    running && phase,
    ...(outcome ? proposals(outcome) : []),
  ];
}
