// Saving and downloading. The server is told no path: the browser itself writes any new file.

import { camera } from "./camera.js";
import { colouring, withoutSelected } from "./colours.js";
import { h } from "./dom.js";
import { currentView, selectedMembers, store, update } from "./store.js";
import { changesDone, tell } from "./sync.js";

/** @type {Record<string, [string, string]>} Each download's name, and the ending of its file. */
export const DOWNLOADS = {
  model: ["Model (JSON)", ".json"],
  edits: ["Edits since opening (JSON)", ".edits.json"],
  csv: ["Results (CSV)", ".csv"],
  picture: ["Picture (SVG)", ".svg"],
  report: ["Report (HTML)", ".report.html"],
};

/** @type {{handle: FileSystemFileHandle, text: string, openedAt: number} | null} The file of Save As, and what it was given. */
let chosen = null;

/** Whether saving has a file to overwrite. */
export const hasFile = () =>
  !!store.status?.hasFile || (!!chosen && chosen.openedAt === store.status?.openedAt);

const fileName = (/** @type {string} */ what) =>
  (store.status?.name.replace(/\.[^.]*$/, "") ?? "model") + DOWNLOADS[what][1];

/** @param {string} what */
export async function download(what, name = fileName(what)) {
  const without = withoutSelected() ? selectedMembers() : [];
  const view = currentView();
  const { text } = await tell({
    do: "download",
    what,
    ...view,
    losses: view.losses && !without.length,
    quantity: colouring().quantity,
    angles: camera.angles,
    without,
  });
  if (text === undefined) return;
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  h("a", { href, download: name }).click();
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

/** @param {FileSystemFileHandle} handle */
async function writeTo(handle) {
  const { text, revision } = await tell({ do: "download", what: "model" });
  if (text === undefined) return;
  // The file changes only when the stream is closed.
  const stream = await handle.createWritable();
  await stream.write(text);
  await stream.close();
  chosen = { handle, text, openedAt: store.status?.openedAt ?? 0 };
  await tell({ do: "saved_as", name: handle.name, revision });
}

/** @param {() => Promise<unknown>} saving */
async function reportingFailure(saving) {
  try {
    await saving();
  } catch (error) {
    const isCancelled = error instanceof DOMException && error.name === "AbortError";
    if (!isCancelled)
      update({ message: `The model was not saved: ${error instanceof Error ? error.message : error}` });
  }
}

/** @type {() => ((options: object) => Promise<FileSystemFileHandle>) | undefined} Not every browser has one. */
const filePicker = () => Reflect.get(window, "showSaveFilePicker")?.bind(window);

export async function saveAs() {
  if (!(await finishTyping())) return;
  const pick = filePicker();
  if (!pick) {
    const name = prompt("This browser saves the model as a download, under the name", fileName("model"));
    return name ? download("model", name) : undefined;
  }
  const types = [{ description: "Model", accept: { "application/json": [".json"] } }];
  await reportingFailure(async () => {
    const handle = await pick({ suggestedName: fileName("model"), types });
    if (!/\.json$/i.test(handle.name)) throw new Error("its name must end in .json.");
    await writeTo(handle);
  });
}

/** Overwrites the model's own file, or else asks for one. */
export async function save() {
  if (!hasFile() && filePicker()) return saveAs();
  if (!(await finishTyping())) return;
  if (store.status?.hasFile) return tell({ do: "save" });
  if (!chosen || !hasFile()) return download("model");
  const { handle, text } = chosen;
  await reportingFailure(async () => {
    if ((await (await handle.getFile()).text()) !== text)
      throw new Error("something else has changed the file. Save it under another name.");
    await writeTo(handle);
  });
}
