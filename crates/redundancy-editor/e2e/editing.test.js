import assert from "node:assert/strict";
import * as runner from "node:test";
import { suite, worstOf } from "./editor.js";

const test = suite(runner);

async function example(desk, name) {
  const tab = await desk.open();
  await tab.press(name);
  return tab;
}

test("the tutorial: a refusal, a brace, a clamp, undo and redo", async (desk) => {
  const tab = await example(desk, "Frame A");
  assert.match(await tab.text("#verdict"), /FAIL for 20 of 45 losses/);
  await tab.press("Remove");
  await tab.click("column-A1", 0.5);
  assert.match(await tab.text("#message"), /without member "column-A1", node "A\d" moves freely along y/);
  assert.equal((await tab.assertMatches()).members.length, 45);

  await tab.press("Bar");
  await tab.click("B0");
  await tab.pointAt("A1");
  assert.match(await tab.text("#verdict"), /= 31[^]*18 of 46[^]*Preview/);
  assert.ok(await tab.page.getByRole("button", { name: "Undo" }).isDisabled());
  await tab.click("A1");
  await tab.press("Hinge");
  await tab.click("slab-A5", 0.2);
  assert.equal((await tab.assertMatches()).indeterminacy, 32);

  await tab.press("Undo");
  await tab.key("Control+z");
  assert.equal(await tab.download("Model (JSON)", "undone.json"), desk.run("example frame-a --loads"));
  await tab.press("Redo");
  await tab.press("Redo");
  await tab.download("Edits since opening (JSON)", "edits.json");
  desk.run("edit undone.json edits.json --save replayed.json");
  await tab.assertMatches("replayed.json");
});

test("the numbers follow a dragged node, and the drag is one step", async (desk) => {
  const tab = await example(desk, "Truss B");
  const before = await tab.rows();
  await tab.pointAt("4");
  await tab.page.mouse.down();
  await tab.page.mouse.move(...(await tab.pixel([1.3, 0.8])), { steps: 12 });
  await tab.settled();
  assert.notDeepEqual(await tab.rows(), before);
  await tab.page.mouse.up();
  await tab.assertMatches();
  assert.deepEqual(JSON.parse(desk.read("downloaded.json")).nodes[3].at, [1.3, 0.8]);
  await tab.press("Undo");
  assert.deepEqual(await tab.rows(), before);

  await tab.pointAt("3");
  await tab.page.mouse.down();
  await tab.page.mouse.move(...(await tab.pixel([0.2, 0.7])), { steps: 3 });
  await tab.key("Escape");
  await tab.page.mouse.up();
  assert.deepEqual(await tab.rows(), before);
});

test("a loaded truss is drawn from nothing, through mechanisms", async (desk) => {
  const tab = await example(desk, "In the plane");
  for (const [start, end] of [
    [
      [0, 0],
      [4, 3],
    ],
    [
      [4, 3],
      [8, 0],
    ],
    [
      [4, 0],
      [4, 3],
    ],
  ]) {
    await tab.click(start);
    await tab.click(end);
    await tab.key("Escape");
  }
  assert.match(await tab.text("#verdict"), /has 5 mechanisms/);
  await tab.key("s");
  for (const foot of [
    [0, 0],
    [8, 0],
    [4, 0],
  ])
    await tab.click(foot);
  await tab.key("l");
  await tab.click([4, 3]);
  assert.match(await tab.text("#verdict"), /PASS for all 3 losses/);
  await tab.assertMatches();
  const { members } = desk.json("loss downloaded.json --load loads");
  for (const [id, , , shown] of await tab.rows())
    assert.ok(Math.abs(shown / worstOf(members.find((member) => member.id === id)).value - 1) < 1e-3);

  await tab.key("x");
  await tab.click([0, 0]);
  assert.equal((await tab.assertMatches()).members.length, 2);
  await tab.press("Undo");
  await tab.key("v");
  await tab.click("bar-1", 0.5);
  assert.match(await tab.text("#inspector"), /bar-1\s+bar at\s+n1\s+n2/);
});

test("the keyboard alone changes members, nodes, sections and loads", async (desk) => {
  const tab = await example(desk, "Frame B");
  await tab.page.getByRole("listbox").focus();
  await tab.key("ArrowDown");
  assert.match(await tab.text("#inspector"), /^column-B5/);
  await tab.key("Delete");
  await tab.tab("Model");
  await tab.type("A", "2e-2", "#panel");
  await tab.type("A", "0", "#panel");
  assert.match(await tab.text("#message"), /needs A above 0/);
  assert.equal(await tab.page.getByLabel("A", { exact: true }).inputValue(), "0.02");
  await tab.type("New case", "Snow");
  await tab.type("× floors", "1.2");
  await tab.type("From", "A4");
  await tab.type("To", "B5");
  await tab.press("Add beam");
  await tab.tab("Members");
  await tab.click("C5");
  await tab.type("y", "18.25", "#inspector");
  await tab.press("Add load");
  await tab.type("fy", "-7");
  await tab.key("Escape");
  await tab.key("Escape");
  await tab.assertMatches();
  const model = JSON.parse(desk.read("downloaded.json"));
  assert.deepEqual(model.load_cases.Snow, { loads: [{ node: "C5", fy: -7 }], factors: { floors: 1.2 } });
  assert.deepEqual(
    [model.sections.steel.A, model.nodes[17].at, model.members.length],
    [0.02, [10, 18.25], 55],
  );
});

