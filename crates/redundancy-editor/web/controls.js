// What the picture shows, and from where.

import { camera, fit, VIEWS, zoomToSelection } from "./camera.js";
import { OF_LOSSES, loadedColourings, colouring, inWords } from "./colours.js";
import { button, byId, checkbox, choice, h, labelled, row, textField } from "./dom.js";
import { fill } from "./fill.js";
import { numberField, requiredField } from "./numbers.js";
import { currentView, FIGURES, select, setLoadCase, store, update } from "./store.js";
import { inUnitOf } from "./units.js";

const share = h("output");
const slider = h("input", {
  type: "range",
  min: "1",
  max: "100",
  value: "100",
  oninput: () => update({ weakest: Number(slider.value) }),
});

/** @param {string} colour */
function setColour(colour) {
  const [first] = store.current.model.cases.keys();
  if (
    store.loadCase === null &&
    first !== undefined &&
    [...loadedColourings(), ...FIGURES, ...OF_LOSSES].includes(colour)
  )
    setLoadCase(first);
  // The selected member's own colours would hide the choice, unless it is a result without that member.
  if (store.shows !== "without" || ![...loadedColourings(), ...FIGURES].includes(colour)) select(null);
  update({ colour });
}

function colourChoice() {
  const { readOnly, loadCase, current, colour } = store;
  const hasLoads = readOnly ? loadCase !== null : current.model.cases.size > 0;
  const names = [
    "redundancy",
    "reserve",
    ...(hasLoads ? [...loadedColourings(), ...FIGURES] : []),
    ...(readOnly && !current.results.hasLosses ? [] : hasLoads ? OF_LOSSES : ["loss"]),
  ];
  return choice(
    "Colour",
    names.map((name) => [name, name === "loss" ? "consequence of loss" : inWords(name)]),
    colour,
    setColour,
  );
}

/** A read-only file may hold the envelope of several cases, and each loss in its own worst one. */
const loadsShown = () => colouring().loads || `load case ${store.loadCase}`;

function caseChoice() {
  const { readOnly, loadCase, current } = store;
  if (readOnly) return loadCase !== null && h("span", { className: "soft" }, `For ${loadsShown()}`);
  const names = [...current.model.cases.keys()];
  const set = (/** @type {string} */ at) => {
    setLoadCase(names[Number(at)] ?? null);
    if (store.loadCase === null && [...loadedColourings(), ...FIGURES, "envelope"].includes(store.colour))
      update({ colour: "redundancy" });
  };
  /** @type {[string, string][]} */
  const options = [
    ["-1", "none"],
    ...names.map((name, at) => /** @type {[string, string]} */ ([String(at), name])),
  ];
  return (
    names.length > 0 &&
    choice("Load case", options, String(loadCase === null ? -1 : names.indexOf(loadCase)), set)
  );
}

let isMenuOpen = false;

/** Further cases, the impact and the rule for loads. They hold for every loss that is shown. */
function lossMenu() {
  const { loadCase, current } = store;
  const { moreCases, impact, keepLoads, only, maxDeflection } = currentView();
  const set = (/** @type {string} */ name, /** @type {boolean} */ isOn) =>
    update({ moreCases: isOn ? [...moreCases, name] : moreCases.filter((other) => other !== name) });
  const others = [...current.model.cases].filter(([name, one]) => name !== loadCase && !one.refused);
  const setImpact = (/** @type {number} */ value) =>
    update(
      value >= 1 && value <= 100
        ? { impact: value, message: "" }
        : { message: "The impact is from 1 to 100.", refusals: store.refusals + 1 },
    );
  const setLimit = (/** @type {number | undefined} */ length) =>
    update(
      length === undefined || length > 0
        ? { maxDeflection: length ?? null, message: "" }
        : { message: "The largest deflection is above 0.", refusals: store.refusals + 1 },
    );
  const setOnly = (/** @type {string} */ text) =>
    update({
      only: current.model.member(text)
        ? [text]
        : text
            .split(",")
            .map((name) => name.trim())
            .filter(Boolean),
    });
  const summary = `Losses: ${only.length ? "some members, " : ""}${moreCases.length ? `${moreCases.length + 1} cases, ` : ""}impact ${impact}`;
  const menu = h(
    "details",
    { open: isMenuOpen, ontoggle: () => (isMenuOpen = menu.open) },
    h("summary", {}, summary + (keepLoads ? "" : ", loads dropped")),
    h(
      "div",
      { className: "menu" },
      requiredField("Impact", impact, setImpact),
      checkbox("A lost member's loads stay", keepLoads, (isOn) => update({ keepLoads: isOn })),
      textField("Only members", only.join(", "), setOnly),
      inUnitOf(numberField("Largest deflection", maxDeflection ?? undefined, setLimit), "length"),
      others.length > 0 && h("div", { className: "soft" }, "Also under"),
      ...others.map(([name]) => checkbox(name, moreCases.includes(name), (isOn) => set(name, isOn))),
    ),
  );
  return menu;
}

document.addEventListener("pointerdown", ({ target }) => {
  const menu = byId("controls").querySelector("details");
  if (menu && target instanceof Node && !menu.contains(target)) menu.open = false;
});

/** @param {string} name */
function viewButton(name) {
  return button(name, () => {
    camera.angles = VIEWS[name];
    fit(store.current.model);
  });
}

export function renderControls() {
  const { colour, loadCase, current, weakest, readOnly } = store;
  const { cases, dimension } = current.model;
  share.value = weakest === 100 ? "all" : `${weakest} %`;
  fill(
    byId("controls"),
    [
      colour,
      loadCase,
      cases,
      dimension,
      readOnly && current,
      readOnly && loadsShown(),
      JSON.stringify(currentView()),
      store.refusals,
    ],
    () => [
      colourChoice(),
      caseChoice(),
      loadCase !== null && !readOnly && lossMenu(),
      loadCase !== null && checkbox("Arrows", store.drawsLoads, (drawsLoads) => update({ drawsLoads })),
      row(labelled("Weakest", slider), share),
      h("span", { className: "fill" }),
      row(
        ...(dimension === 3 ? Object.keys(VIEWS).map(viewButton) : []),
        button("Fit", () => fit(store.current.model), { title: "Fit (F)" }),
        button("Selection", zoomToSelection, { title: "Zoom to the selection (Z)" }),
      ),
    ],
  );
}
