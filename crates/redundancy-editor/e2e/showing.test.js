// What the page says and draws is what the command finds.

import assert from "node:assert/strict";
import { join } from "node:path";
import * as runner from "node:test";
import { pathToFileURL } from "node:url";
import { suite, worstOf } from "./editor.js";

const test = suite(runner);
const ENVELOPE = "loss frame.json --load floors --load both --impact 2";

function page(desk, line) {
  const frame = JSON.parse(desk.run("example frame-b --loads"));
  // With less weight beside the wind, each of the two cases is the worst for some loss.
  frame.load_cases.both.factors.floors = 0.9;
  desk.write("frame.json", JSON.stringify(frame));
  desk.run(`${line} --plot page.html`);
  return desk.visit(pathToFileURL(join(desk.folder, "page.html")).href);
}

/** The values that colour the members. */
const coloured = (tab) =>
  tab.page.evaluate(async () =>
    [...(await import("colours.js")).colouring().values].map((value) => value || 0),
  );

const assertClose = (found, expected) =>
  assert.ok(Math.abs(found / expected - 1) < 1e-3, `${found} is not ${expected}`);

test("a page of losses states its cases and its impact, and its picture agrees with its list", async (desk) => {
  const tab = await page(desk, ENVELOPE);
  for (const part of ["#controls", "#legend", "#verdict"])
    assert.match(await tab.text(part), /worst of load cases floors, both; impact 2/);
  const { members } = desk.json(ENVELOPE);
  const inEachCase = ["floors", "both"].flatMap(
    (name) => members.find((loss) => worstOf(loss).case === name) ?? [],
  );
  assert.equal(inEachCase.length, 2);
  for (const loss of inEachCase) {
    const [id, worst] = [loss.id, worstOf(loss)];
    await tab.click(id, 0.4);
    assert.match(await tab.text("#legend"), new RegExp(`without ${id}\nload case ${worst.case}, impact 2`));
    assertClose(Math.max(...(await coloured(tab))), worst.value);
    await tab.press("Close");
  }
});

test("a page of one loss starts with it, and shows no other", async (desk) => {
  const line = `${ENVELOPE} --members column-B1`;
  const tab = await page(desk, line);
  assert.match(await tab.text("#verdict"), /PASS for 1 chosen loss/);
  assertClose(Math.max(...(await coloured(tab))), worstOf(desk.json(line).members[0]).value);
});

test("a page colours by displacement, with all members and after each loss", async (desk) => {
  const intact = await page(desk, "analyze frame.json --load wind --quantity displacement");
  assert.match(await intact.text("#legend"), /^displacement \[mm\]\nload case wind/);
  const { nodes } = desk.json("analyze frame.json --load wind");
  const longest = Math.max(...nodes.map(({ displacement: [x, y] }) => Math.hypot(x, y)));
  assertClose(Math.max(...(await coloured(intact))), 1000 * longest);

  const lost = await page(desk, `${ENVELOPE} --quantity displacement`);
  assert.match(await lost.text("#legend"), /largest displacement after its loss/);
  const values = await coloured(lost);
  desk.json(ENVELOPE).members.forEach((loss, at) => assertClose(values[at], 1000 * loss.displacement));
  assert.throws(() => desk.run("analyze frame.json --quantity stress --plot page.html"), /needs a load case/);
});

test("nothing is green without loads, and the notes are the command's", async (desk) => {
  const file = await page(desk, "analyze frame.json");
  const editor = await desk.open("frame.json");
  for (const tab of [file, editor])
    assert.match(await tab.text("#verdict .unverified"), /^NOT VERIFIED .* no loss is checked under load/);
  await editor.choose("Load case", "wind");
  await editor.page.locator("#verdict summary").click();
  const { verdict_line, verdict_notes } = desk.json("loss frame.json --load wind");
  assert.equal(await editor.text("#verdict .lines"), verdict_line);
  assert.deepEqual((await editor.text("#verdict .notes")).split("\n").slice(1), verdict_notes);
});

test("the verdict names a loss that only buckling catches", async (desk) => {
  const model = JSON.parse(desk.run("example intro-b"));
  const rod = { E: 2.1e8, A: 3.1e-4, Iz: 7.9e-9, strength: 2.35e5 };
  const sections = Object.fromEntries(Object.keys(model.sections).map((name) => [name, rod]));
  const load_cases = { push: { loads: [{ node: 4, fy: -12 }] } };
  desk.write("rods.json", { ...model, sections, load_cases });
  const { members } = desk.json("loss rods.json --load push");
  assert.ok(members.some((loss) => loss.cause === "buckling" && loss.utilisation < 0.5));

  const tab = await desk.open("rods.json");
  await tab.choose("Colour", "consequence of loss");
  assert.match(await tab.text("#verdict"), /FAIL .* of its buckling resistance/);
});

