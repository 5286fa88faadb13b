// What a design proposes, piece by piece. Once anything else has changed, it is out of date.

import { edit } from "./actions.js";
import { button, h, row, short } from "./dom.js";
import { Model } from "./model.js";
import { store } from "./store.js";
import { tell } from "./sync.js";
import { actionButton, COLOURS } from "./verdict.js";

/**
 * @typedef {object} Piece
 * @property {string} text
 * @property {string} note
 * @property {object[]} edits
 * @property {boolean} isMade
 */

const MOST_LISTED = 100;

/**
 * Whether two values from JSON are equal, whatever the order of their keys.
 * @type {(first: any, second: any) => boolean}
 */
const isSame = (first, second) =>
  first instanceof Object && second instanceof Object
    ? Object.keys({ ...first, ...second }).every((key) => isSame(first[key], second[key]))
    : first === second;

/** @param {import("./model.js").Member} member */
function isThere({ id, nodes }) {
  return store.current.model.member(String(id))?.nodes.join() === nodes.join();
}

/** The proposed bars that the model lacks. */
export function openBraces() {
  const added = store.status?.isDesignCurrent
    ? store.design.outcome?.edits?.find(({ op }) => op === "add")
    : null;
  return /** @type {import("./model.js").Member[]} */ (added?.members ?? []).filter(
    (member) => !isThere(member),
  );
}

/**
 * @param {any} proposed An edit.
 * @param {Model} before What the design has started from.
 * @returns {Piece[]}
 */
function piecesOf({ op, members = [], springs = [], nodes = [], sections = {} }, before) {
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
    const former = before.member(String(id));
    const old = before.sections.get(String(former?.section));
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
    const present = model.member(String(spring.id));
    return {
      text: `Resize ${spring.id}`,
      note: "",
      edits: [{ op, springs: [{ ...present, stiffness: spring.stiffness }] }],
      isMade: !present || isSame(present.stiffness, spring.stiffness),
    };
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
export function proposals({ verdict, failure, met, edits = [], before }) {
  const dismiss = button("Dismiss", () => tell({ do: "forget_design" }));
  if (failure || !verdict) return [h("p", { className: "bad" }, failure), row(dismiss)];
  if (!store.status?.isDesignCurrent) {
    const text =
      "This proposal is out of date, since the model or the losses have changed. Run the design again.";
    return [h("p", { className: "unverified" }, text), row(dismiss)];
  }
  const start = new Model(store.current.model.dimension, []).after(before ? [before] : []);
  const pieces = () => edits.flatMap((proposed) => piecesOf(proposed, start));
  const isOpen = (/** @type {Piece} */ piece) => !piece.isMade;
  const accepting = (/** @type {string} */ label, /** @type {Piece[]} */ chosen) =>
    chosen.some(isOpen) ? { ...edit(label, ...merged(chosen.filter(isOpen))), accepts: true } : null;
  const all = pieces();
  const offer = (/** @type {Piece} */ piece) => {
    const { text, note } = piece;
    const inItsTurn = () => accepting(text, [pieces()[all.indexOf(piece)]]);
    return row(
      h("span", { className: "fill" }, text, h("div", { className: "soft" }, note)),
      actionButton("Accept", edit(text, ...piece.edits), {}, inItsTurn),
    );
  };
  const open = all.filter(isOpen);
  const whole = accepting("Accept the design", open);
  const [outcome, ...notes] = verdict.verdict_notes;
  return [
    h("h3", { className: met ? "" : "bad" }, outcome),
    h("p", { className: COLOURS[verdict.verdict] }, verdict.verdict_line),
    row(
      whole &&
        actionButton(`Accept all ${open.length}`, whole, { className: "primary" }, () =>
          accepting(whole.label, pieces()),
        ),
      dismiss,
    ),
    ...open.slice(0, MOST_LISTED).map(offer),
    ...notes.map((line) => h("div", { className: "soft" }, line)),
  ];
}
