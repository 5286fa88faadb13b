// Draws the structure, layer by layer.

import {
  gridStep,
  snapped,
  unproject,
  facingAxis,
  isWorkPlaneEdgeOn,
  camera,
  workPlanePoint,
} from "./camera.js";
import { ALARMS, colouring, loadedColourings, withoutSelected } from "./colours.js";
import { openBraces } from "./proposals.js";
import { byId } from "./dom.js";
import { drawFigure } from "./figure.js";
import { circle, coil, drawAxes, drawJoints, drawRigidParts, setLine, trace } from "./glyphs.js";
import { drawLabels, labelMembers, labelNodes } from "./labels.js";
import { drawLoads, drawReactions } from "./loads.js";
import { Pose } from "./pose.js";
import { selectedMembers, shown, showsLosses, store } from "./store.js";
import { drawSupports } from "./supports.js";

/** @typedef {import("./glyphs.js").Sheet} Sheet */

/** Above these numbers of members, labels and then joints would hide the structure. */
const MOST_LABELLED = 70;
const MOST_MARKED = 2500;
/** Members are drawn in this many layers from the back, each colour in a layer as one path. */
const LAYERS = 12;
const MARKED_WARNINGS = [
  "near_mechanism",
  "close_nodes",
  "node_on_member",
  "duplicate_members",
  "short_member",
  "off_plumb",
  "lost_accuracy",
];

export const canvas = /** @type {HTMLCanvasElement} */ (byId("canvas"));
/** The pose that was drawn last. */
export let drawn = new Pose(store.current.model, false);
let nextFrame = 0;

/** Where the pointer finds things. A preview does not move them, and neither does a mechanism. */
export function poseToPick() {
  return store.preview || (drawn.stride === 3 && drawn.factor) || drawn.model !== store.current.model
    ? new Pose(store.current.model, false)
    : drawn;
}

/** @param {Sheet} sheet */
function drawGrid({ pen, pose, colour }) {
  // A fine grid shows only some of its points.
  const step = gridStep() * Math.ceil(14 / (gridStep() * camera.scale));
  const centre = unproject([canvas.clientWidth / 2, canvas.clientHeight / 2], workPlanePoint());
  const origin = snapped(centre, step);
  const across = [0, 1, 2].filter((axis) => axis !== facingAxis());
  pen.fillStyle = colour("faint");
  for (let i = -40; i <= 40; i++) {
    for (let j = -30; j <= 30; j++) {
      const [x, y] = pose.project(
        origin.with(across[0], origin[across[0]] + i * step).with(across[1], origin[across[1]] + j * step),
      );
      pen.fillRect(x - 0.75, y - 0.75, 1.5, 1.5);
    }
  }
}

/**
 * Thin lines for the structure at rest, and for what a preview takes away.
 * @param {Sheet} sheet
 */
function drawOutline({ pen, pose, colour, size }) {
  const { model } = store.current;
  const rest = new Pose(model, false);
  setLine(pen, colour("faint"), 1.5 * size);
  model.members.forEach(
    ({ id }, position) => (pose.factor || !pose.model.memberIndex.has(id)) && trace(pen, rest.line(position)),
  );
  pen.stroke();
}

/** @param {Sheet} sheet */
function drawMembers({ pen, pose, colour, size }) {
  const { values, alarms, ends, palette, passes, figure, quantity } = colouring();
  const { members } = pose.model;
  const lost = withoutSelected()?.lost ?? [];
  const styles = [
    { colour: colour("faint"), width: 0.3, dashes: [] },
    { colour: colour("soft"), width: 0.6, dashes: [2, 5] },
    figure
      ? { colour: colour(quantity === "buckling_shape" ? "faint" : "ink"), width: 0.45, dashes: [] }
      : { colour: colour("faint"), width: 1, dashes: [] },
    ...palette.map((name) => ({ colour: name, width: 1, dashes: [] })),
    ...ALARMS.slice(1).map(({ name, dashes }) => ({ colour: colour(name), width: 1, dashes })),
  ];
  const styleOf = (/** @type {number} */ position) => {
    const share = Math.max(0, Math.min(1, (values[position] - ends[0]) / (ends[1] - ends[0])));
    if (lost.includes(position) || !passes(position)) return Number(lost.includes(position));
    return alarms[position]
      ? 2 + palette.length + alarms[position]
      : Number.isNaN(share) || figure
        ? 2
        : 3 + Math.round(share * (palette.length - 1));
  };
  const [near, far] = [Math.max, Math.min].map((pick) =>
    pose.screen.reduce((depth, at) => pick(depth, at[2]), pose.screen[0]?.[2]),
  );
  /** @type {Path2D[]} */
  const paths = [];
  members.forEach((member, position) => {
    const style = styleOf(position);
    const line = pose.line(position, members.length <= MOST_MARKED && !lost.includes(position));
    // What the filter hides goes to the back, and alarms come to the front.
    const depth = ((line[0][2] + line[1][2]) / 2 - far) / (near - far) || 0;
    const layer = !style ? 0 : alarms[position] ? LAYERS : Math.max(0, Math.round(depth * (LAYERS - 1)));
    const path = (paths[(layer * styles.length + style) * 2 + Number(member.kind === "beam")] ??=
      new Path2D());
    if (member.stiffness) coil(path, line, member.nodes.length === 1);
    else trace(path, line);
  });
  paths.forEach((path, key) => {
    const style = styles[(key >> 1) % styles.length];
    setLine(pen, style.colour, (key & 1 ? 5 : 3.2) * size * style.width, style.dashes);
    pen.stroke(path);
  });
}