test("a node that is held only out of plane has no roller", async (desk) => {
  const model = JSON.parse(desk.run("example intro-b"));
  for (const node of model.nodes) node.at = [node.at[0], 0, node.at[1]];
  const holds = [["ux", "uy", "uz"], ["uy", "uz"], ["uy"], ["uy"], ["uy"]];
  const supports = model.nodes.map(({ id }, at) => ({ node: id, fix: holds[at] }));
  desk.write("truss.json", { ...model, dimension: 3, supports });
  const tab = await desk.open("truss.json", "--allow-mechanisms");
  await tab.press("Front");
  const kinds = await tab.page.evaluate(async () => {
    const [{ marksOf }, { store }] = await Promise.all([import("./supports.js"), import("./store.js")]);
    const { model } = store.current;
    return [...model.supports.values()].map((one) => marksOf(model, one).map(({ kind }) => kind));
  });
  assert.deepEqual(kinds.slice(0, 4), [["pinned"], ["endOn", "roller"], ["endOn"], ["endOn"]]);
});

test("numbers take decimal commas, and what is no number changes nothing", async (desk) => {
  desk.write("truss.json", desk.run("example intro-b"));
  const tab = await desk.open("truss.json");
  const model = async () => JSON.parse(await tab.download("Model (JSON)", "out.json"));
  await tab.press("Load");
  for (const text of ["-2;5", "1,250", "0x10"]) {
    await tab.page.getByLabel("Fy").fill(text);
    await tab.click("3");
    assert.equal((await model()).load_cases, undefined, text);
  }
  await tab.page.getByLabel("Fy").fill("-2,5");
  await tab.click("3");
  assert.equal((await model()).load_cases.loads.loads[0].fy, -2.5);

  await tab.press("Select");
  await tab.click("4");
  await tab.type("x", "", "#inspector");
  assert.deepEqual((await model()).nodes[3].at, [1, 1]);
  await tab.type("x", "1,25", "#inspector");
  assert.deepEqual((await model()).nodes[3].at, [1.25, 1]);
});

test("the page has the colour scale and the magnification of the plot", async (desk) => {
  for (const quantity of ["reserve", "tension", "utilisation", "displacement"]) {
    const line = `analyze frame.json --load both --quantity ${quantity}`;
    const tab = await page(desk, line);
    desk.run(`${line} --plot plot.svg`);
    const texts = [...desk.read("plot.svg").matchAll(/<text[^>]*>([^<]*)</g)].map((found) => found[1]);
    const ends = (await tab.text("#legend .ends")).split("\n").map(Number);
    assert.deepEqual(ends, [texts.at(-3), texts.at(-1)].map(Number), quantity);
    if (quantity === "reserve") continue;
    const factor = /displacements × (\S+)/;
    assert.equal((await tab.text("#legend")).match(factor)[1], texts.join(" ").match(factor)[1]);
  }
});

test("the page has the command's defaults, and marks what is unverified", async (desk) => {
  const frame = JSON.parse(desk.run("example frame-b --loads"));
  delete frame.sections.steel.Wz;
  desk.write("frame.json", JSON.stringify(frame));
  const { members } = desk.json("loss frame.json --load floors");
  const tab = await desk.open("frame.json");
  await tab.choose("Load case", "floors");
  await tab.choose("Colour", "consequence of loss");
  const [found, marked] = await tab.page.evaluate(async () => {
    const { values, alarms } = (await import("./colours.js")).colouring();
    return [[...values], [...alarms]];
  });
  members.forEach((loss, at) => assertClose(found[at], loss.worst_utilisation));
  assert.deepEqual(
    marked.map((alarm) => alarm === 4),
    members.map((loss) => loss.consequence === "unverified"),
  );
  assert.match(await tab.text("#legend"), /its loss is unverified/);
  assert.match(await tab.text("#verdict"), /NOT VERIFIED for 19 of 55/);
  assert.match(await tab.text("#members"), /column-B5.*\s+unverified/s);
  await tab.click("column-B5", 0.4);
  assert.match(await tab.text("#inspector"), /NOT VERIFIED: without member column-B5/);
  assert.match(await tab.text("#legend"), /\nunverified/);
  await tab.press("Close");
  await tab.choose("Colour", "envelope");
  assert.match(await tab.text("#legend"), /\nunverified/);
});

test("a selected member shows its backup, until an edit makes it critical", async (desk) => {
  desk.write("frame.json", JSON.parse(desk.run("example frame-b")));
  const { members } = JSON.parse(desk.run("pairs frame.json --format json"));
  const sound = members.find(({ id }) => id === "column-C1");
  const paired = members.find((member) => member.critical_pair && member.id.startsWith("brace"));
  const tab = await desk.open("frame.json");
  await tab.click(sound.id, 0.5);
  const shown = await tab.text("#inspector");
  assert.ok(shown.includes(sound.backup) && shown.includes(sound.second_reserve.toFixed(6)), shown);
  await tab.click(paired.id, 0.3);
  assert.match(await tab.text("#inspector"), new RegExp(`Backup\\s*${paired.backup}\\s*critical pair`));
  await tab.press("Remove", "#inspector");
  await tab.click(paired.backup, 0.3);
  assert.doesNotMatch(await tab.text("#inspector"), /Backup/);
});