test("each slip is mended by one click, and its loads stay", async (desk) => {
  const model = JSON.parse(desk.run("example frame-b --loads"));
  const bar = (id, nodes) => ({ id, kind: "bar", nodes, section: "steel" });
  model.nodes.push({ id: "twin", at: [0.001, 3.5] }, { id: "mid", at: [7, 3.5] });
  model.members.push(
    bar("again", ["A0", "A1"]),
    bar("post", ["B0", "mid"]),
    bar("prop", ["C0", "mid"]),
    bar("tie", ["twin", "B2"]),
    bar("stay", ["twin", "C0"]),
  );
  model.load_cases.floors.loads.push(
    { node: "twin", fy: -3 },
    { member: "beam-BC1", qy: -1, qy_end: -9, from: 0.1, to: 0.9 },
    { member: "beam-BC1", fy: -5, at: 0.7 },
  );
  desk.write("slips.json", model);
  const tab = await desk.open("slips.json");
  await tab.tab("Warnings");
  for (const name of [
    "Join node twin to A1",
    "Split beam-BC1 at node mid",
    "Drop again, the duplicate of column-A1",
  ])
    await tab.press(name);
  assert.match(await tab.text("#panel"), /no warnings/);
  await tab.tab("Members");
  await tab.assertMatches();
  const weight = (file) =>
    desk
      .json(`analyze ${file} --load floors`)
      .nodes.reduce((sum, node) => sum + (node.reaction?.[1] ?? 0), 0);
  assert.ok(Math.abs(weight("slips.json") - weight("downloaded.json") - 3.5 * 5.4e-3 * 7.85 * 9.81) < 1e-3);
});

test("the designs run, stop, and are accepted piece by piece", async (desk) => {
  const tab = await example(desk, "Frame A");
  const run = async (kind) => {
    await tab.tab("Design");
    await tab.press(kind);
    await tab.press("Run");
    await tab.page.getByRole("button", { name: "Dismiss" }).waitFor();
  };
  await run("Braces");
  await tab.press("Accept");
  assert.match(await tab.text("#verdict"), /= 31/);
  await tab.press("Accept all 9");
  assert.match(await tab.text("#verdict"), /no member is critical/);
  for (const kind of ["Sizes", "Shapes"]) {
    await tab.press("Dismiss");
    await run(kind);
    const promised = Number((await tab.text("#panel")).match(/least reserve goes from \S+ to (\S+)\./)[1]);
    await tab.press("Accept");
    await tab.page.getByRole("button", { name: "Accept all" }).click();
    await tab.tab("Members");
    const { members } = await tab.assertMatches();
    assert.ok(Math.abs(Math.min(...members.map((member) => member.reserve)) / promised - 1) < 1e-3);
    await tab.tab("Design");
  }

  desk.write("cube.json", desk.run("example cube --k 9"));
  const large = await desk.open("cube.json");
  await large.tab("Design");
  await large.press("Shapes");
  await large.press("Run");
  await large.page.getByText("moving nodes").waitFor();
  await large.press("Stop");
  await large.page.getByText("stopped early").waitFor();
});

test("a design takes the command's candidates and its nodes that stay", async (desk) => {
  const tab = await example(desk, "Frame A");
  const run = async () => {
    await tab.press("Run");
    await tab.page.getByRole("button", { name: "Dismiss" }).waitFor();
    const text = await tab.text("#panel");
    await tab.press("Dismiss");
    return text;
  };
  await tab.tab("Design");
  const buffer = Buffer.from("start,end\nB0,A1\n");
  await tab.page
    .getByLabel("Candidates (CSV)")
    .setInputFiles({ name: "bars.csv", mimeType: "text/csv", buffer });
  await tab.settled();
  assert.deepEqual((await run()).match(/Bar from .*/g), ["Bar from A1 to B0"]);

  await tab.press("Shapes");
  await tab.type("Nodes that stay", "B5, C5");
  const moved = (await run()).match(/Move node \w+/g);
  assert.ok(
    moved.includes("Move node D5") && !moved.includes("Move node B5") && !moved.includes("Move node C5"),
  );
});
