// What the picture shows, and from where.

import { camera, fit, VIEWS } from "./camera.js";
import { OF_LOSSES, UNDER_LOAD, colouring, inWords } from "./colours.js";
import { button, byId, choice, fill, h, labelled, row } from "./dom.js";
import { select, setLoadCase, store, update } from "./store.js";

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
  if (store.loadCase === null && first !== undefined && [...UNDER_LOAD, ...OF_LOSSES].includes(colour))
    setLoadCase(first);
  // The selected member's own colours would hide the choice.
  select(null);
  update({ colour });
}

function colourChoice() {
  const { readOnly, loadCase, current, colour } = store;
  const hasLoads = readOnly ? loadCase !== null : current.model.cases.size > 0;
  const names = [
    "redundancy",
    "reserve",
    ...(hasLoads ? UNDER_LOAD : []),
    ...(readOnly && !current.results.lossVerdict ? [] : hasLoads ? OF_LOSSES : ["loss"]),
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
    if (store.loadCase === null && [...UNDER_LOAD, "envelope"].includes(store.colour))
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
    [colour, loadCase, cases, dimension, readOnly && current, readOnly && loadsShown()],
    () => [
      colourChoice(),
      caseChoice(),
      row(labelled("Weakest", slider), share),
      h("span", { className: "fill" }),
      row(
        ...(dimension === 3 ? Object.keys(VIEWS).map(viewButton) : []),
        button("Fit", () => fit(store.current.model), { title: "Fit (F)" }),
      ),
    ],
  );
}
