// Puts the page together.

import { embedded } from "./api.js";
import { followStage } from "./camera.js";
import { renderControls } from "./controls.js";
import { designKind, designPanel, showProgress } from "./design-panel.js";
import { button, byId } from "./dom.js";
import { fill, listenToControls } from "./fill.js";
import { renderHeader } from "./header.js";
import { renderInspector } from "./inspector.js";
import { listenToKeys } from "./keys.js";
import { renderLegend } from "./legend.js";
import { renderList } from "./list.js";
import { modelPanel } from "./model-panel.js";
import { listenToPointer } from "./pointer.js";
import { drawScene } from "./scene.js";
import { listenToFiles, offerStart, renderStart } from "./start.js";
import { assessment, select, setLoadCase, store, update, watch } from "./store.js";
import { begin, catchUp, whileBusy } from "./sync.js";
import { renderTools } from "./tools.js";
import { renderVerdict, warningsPanel } from "./verdict.js";

/** @type {Record<string, () => import("./dom.js").Child[]>} */
const PANELS = {
  members: () => [],
  warnings: warningsPanel,
  ...(store.readOnly ? {} : { design: designPanel, model: modelPanel }),
};

function renderPanel() {
  const { tab, current, design, section, refusals } = store;
  const count = current.results.warnings?.length;
  const tabButton = (/** @type {string} */ name) => {
    const text = name[0].toUpperCase() + name.slice(1) + (name === "warnings" && count ? ` (${count})` : "");
    return button(text, () => update({ tab: name }), {
      name,
      role: "tab",
      ariaSelected: String(name === tab),
    });
  };
  fill(byId("tabs"), [tab, count], () => Object.keys(PANELS).map(tabButton));
  byId("panel").hidden = tab === "members";
  fill(
    byId("panel"),
    [
      tab,
      tab === "warnings" ? current : current.model,
      design,
      designKind(),
      section,
      JSON.stringify(assessment()),
      store.status?.isDesignCurrent,
      refusals,
    ],
    PANELS[tab],
  );
  showProgress();
}

function applyTheme() {
  document.documentElement.dataset.theme = store.isDark ? "dark" : "light";
}

async function start() {
  await begin();
  if (!store.readOnly) await offerStart();
  if (typeof embedded?.lost === "string") select({ type: "member", id: embedded.lost });
}

const views = [
  renderHeader,
  renderVerdict,
  renderTools,
  renderControls,
  renderPanel,
  renderInspector,
  renderList,
  renderStart,
];
// The panels first, since they decide how much room the picture has.
watch(applyTheme, catchUp, ...views, drawScene, renderLegend);
for (const view of [applyTheme, ...views]) view();
new ResizeObserver(followStage).observe(byId("stage"));
listenToControls();
listenToPointer();
listenToKeys();
if (!store.readOnly) listenToFiles();
setLoadCase(store.loadCase);
whileBusy(start());
