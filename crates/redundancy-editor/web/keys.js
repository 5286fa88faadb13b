// Shortcuts. Every control is also reached by Tab.

import { edit, remove } from "./actions.js";
import { fit, orbit, pan, zoom, zoomToSelection } from "./camera.js";
import { isTyping } from "./fill.js";
import { save, saveAs } from "./saving.js";
import { cancelDrag } from "./pointer.js";
import { canvas } from "./scene.js";
import { select, store, update } from "./store.js";
import { endPreview, perform, stepThroughHistory } from "./sync.js";
import { setTool, TOOLS } from "./tools.js";

/** @type {Record<string, number[] | undefined>} */
const ARROWS = { arrowleft: [-25, 0], arrowright: [25, 0], arrowup: [0, -25], arrowdown: [0, 25] };

/** Each press gives up one thing. */
function escape() {
  if (cancelDrag()) return;
  if (store.anchor || store.preview || store.message) update({ anchor: null, message: "" });
  else if (store.selection || store.scenario !== null) select(null);
  else setTool("select");
  endPreview();
}

/**
 * @param {KeyboardEvent} event
 * @returns {(() => unknown) | undefined}
 */
function commandOf(event) {
  const key = event.key.toLowerCase();
  const { readOnly, selection, group, current } = store;
  const isInField =
    event.target instanceof HTMLInputElement && ["text", "search"].includes(event.target.type);
  if (event.ctrlKey || event.metaKey) {
    if (readOnly) return undefined;
    if (key === "s") return event.shiftKey ? saveAs : save;
    // The browser takes back text that is being typed.
    if (!["z", "y"].includes(key) || (isInField && isTyping())) return undefined;
    return () => stepThroughHistory(key === "y" || event.shiftKey ? "redo" : "undo");
  }
  if (key === "escape") return isInField ? () => canvas.focus() : escape;
  if (isInField || event.altKey) return undefined;
  const arrow = event.target === canvas ? ARROWS[key] : undefined;
  if (arrow)
    return () => (current.model.dimension === 3 && !event.shiftKey ? orbit : pan)(arrow[0], arrow[1]);
  if (key === "f") return () => fit(current.model);
  if (key === "z") return zoomToSelection;
  if (["+", "=", "-"].includes(key)) return () => zoom(key === "-" ? 0.8 : 1.25);
  if (readOnly) return undefined;
  if (selection && ["delete", "backspace"].includes(key)) {
    const all = edit(`Remove ${group.length} members`, { op: "remove", members: group });
    return () => perform(group.length ? all : remove(selection));
  }
  const tool = Object.keys(TOOLS).find((name) => TOOLS[name].key === key);
  return tool ? () => setTool(tool) : undefined;
}

export function listenToKeys() {
  document.addEventListener("keydown", (event) => {
    const command = store.isStarting ? undefined : commandOf(event);
    // A closed list would take a letter as the choice of an entry that starts with it.
    const isLetter = /^\S$/u.test(event.key) && !event.ctrlKey && !event.metaKey;
    if (command || (isLetter && event.target instanceof HTMLSelectElement)) event.preventDefault();
    command?.();
  });
}
