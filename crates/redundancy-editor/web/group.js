// The controls for the members that are selected together.

import { addLoads, caseForLoads, edit, exchangeAll, steel } from "./actions.js";
import { asOptions, button, byId, checkbox, choice, h, row, suggesting, textField, toggle } from "./dom.js";
import { forceFields } from "./load-forms.js";
import { areDraftsValid } from "./numbers.js";
import { lostSelection, select, setLoadCase, store, update } from "./store.js";
import { perform } from "./sync.js";
import { actionButton, COLOURS } from "./verdict.js";

/**
 * Fields that give members, or a section in all its members, a profile or a grade.
 * @param {{members: string[]} | {section: string}} target
 * @param {import("./model.js").Section[]} sections Those that they have now.
 * @param {(key: "profile" | "grade") => unknown} clear What an emptied field does.
 */
export function steelFields(target, sections, clear = () => update({ refusals: store.refusals + 1 })) {
  const field = (
    /** @type {string} */ label,
    /** @type {"profile" | "grade"} */ key,
    /** @type {string[]} */ names,
  ) => {
    const present = new Set(sections.map((section) => section[key] ?? ""));
    const set = (/** @type {string} */ name) => (name ? perform(steel(target, { [key]: name })) : clear(key));
    return suggesting(textField(label, present.size === 1 ? [...present][0] : "", set), names);
  };
  return row(field("Profile", "profile", store.profiles), field("Grade", "grade", store.grades));
}

/** What the loss of the selected members comes to. */
export function lossOfSelection() {
  const { unsolved, afterLoss, lossSafety = "fail" } = store.ofMember ?? {};
  const text = afterLoss ?? unsolved;
  return lostSelection() && text && h("p", { className: COLOURS[lossSafety] }, text);
}

/** @param {string[]} ids */
export function ofGroup(ids) {
  const { model } = store.current;
  const members = ids.flatMap((id) => model.member(id) ?? []).filter((member) => member.kind);
  const names = new Set(members.map((member) => member.section ?? ""));
  const sections = [...names].map((name) => model.sections.get(name) ?? {});
  const saveScenario = (/** @type {string} */ name) => {
    if (model.scenarios.has(name)) return update({ message: `There is a scenario ${name} already.` });
    const scenarios = Object.fromEntries([[name, { members: ids }]]);
    return name && perform(edit(`Add scenario ${name}`, { op: "scenario", scenarios }));
  };
  const memberIds = members.map(({ id }) => id);
  const load = async () => {
    if (!areDraftsValid(byId("inspector")) || !(await perform(() => addLoads("member", memberIds)))) return;
    setLoadCase(caseForLoads());
    // The new loads would be gone from the structure without these members.
    update({ shows: "nothing", ofMember: null });
  };
  const shown = (/** @type {string} */ text, /** @type {string} */ shows) =>
    toggle(text, store.shows === shows, () => store.shows !== shows && update({ shows, ofMember: null }));
  const saved = [...model.scenarios].find(
    ([, one]) => one.members?.join() === ids.join() && !one.supports?.length && !one.load,
  );
  /** @type {[string, string][]} */
  const mixed = names.size === 1 ? [] : [["", "several"]];
  return [
    row(
      h("h2", { className: "fill" }, `${ids.length} members`),
      button("Close", () => select(null), { className: "link" }),
    ),
    h("p", { className: "soft" }, ids.slice(0, 12).join(", ") + (ids.length > 12 ? ", …" : "")),
    store.loadCase === null
      ? h("p", { className: "soft" }, "Choose a load case to see the structure without them.")
      : row(shown("The structure without them", "without"), shown("Keep the colours", "nothing")),
    lossOfSelection(),
    saved
      ? h("p", {}, `They are scenario ${saved[0]}.`)
      : row(textField("Save as scenario", "", saveScenario)),
    row(
      choice(
        "Section",
        [...mixed, ...asOptions(model.sections.keys())],
        mixed.length ? "" : [...names][0],
        (section) => perform(() => exchangeAll(memberIds, { section })),
      ),
      actionButton("Remove", edit(`Remove ${ids.length} members`, { op: "remove", members: ids })),
    ),
    steelFields({ members: memberIds }, sections),
    row(
      checkbox(
        "Restrained",
        memberIds.every((id) => model.member(id)?.restrained),
        (restrained) => perform(() => exchangeAll(memberIds, { restrained })),
      ),
    ),
    h("h3", {}, `A load on each, in case ${caseForLoads()}`),
    row(...forceFields("q"), button("Add load", load)),
  ];
}
