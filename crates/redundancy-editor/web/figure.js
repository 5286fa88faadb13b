// Draws a diagram of forces, or the buckling shape, from the lines that the server has sent.

import { colouring, linesOf } from "./colours.js";
import { setLine } from "./glyphs.js";
import { valueText } from "./labels.js";

/** A value below this share of the largest gets no label. */
const LEAST_LABELLED = 0.02;
const MOST_LABELLED = 120;

/**
 * @param {import("./glyphs.js").Sheet} sheet
 * @param {import("./api.js").Reply} figure
 */
export function drawFigure({ pen, pose, size, labels }, figure) {
  const { colourOf, passes, quantity } = colouring();
  const isDiagram = quantity !== "buckling_shape";
  const lines = linesOf(figure).filter(({ member }) => passes(member));
  /** @type {Map<string, Path2D>} */
  const paths = new Map();
  for (const { points, value } of lines) {
    const path = paths.get(colourOf(value)) ?? new Path2D();
    paths.set(colourOf(value), path);
    for (let at = 0; at < points.length; at += 3) {
      const [x, y] = pose.project(points.subarray(at, at + 3));
      if (at) path.lineTo(x, y);
      else path.moveTo(x, y);
    }
  }
  for (const [colour, path] of paths) {
    setLine(pen, colour, (isDiagram ? 1.2 : 3.5) * size);
    pen.stroke(path);
    if (!isDiagram) continue;
    pen.fillStyle = colour;
    pen.globalAlpha = 0.3;
    pen.fill(path);
    pen.globalAlpha = 1;
  }
  const { labels: numbers = new Float64Array(0) } = figure.values;
  const all = Array.from({ length: numbers.length / 5 }, (_, at) => numbers.subarray(5 * at, 5 * at + 5))
    .filter(([member]) => passes(member))
    .sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
  for (const [, value, ...place] of all.slice(0, MOST_LABELLED))
    if (Math.abs(value) >= LEAST_LABELLED * Math.abs(all[0][1]))
      labels.push({ text: valueText(value), at: pose.project(place), colour: "ink" });
}
