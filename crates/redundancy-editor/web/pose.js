// Where the nodes are on the screen: at rest, deformed under load, or moving as a mechanism.

import { cross, plus, projector } from "./camera.js";
import { colouring, loadedColourings, withoutSelected } from "./colours.js";
import { isHinged } from "./model.js";
import { shown, store } from "./store.js";

/** @typedef {import("./model.js").Model} Model */

/** A mechanism swings by this share of the structure's size. */
const SWING = 0.03;

/** @param {Model} model */
function sizeOf({ nodes }) {
  const spread = (/** @type {number} */ axis) =>
    nodes.reduce((most, { at }) => Math.max(most, at[axis]), -Infinity) -
    nodes.reduce((least, { at }) => Math.min(least, at[axis]), Infinity);
  return Math.hypot(spread(0), spread(1), spread(2));
}

export class Pose {
  project = projector();
  /** Whether it changes with time. */
  isMoving = false;
  /** What displacements are multiplied by, or 0 at rest. */
  factor = 0;
  /** @type {Float64Array | undefined} */
  motion;
  /** The numbers in `motion` for each node. */
  stride = 3;

  /**
   * @param {Model} model
   * @param {boolean} mayMove
   */
  constructor(model, mayMove) {
    this.model = model;
    if (mayMove) this.chooseMotion();
    this.screen = model.nodes.map((_, node) => this.project(this.point(node)));
  }

  chooseMotion() {
    const { results } = shown();
    const { mechanism } = results.values;
    // Nodes hold still under a drawing tool, unless the point is to show why a change is refused.
    if (mechanism && (store.tool === "select" || !!store.preview?.results.refused))
      return this.swing(mechanism);
    if (colouring().figure) return;
    const isStressed =
      loadedColourings().includes(store.colour) && store.tool === "select" && store.hover?.type !== "node";
    const loaded = withoutSelected()?.results ?? (isStressed ? results : undefined);
    this.motion = loaded?.values.motion;
    this.stride = 6;
    this.factor = this.motion ? (loaded?.magnification ?? 0) : 0;
  }

  /** @param {Float64Array} mechanism */
  swing(mechanism) {
    this.motion = mechanism;
    const size = sizeOf(this.model);
    const largest = mechanism.reduce((most, part) => Math.max(most, Math.abs(part)), 0);
    if (!(largest > 0 && size > 0)) return;
    this.isMoving = !matchMedia("(prefers-reduced-motion)").matches;
    this.factor = ((SWING * size) / largest) * (this.isMoving ? Math.sin(performance.now() / 260) : 1);
  }

  /**
   * A node's drawn translation (part 0) or rotation (part 1).
   * @param {number} node
   * @param {number} part
   */
  moved(node, part) {
    const first = this.stride * node + 3 * part;
    return this.motion && 3 * part < this.stride
      ? plus([0, 0, 0], this.factor, this.motion.subarray(first, first + 3))
      : [0, 0, 0];
  }

  /** @param {number} node */
  point(node) {
    const { at } = this.model.nodes[node];
    return this.factor ? plus(at, 1, this.moved(node, 0)) : at;
  }

  /** @param {string | number} id */
  of(id) {
    return this.screen[this.model.nodeIndex.get(String(id)) ?? -1];
  }

  /**
   * A member's start and end on the screen, and between them a bent beam's two control points.
   * @param {number} position
   * @param {boolean} mayBend
   */
  line(position, mayBend = false) {
    const member = this.model.members[position];
    const first = this.model.ends[2 * position];
    const last = this.model.ends[2 * position + 1];
    const isBent = mayBend && this.stride === 6 && this.factor > 0 && member.kind === "beam";
    if (!member.offsets && !isBent) return [this.screen[first], this.screen[last]];
    const nodes = [first, last];
    const arms = [member.offsets?.start, member.offsets?.end].map((arm) => plus([0, 0, 0], 1, arm ?? []));
    const [start, end] = nodes.map((node, at) =>
      plus(plus(this.point(node), 1, arms[at]), 1, cross(this.moved(node, 1), arms[at])),
    );
    if (!isBent) return [start, end].map(this.project);
    const [restStart, restEnd] = nodes.map((node, at) => plus(this.model.nodes[node].at, 1, arms[at]));
    const chord = plus(restEnd, -1, restStart);
    const drawn = plus(end, -1, start);
    // How each end's tangent leaves the chord. A hinged end takes half of the other's, reversed.
    const bends = nodes.map((node, at) =>
      isHinged(member, at) ? null : plus(plus(chord, -1, drawn), 1, cross(this.moved(node, 1), chord)),
    );
    const [leaving, arriving] = bends.map((own, at) =>
      plus(drawn, own ? 1 : -0.5, own ?? bends[1 - at] ?? []),
    );
    return [start, plus(start, 1 / 3, leaving), plus(end, -1 / 3, arriving), end].map(this.project);
  }

  /**
   * @param {number[]} pixel
   * @returns {import("./model.js").Joint | undefined}
   */
  nodeNear([x, y]) {
    let best = this.screen.length > 1500 ? 4 : 9;
    let found = -1;
    this.screen.forEach((at, node) => {
      const distance = Math.hypot(at[0] - x, at[1] - y);
      if (distance < best - 0.01 || (distance <= best + 0.01 && at[2] > this.screen[found]?.[2]))
        [best, found] = [distance, node];
    });
    return this.model.nodes[found];
  }

  /**
   * With the share of its length at which the pixel lies.
   * @param {number[]} pixel
   * @param {(position: number) => boolean} isVisible
   */
  memberNear([x, y], isVisible) {
    let best = 8;
    let found = -1;
    let share = 0;
    for (let position = 0; position < this.model.members.length; position++) {
      const [[x1, y1], end] = this.line(position);
      const [dx, dy] = this.model.members[position].stiffness
        ? springSpan([x1, y1], end)
        : [end[0] - x1, end[1] - y1];
      const along = Math.max(0, Math.min(1, ((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy || 1)));
      const distance = Math.hypot(x1 + along * dx - x, y1 + along * dy - y);
      if (distance < best && isVisible(position)) [best, found, share] = [distance, position, along];
    }
    return found < 0 ? undefined : { member: this.model.members[found], share };
  }
}

/**
 * A spring without room between its nodes hangs from the first.
 * @param {number[]} start
 * @param {number[]} end
 */
export function springSpan(start, end) {
  const span = [end[0] - start[0], end[1] - start[1]];
  return Math.hypot(...span) > 22 ? span : [0, 32];
}
