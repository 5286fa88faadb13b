// The file's name, opening and saving, undo and the theme.

import { camera } from "./camera.js";
import { OF_LOSSES, colouring, withoutSelected } from "./colours.js";
import { button, byId, checkbox, fill, h } from "./dom.js";
import { showStart } from "./start.js";
import { store, update } from "./store.js";
import { changesDone, tell, stepThroughHistory } from "./sync.js";

/** @type {Record<string, [string, string]>} Each download's name, and the ending of its file. */
const DOWNLOADS = {
  model: ["Model (JSON)", ".json"],
  edits: ["Edits since opening (JSON)", ".edits.json"],
  csv: ["Results (CSV)", ".csv"],
  picture: ["Picture (SVG)", ".svg"],
};

/** @param {string} what */
async function download(what) {
  const { loadCase, colour, selection, status } = store;
  const without = withoutSelected() ? selection?.id : null;
  const losses = OF_LOSSES.includes(colour) && !without;
  const { quantity } = colouring();
  const { text } = await tell({
    do: "download",
    what,
    case: loadCase,
    losses,
    quantity,
    angles: camera.angles,
    without,
  });
  if (text === undefined) return;
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  h("a", { href, download: (status?.name.replace(/\.[^.]*$/, "") ?? "model") + DOWNLOADS[what][1] }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Applies the field that is being typed in, and says whether the model has taken its value. */
async function finishTyping() {
  const field = document.activeElement;
  if (!(field instanceof HTMLInputElement) || field.classList.contains("draft")) return true;
  const refusals = store.refusals;
  field.blur();
  if (!field.reportValidity()) return false;
  await changesDone();
  return store.refusals === refusals;
}

/** Overwrites the file that was opened, if it is one of ours, and otherwise downloads the model. */
export async function save() {
  if (!(await finishTyping())) return;
  await (store.status?.hasFile ? tell({ do: "save" }) : download("model"));
}

function downloads() {
  const options = Object.entries(DOWNLOADS).map(([value, [text]]) => h("option", { value }, text));
  const select = h(
    "select",
    { name: "Download", ariaLabel: "Download" },
    h("option", { value: "", hidden: true }, "Download"),
    ...options,
  );
  select.style.width = "100px";
  select.onchange = () => {
    download(select.value);
    select.value = "";
  };
  return select;
}

/** @param {import("./api.js").Status} status */
function editing({ name, unsaved, hasFile, undo, redo, fault, allowsMechanisms = false }) {
  const state = fault ? `Unsaved work cannot be kept: ${fault}` : unsaved ? "unsaved changes" : "";
  return [
    h("span", { className: `fill ${fault ? "bad" : "soft"}` }, state),
    checkbox("Allow mechanisms", allowsMechanisms, (allow) => tell({ do: "allow_mechanisms", allow })),
    button("Undo", () => stepThroughHistory("undo"), {
      disabled: !undo,
      title: `${undo ?? "Undo"} (Ctrl+Z)`,
    }),
    button("Redo", () => stepThroughHistory("redo"), {
      disabled: !redo,
      title: `${redo ?? "Redo"} (Ctrl+Y)`,
    }),
    button("Open…", showStart),
    hasFile && button("Save", save, { disabled: !unsaved, title: `Overwrite ${name} (Ctrl+S)` }),
    downloads(),
  ];
}

export function renderHeader() {
  const { status, isDark, readOnly } = store;
  document.title = status ? `${status.unsaved ? "• " : ""}${status.name} – redundancy` : "redundancy";
  fill(byId("header"), [JSON.stringify(status), isDark], () => [
    h("h1", {}, status?.name || "redundancy"),
    ...(status && !readOnly
      ? editing(status)
      : [h("span", { className: "fill soft" }, readOnly && "read-only")]),
    button(isDark ? "Light" : "Dark", () => update({ isDark: !isDark }), {
      name: "theme",
      title: "Change the theme",
    }),
  ]);
}