/**
 * A glow behind a member or a node.
 * @param {Sheet} sheet
 * @param {string[]} members
 * @param {string[]} nodes
 * @param {string} colour
 * @param {number} alpha
 */
function glow({ pen, pose, size }, members, nodes, colour, alpha) {
  setLine(pen, colour, 8 + 6 * size);
  for (const position of members.map((id) => pose.model.memberIndex.get(id))) {
    if (position !== undefined) trace(pen, pose.line(position, !withoutSelected()?.lost.includes(position)));
  }
  for (const at of nodes.map((id) => pose.of(id))) if (at) circle(pen, at, 3 + 3 * size);
  pen.globalAlpha = alpha;
  pen.stroke();
  pen.globalAlpha = 1;
}

/** @param {Sheet} sheet */
function drawHighlights(sheet) {
  const marked = (shown().results.warnings ?? []).filter(({ kind }) => MARKED_WARNINGS.includes(kind));
  glow(
    sheet,
    marked.flatMap(({ members }) => members),
    marked.flatMap(({ nodes }) => nodes),
    "#e8b100",
    0.5,
  );
  if (store.scenario !== null && store.ofMember) {
    const { lost = [], lostSupports = [] } = store.ofMember;
    const members = lost.map((position) => store.current.model.members[position].id);
    glow(sheet, members, lostSupports, sheet.colour("accent"), 0.4);
  }
  const backup = store.ofBackup?.backup?.flatMap(
    (position) => store.current.model.members[position]?.id ?? [],
  );
  glow(sheet, backup ?? [], [], "#2a9d5c", 0.35);
  for (const [at, item] of [store.hover, store.selection].entries()) {
    const ids = (/** @type {string} */ type) => (item?.type === type ? [item.id] : []);
    glow(sheet, at ? selectedMembers() : ids("member"), ids("node"), sheet.colour("accent"), at ? 0.4 : 0.2);
  }
}

/**
 * Bars that a design proposes, and the member that is being drawn.
 * @param {Sheet} sheet
 */
function drawIntentions({ pen, pose, colour }) {
  const { anchor, cursor, preview } = store;
  setLine(pen, colour("accent"), 2, [6, 4]);
  for (const ends of openBraces().map((member) => member.nodes.map((id) => pose.of(id))))
    if (ends.every(Boolean)) trace(pen, ends);
  if (anchor && cursor && !preview) trace(pen, [anchor.at, cursor].map(pose.project));
  pen.stroke();
  setLine(pen, colour("accent"), 2);
  for (const at of [anchor?.at, cursor]) if (at) circle(pen, pose.project(at), 5);
  pen.stroke();
  if (!store.box) return;
  const [[left, top], [right, bottom]] = store.box;
  setLine(pen, colour("accent"), 1, [4, 3]);
  pen.strokeRect(left, top, right - left, bottom - top);
}

/**
 * Those of the structure that is shown, which may be without some members.
 * @param {Sheet} sheet
 */
function drawLoadsAndReactions(sheet) {
  const without = withoutSelected();
  const { results } = without ?? shown();
  const { figure, quantity } = colouring();
  const name = without?.results.case ?? store.loadCase;
  if (name === null || !store.drawsLoads || quantity === "buckling_shape") return;
  // The colours of all losses belong to no single case, and its arrows would only hide them.
  if (!without && !figure && showsLosses() && store.tool !== "load") return;
  const gone = store.keepLoads ? [] : (without?.lost ?? []);
  drawLoads(sheet, name, gone);
  const isLoaded = !!without || loadedColourings().includes(store.colour) || (!!figure && !figure.lostName);
  if (isLoaded && results.values.reaction) drawReactions(sheet, results.values.reaction);
}

export function drawScene() {
  cancelAnimationFrame(nextFrame);
  const width = canvas.clientWidth;
  const height = canvas.clientHeight;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
  const style = getComputedStyle(document.body);
  const { model } = shown();
  if (!pen) return;
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, {
    font: "11px system-ui, sans-serif",
    textAlign: "center",
    textBaseline: "middle",
    lineJoin: "round",
  });
  drawn = new Pose(model, true);
  const size = Math.max(0.2, Math.min(1, (100 / model.members.length) ** 0.3));
  /** @type {Sheet} */
  const sheet = {
    pen,
    labels: [],
    pose: drawn,
    size,
    colour: (name) => style.getPropertyValue(`--${name}`),
  };

  if (["bar", "beam", "node"].includes(store.tool) && !isWorkPlaneEdgeOn()) drawGrid(sheet);
  if (drawn.factor || store.preview) drawOutline(sheet);
  if (model.members.length <= MOST_MARKED) drawHighlights(sheet);
  const { figure } = colouring();
  if (figure) drawFigure(sheet, figure);
  else if (model.members.length <= MOST_LABELLED) labelMembers(sheet);
  drawRigidParts(sheet);
  drawMembers(sheet);
  drawSupports(sheet, withoutSelected()?.results.lostSupports ?? []);
  if (model.members.length > MOST_MARKED) drawHighlights(sheet);
  else drawJoints(sheet);
  drawLoadsAndReactions(sheet);
  drawIntentions(sheet);
  if (model.dimension === 3) drawAxes(sheet, [width - 46, 46]);
  if (model.members.length <= MOST_LABELLED) labelNodes(sheet);
  drawLabels(sheet);
  if (drawn.isMoving) nextFrame = requestAnimationFrame(drawScene);
}
