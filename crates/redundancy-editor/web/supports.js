// The marks of supports. A support that holds only some translations shows which.

import { axes, dot } from "./camera.js";
import { axesAlong, setLine } from "./glyphs.js";

const MARKS = {
  clamped: { path: new Path2D("M-10 0h20v7h-20z"), fill: "ink" },
  pinned: { path: new Path2D("M0 0l8 13h-16z"), fill: "soft" },
  roller: { path: new Path2D("M0 0l8 11h-16zM-10 15h20"), fill: "paper" },
  strut: { path: new Path2D("M0 0v14M-4 14h8"), fill: "" },
  endOn: { path: new Path2D("M0-8l8 8l-8 8l-8-8z"), fill: "" },
  unturned: { path: new Path2D("M-6-6h12v12h-12z"), fill: "" },
};
/** A direction that the view shortens to less than this is seen end on. */
const END_ON = 0.25;

/**
 * The turn that points a mark along a held direction, downwards or else to the left.
 * @param {number[]} direction
 */
function turnAlong(direction) {
  const right = dot(axes()[0], direction);
  const up = dot(axes()[1], direction);
  if (Math.hypot(right, up) < END_ON) return null;
  const sign = Math.abs(up) > 1e-6 ? Math.sign(up) : Math.sign(right);
  return Math.atan2(sign * right, sign * up);
}

/**
 * @param {import("./model.js").Model} model
 * @param {import("./model.js").Support} support
 * @returns {{kind: keyof typeof MARKS, turn: number}[]}
 */
export function marksOf(model, { fix, x_axis: along = [1, 0, 0], y_axis: across }) {
  const isPlane = model.dimension === 2;
  const held = axesAlong(along, across).filter((_, axis) => fix.includes(`u${"xyz"[axis]}`));
  if (held.length === model.dimension) {
    const kind = model.directions.every((name) => fix.includes(name)) ? "clamped" : "pinned";
    return [{ kind, turn: isPlane ? -Math.atan2(along[1], along[0]) : 0 }];
  }
  if (!held.length) return fix.length ? [{ kind: "unturned", turn: 0 }] : [];
  return held.map((direction) => {
    const turn = turnAlong(direction);
    if (turn === null) return { kind: "endOn", turn: 0 };
    // A roller reads as a bearing, so in space only what is held vertically gets one.
    return { kind: isPlane || Math.abs(direction[2]) > 0.7 ? "roller" : "strut", turn };
  });
}

/**
 * @param {import("./glyphs.js").Sheet} sheet
 * @param {string[]} lost The nodes whose supports are not there.
 */
export function drawSupports({ pen, pose, colour, size }, lost) {
  setLine(pen, colour("ink"), 1.2);
  for (const support of pose.model.supports.values()) {
    const at = pose.of(support.node);
    for (const { kind, turn } of at && !lost.includes(String(support.node))
      ? marksOf(pose.model, support)
      : []) {
      const { path, fill } = MARKS[kind];
      pen.save();
      pen.translate(at[0], at[1]);
      pen.rotate(turn);
      pen.scale(size, size);
      if (fill) {
        pen.fillStyle = colour(fill);
        pen.fill(path);
      }
      if (size > 0.3 || !fill) pen.stroke(path);
      pen.restore();
    }
  }
}
