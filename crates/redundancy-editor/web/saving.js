// Saving and downloading. The server is told no path: the browser itself writes any new file.

import { ask } from "./api.js";
import { camera } from "./camera.js";
import { colouring, withoutSelected } from "./colours.js";
import { h } from "./dom.js";
import { assessment, lostSelection, showsLosses, store, update } from "./store.js";
import { changesDone, tell, whileBusy } from "./sync.js";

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

/** @type {{text: string, revision: number} | null} The model's text, while that waits for a file. */
let prepared = null;

/** Whether saving has a file to overwrite. Another tab may have saved the model elsewhere since. */
export function hasFile() {
  const { status } = store;
  return (
    !!status &&
    (!!status.hasFile || (chosen?.openedAt === status.openedAt && chosen.handle.name === status.name))
  );
}

const fileName = (/** @type {string} */ what) =>
  (store.status?.name.replace(/\.[^.]*$/, "") ?? "model") + DOWNLOADS[what][1];

/** @type {(text: string, name: string) => void} */
function offer(text, name) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {string} what */
export async function download(what, name = fileName(what)) {
  if (what === "picture" && colouring().label.startsWith("R:"))
    return update({ message: "A column of R has no picture to download. Choose Keep the colours first." });
  // A collapse leaves no picture, and its table is its own row.
  const isShown = what === "csv" || !!withoutSelected();
  const { text, revision } = await tell({
    do: "download",
    what,
    ...assessment(),
    losses: showsLosses(),
    quantity: colouring().quantity,
    angles: camera.angles,
    without: (isShown && lostSelection()) || {},
  });
  if (text === undefined) return;
  // Work that follows is then offered with that file.
  if (what === "model") await whileBusy(ask({ do: "downloaded", name, revision }));
  offer(text, name);
}

/** Applies the field that is being typed in, and says whether the model has taken all that was asked. */
async function finishTyping() {
  const field = document.activeElement;
  const refusals = store.refusals;
  if (field instanceof HTMLInputElement && !field.classList.contains("draft")) {
    field.blur();
    if (!field.reportValidity()) return false;
  }
  await changesDone();
  return store.refusals === refusals;
}

export const saveReport = async () => (await finishTyping()) && download("report");

async function modelText() {
  const { text, revision = -1 } = await tell({ do: "download", what: "model" });
  return text === undefined ? null : { text, revision };
}

/**
 * @param {FileSystemFileHandle} handle
 * @param {{text: string, revision: number}} model
 * @returns {Promise<string>} What the user must know besides, if anything.
 */
async function writeTo(handle, { text, revision }) {
  // The file changes only when the stream is closed.
  const stream = await handle.createWritable();
  await stream.write(text);
  await stream.close();
  const { error, status } = await tell({ do: "saved_as", name: handle.name, revision });
  chosen = { handle, text, openedAt: status?.openedAt ?? chosen?.openedAt ?? -1 };
  return error ? `${handle.name} holds the model as it was when you chose to save it. But: ${error}` : "";
}

const reasonOf = (/** @type {unknown} */ error) => (error instanceof Error ? error.message : String(error));

/**
 * For what has happened to a file. The next move of the pointer may replace a mere message.
 * @param {string} message
 */
function warn(message) {
  update({ message });
  alert(message);
}

/** @type {() => ((options: object) => Promise<FileSystemFileHandle>) | undefined} Not every browser has one. */
const filePicker = () => Reflect.get(window, "showSaveFilePicker")?.bind(window);

/**
 * The dialog has emptied the file, so the model goes into it whatever its name is.
 * @param {FileSystemFileHandle} handle
 * @param {{text: string, revision: number}} model
 */
async function fillChosen(handle, model) {
  const { name } = handle;
  try {
    const note = await writeTo(handle, model);
    if (/\.json$/i.test(name)) return update({ message: note });
    warn(
      `${name} now holds this model in redundancy's own JSON format, in place of anything that it held before. ` +
        `redundancy can open it, but other programs cannot. Rename it so that it ends in .json. ${note}`.trim(),
    );
  } catch (error) {
    offer(model.text, fileName("model"));
    warn(
      `${name} could not be written, and the browser has left it empty. ` +
        `The model is offered as the download ${fileName("model")} instead. The cause: ${reasonOf(error)}`,
    );
  }
}

/** @param {NonNullable<ReturnType<typeof filePicker>>} pick */
async function saveThrough(pick) {
  // The dialog empties the file before it returns, so nothing that can fail may be left for afterwards.
  if (prepared?.revision !== store.revision) prepared = await modelText();
  const model = prepared;
  if (!model) return;
  const types = [{ description: "Model", accept: { "application/json": [".json"] } }];
  try {
    await fillChosen(
      await pick({ suggestedName: fileName("model"), types, excludeAcceptAllOption: true }),
      model,
    );
    prepared = null;
  } catch (error) {
    const kind = error instanceof DOMException ? error.name : "";
    // A browser opens the dialog only within a few seconds of a click.
    if (kind === "SecurityError")
      update({ message: "The model is ready now, but not saved. Choose Save as again." });
    else if (kind !== "AbortError") update({ message: `The model was not saved: ${reasonOf(error)}` });
  }
}

export async function saveAs() {
  if (!(await finishTyping())) return;
  const pick = filePicker();
  if (pick) return whileBusy(saveThrough(pick));
  const name = prompt("This browser saves the model as a download, under the name", fileName("model"));
  if (name) await download("model", name);
}

/** @param {NonNullable<typeof chosen>} file */
async function saveAgain({ handle, text }) {
  try {
    if ((await (await handle.getFile()).text()) !== text)
      throw new Error("something else has changed the file. Save it under another name.");
    const model = await modelText();
    if (model) update({ message: await writeTo(handle, model) });
  } catch (error) {
    update({ message: `The model was not saved: ${reasonOf(error)}` });
  }
}

/** Overwrites the model's own file, or else asks for one. */
export async function save() {
  if (!hasFile() && filePicker()) return saveAs();
  if (!(await finishTyping())) return;
  if (store.status?.hasFile) return tell({ do: "save" });
  return chosen && hasFile() ? whileBusy(saveAgain(chosen)) : download("model");
}
