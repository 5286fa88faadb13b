// Asks the server, or in a read-only file looks its answers up.

/**
 * @typedef {{name: string, openedAt: number, unsaved?: boolean, hasFile?: boolean, allowsMechanisms?: boolean,
 *   undo?: string, redo?: string, fault?: string, assessment?: Assessment, isDesignCurrent?: boolean}} Status
 * @typedef {{case: string | null, moreCases: string[], impact: number, keepLoads: boolean, only: string[],
 *   maxDeflection: number | null, project: string | null, author: string | null}} Assessment
 * @typedef {"pass" | "fail" | "unverified"} Safety
 * @typedef {{verdict: Safety, verdict_line: string, verdict_notes: string[]}} Verdict
 * @typedef {{id: string, rank: number, value: number | null, alarm: number}} ScenarioRow
 * @typedef {{second_reserve: number | null, backup: string | null, critical_pair: boolean,
 *   nearly_critical_pair: boolean}} Pair
 * @typedef {{kind: string, message: string, nodes: string[], members: string[]}} Warning
 * @typedef {{edits: object[]} | {remove_node: string} | {steel: object}} Change
 * @typedef {{id: string, name: string, file: string | null, isOwn: boolean, time: number,
 *   caution: string | null}} Leftover
 * @typedef {{verdict?: Verdict, failure?: string, met?: boolean, edits?: any[], before?: import("./model.js").Delta,
 *   braces?: {cures: string[], helps: string | null}[]}} Outcome
 * @typedef {{running: boolean, outcome: Outcome | null}} Designing
 * @typedef {{revision: number, events: number, phase: string, share: number}} Activity
 * @typedef {{ends: number[], isOpen: boolean[], isSigned: boolean, isReversed?: boolean}} Scale
 * @typedef {{name: string, heading: string, meaning: string, unit: string}} Column
 */

/**
 * @typedef {object} Reply One answer. Its arrays follow the order of the members, the modes or the nodes.
 * @property {Record<string, Float64Array | undefined>} values
 * @property {number} [revision]
 * @property {Status | null} [status]
 * @property {string} [error]
 * @property {{setting: string} | null} [hint] The setting that would get past the error.
 * @property {boolean} [stale]
 * @property {{unloaded: Column[], loaded: Column[]}} [columns] The results that members have.
 * @property {{plain: string[], signed: string[]}} [palettes]
 * @property {Record<string, Scale | undefined>} [scales] By the name of the values that each is for.
 * @property {[string, [string, number]][]} [shownUnits] By kind of amount, a unit and the factor that leads to it.
 * @property {string[]} [profiles]
 * @property {string[]} [grades]
 * @property {string} [label] What a figure shows.
 * @property {string} [afterLoss] What the loss of the selected members comes to.
 * @property {number} [magnification] What its motions are multiplied by in the picture.
 * @property {string} [refused]
 * @property {number} [dimension]
 * @property {import("./model.js").RawId[][]} [equated]
 * @property {import("./model.js").Delta[]} [deltas]
 * @property {number} [indeterminacy]
 * @property {number} [mechanisms]
 * @property {boolean} [detailed]
 * @property {Verdict} [verdict]
 * @property {boolean} [hasLosses] Whether its verdict covers the losses.
 * @property {ScenarioRow[]} [scenarios]
 * @property {Safety} [lossSafety]
 * @property {string[]} [lostSupports]
 * @property {string} [viewed] The page's own note of the cases and the options that it was asked for.
 * @property {string} [case] The load case of its stresses and motions.
 * @property {number} [impact]
 * @property {number[]} [lost] The positions of the members that its results are without.
 * @property {string} [lostName]
 * @property {Pair} [pair]
 * @property {number[]} [backup] The positions of the pieces of its backup.
 * @property {string} [notice]
 * @property {string} [lossLoads]
 * @property {string | null} [lossMeasure]
 * @property {string} [unsolved]
 * @property {string[]} [modeNames]
 * @property {Warning[]} [warnings]
 * @property {{kind: string, label: string, change: Change}[]} [remedies]
 * @property {Leftover[]} [leftovers]
 * @property {Designing} [design]
 * @property {Activity} [activity]
 * @property {string} [text]
 */

/**
 * @type {{answers: Record<string, string>, case: string | null, colour: string, angles: number[] | null,
 *   lost: string | null} | null}
 */
export const embedded = JSON.parse(document.getElementById("answers")?.textContent ?? "null");

/**
 * @param {ArrayBuffer} bytes
 * @returns {Reply}
 */
function decode(bytes) {
  let offset = 4 + new DataView(bytes).getUint32(0, true);
  const reply = { ...JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, 4, offset - 4))), values: {} };
  for (const [name, length] of reply.arrays) {
    reply.values[name] = new Float64Array(bytes, offset, length);
    offset += 8 * length;
  }
  return reply;
}

/**
 * A failure comes as a reply with an error.
 * @param {string} route
 * @param {BodyInit} [body]
 * @returns {Promise<Reply>}
 */
export async function call(route, body) {
  try {
    const response = await fetch(`api/${route}`, { method: body === undefined ? "GET" : "POST", body });
    if (response.ok) return decode(await response.arrayBuffer());
    return {
      values: {},
      error:
        response.status === 413 ? "That is too large to send." : `The editor answers ${response.status}.`,
    };
  } catch {
    return {
      values: {},
      error: "The editor has ended. Start it again, and it will offer your unsaved work.",
    };
  }
}

/**
 * @param {{do: string} & Record<string, unknown>} request
 * @returns {Promise<Reply>}
 */
export async function ask(request) {
  if (!embedded) return call("ask", JSON.stringify(request));
  const keys = new Map([
    ["member", `member ${request.mode} ${request.id}`],
    ["backup", `backup ${request.id}`],
    ["without", request.scenario ? `scenario ${request.scenario}` : `without ${request.members}`],
    ["figure", `figure ${request.quantity} ${request.scenario ? "of a scenario" : request.members}`],
  ]);
  const key = keys.get(request.do) ?? request.do;
  const text = atob(embedded.answers[key] ?? "");
  return text
    ? decode(Uint8Array.from(text, (letter) => letter.charCodeAt(0)).buffer)
    : { values: {}, revision: 0 };
}
