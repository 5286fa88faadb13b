// The page's copy of the model. It follows the server by deltas, and is never changed in place.

/**
 * @typedef {string | number} RawId
 * @typedef {{start?: string[], end?: string[]}} Releases
 * @typedef {{id: string, nodes: string[], kind?: string, section?: string, releases?: Releases,
 *   offsets?: {start?: number[], end?: number[]}, stiffness?: Record<string, number>,
 *   y_axis?: number[], piece_of?: RawId, acts?: string, buckling_length?: number,
 *   buckling_length_y?: number, buckling_length_z?: number, buckling_length_lt?: number,
 *   restrained?: boolean}} Member
 *   A spring has a stiffness, and no kind.
 * @typedef {{id: string, at: number[], on?: string}} Joint A new one may lie `on` a member, which it splits.
 * @typedef {{node: RawId, fix: string[], x_axis?: number[], y_axis?: number[]}} Support
 * @typedef {{node?: RawId, member?: RawId, axes?: string} & {[key: string]: any}} Load
 * @typedef {{gravity?: number[], loads?: Load[], factors?: Record<string, number>, refused?: string}} LoadCase
 * @typedef {{profile?: string, grade?: string, turned?: boolean, round?: boolean, buckling_curve?: string} & Record<string, unknown>} Section
 * @typedef {{members?: RawId[], supports?: RawId[], load?: RawId}} Scenario
 * @typedef {{length: string, force: string}} Units
 * @typedef {{node: RawId, follows: RawId}} Link
 * @typedef {{sections: Entry<Section>[], nodes: Entry<number[]>[], supports: Entry<Support>[],
 *   cases: Entry<LoadCase>[], members: Entry<Member>[], links: Link[] | null,
 *   scenarios: Entry<Scenario>[], gone_from: Entry<Scenario>[], units?: Units | null}} Delta
 */

/**
 * @template T
 * @typedef {[string, T | null, number | null]} Entry A name, its new value, and perhaps its position.
 */

/**
 * @template T
 * @param {Map<string, T>} map
 * @param {Entry<T>[]} entries
 */
function changed(map, entries) {
  const copy = entries.length ? new Map(map) : map;
  for (const [name, value] of entries) {
    if (value === null) copy.delete(name);
    else copy.set(name, value);
  }
  return copy;
}

/** @param {{id: string}[]} items */
function indexOf(items) {
  /** @type {Map<string, number>} */
  const index = new Map();
  items.forEach((item, at) => index.set(item.id, at));
  return index;
}

export class Model {
  /** @type {Map<string, Section>} */ sections = new Map();
  /** @type {Map<string, Support>} */ supports = new Map();
  /** @type {Map<string, LoadCase>} */ cases = new Map();
  /** @type {Map<string, Scenario>} */ scenarios = new Map();
  /** What edits have removed from each scenario. */
  goneFrom = /** @type {Map<string, Scenario>} */ (new Map());
  /** @type {Units | null} */ units = null;
  /** @type {Joint[]} */ nodes = [];
  /** @type {Member[]} */ members = [];
  /** @type {Link[]} */ links = [];
  nodeIndex = indexOf([]);
  memberIndex = indexOf([]);
  /** Each member's first and last node. */
  ends = new Int32Array(0);

  /**
   * @param {number} dimension
   * @param {RawId[][]} equated The pairs of nodes that equations join.
   */
  constructor(dimension, equated) {
    this.dimension = dimension;
    this.equated = equated;
  }

  /** @param {Delta[]} deltas */
  after(deltas) {
    const next = Object.assign(new Model(this.dimension, this.equated), this);
    for (const delta of deltas) {
      next.sections = changed(next.sections, delta.sections);
      next.supports = changed(next.supports, delta.supports);
      next.cases = changed(next.cases, delta.cases);
      next.scenarios = changed(next.scenarios, delta.scenarios);
      next.goneFrom = changed(next.goneFrom, delta.gone_from);
      if (delta.units !== undefined) next.units = delta.units;
      next.links = delta.links ?? next.links;
      if (delta.nodes.length) next.placeNodes(delta.nodes);
      if (delta.members.length) next.placeMembers(delta.members);
    }
    if (next.members !== this.members) next.memberIndex = indexOf(next.members);
    if (next.members !== this.members || next.nodeIndex !== this.nodeIndex) next.findEnds();
    return next;
  }

  /** @param {Entry<number[]>[]} entries */
  placeNodes(entries) {
    const nodes = [...this.nodes];
    const known = this.nodeIndex;
    for (const [id, at, position] of entries) {
      if (at && position === null) nodes[known.get(id) ?? nodes.length] = { id, at };
    }
    const gone = new Set(entries.filter(([, at]) => !at).map(([id]) => id));
    this.nodes = gone.size ? nodes.filter((node) => !gone.has(node.id)) : nodes;
    for (const [id, at, position] of entries) {
      if (at && position !== null) this.nodes.splice(position, 0, { id, at });
    }
    if (entries.some(([id, at]) => !at || !known.has(id))) this.nodeIndex = indexOf(this.nodes);
  }

  /** @param {Entry<Member>[]} entries */
  placeMembers(entries) {
    const named = new Set(entries.map(([id]) => id));
    const rest = this.members.filter((member) => !named.has(member.id));
    const placed = entries.filter(([, member]) => member);
    /** @type {Member[]} */
    const members = new Array(rest.length + placed.length);
    for (const [id, member, position] of placed) {
      if (member && position !== null) members[position] = { ...member, id, nodes: member.nodes.map(String) };
    }
    for (let at = 0, next = 0; at < members.length; at++) members[at] ??= rest[next++];
    this.members = members;
  }

  findEnds() {
    this.ends = new Int32Array(2 * this.members.length);
    this.members.forEach(({ nodes }, at) => {
      this.ends[2 * at] = this.nodeIndex.get(nodes[0]) ?? 0;
      this.ends[2 * at + 1] = this.nodeIndex.get(nodes[nodes.length - 1]) ?? 0;
    });
  }

  /** @param {string} id */
  member(id) {
    return this.memberIndex.has(id) ? this.members[this.memberIndex.get(id) ?? 0] : undefined;
  }

  /** @param {string} id */
  node(id) {
    return this.nodeIndex.has(id) ? this.nodes[this.nodeIndex.get(id) ?? 0] : undefined;
  }

  get directions() {
    return this.dimension === 2 ? ["ux", "uy", "rz"] : ["ux", "uy", "uz", "rx", "ry", "rz"];
  }

  get axes() {
    return ["x", "y", "z"].slice(0, this.dimension);
  }

  /**
   * A case's own loads. Those of a removed member wait for an undo, and are left out.
   * @param {string} name
   */
  loadsOf(name) {
    return (this.cases.get(name)?.loads ?? []).filter(
      (load) => load.member === undefined || this.memberIndex.has(String(load.member)),
    );
  }

  /**
   * The members and supports that edits have taken out of a scenario, in words.
   * @param {string} name
   */
  goneFromScenario(name) {
    const { members = [], supports = [] } = this.goneFrom.get(name) ?? {};
    const freed =
      this.scenarios.get(name)?.supports?.filter((node) => !this.supports.has(String(node))) ?? [];
    return [
      ...members.map((id) => `member ${id}`),
      ...[...supports, ...freed].map((id) => `the support of node ${id}`),
    ];
  }

  /**
   * The first id with this start that no member or node has, and that none has had in a scenario.
   * @param {string} start
   * @param {string} [taken] One more to leave out.
   */
  freeId(start, taken) {
    const former = [...this.goneFrom.values()].flatMap(({ members = [], supports = [] }) => [
      ...members,
      ...supports,
    ]);
    const isUsed = (/** @type {string} */ id) =>
      this.memberIndex.has(id) || this.nodeIndex.has(id) || former.includes(id) || id === taken;
    let number = 1;
    while (isUsed(start + number)) number++;
    return start + number;
  }
}

/**
 * @param {Member} member
 * @param {number} end
 */
export function isHinged(member, end) {
  return (
    member.kind === "bar" ||
    !!member.releases?.[end ? "end" : "start"]?.some((name) => name === "ry" || name === "rz")
  );
}
