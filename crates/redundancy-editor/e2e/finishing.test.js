// An engineer can finish a job: open a file, see what fails, cure it and hand on the evidence.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as runner from "node:test";
import { suite } from "./editor.js";
import { workbook } from "./workbook.js";

const test = suite(runner);

/** Three clamped portals of 8 m, joined at the eaves. The file gives only the names of its steel. */
function hall() {
  const each = (rows, frames = [0, 1, 2]) => frames.flatMap(rows).join("\n");
  const member = (name, section, nodes, up) => `${name},${section},${nodes},Line,Z by vector,0,${up},Centre`;
  return workbook(`# Model
Global coordinate system,Z vertical
LCS of cross-section,ZYX
System of units,Metric
# StructuralMaterial
Name,Type,Quality
steel,Steel,S 235
# StructuralCrossSection
Name,Material,Cross-section Type,Profile
column,steel,Manufactured,HEA200
rafter,steel,Manufactured,IPE240
eaves,steel,Manufactured,IPE160
# StructuralPointConnection
Name,Coordinate X [m],Coordinate Y [m],Coordinate Z [m]
${each((n) => [`A${n},0,${5 * n},0`, `B${n},0,${5 * n},4`, `C${n},8,${5 * n},4`, `D${n},8,${5 * n},0`])}
# StructuralCurveMember
Name,Cross section,Nodes,Segments,LCS,LCS Rotation [deg],Coordinate X [m],Coordinate Y [m],Coordinate Z [m],System line
${each((n) => [
  member(`left${n}`, "column", `A${n};B${n}`, "1,0,0"),
  member(`right${n}`, "column", `D${n};C${n}`, "1,0,0"),
  member(`roof${n}`, "rafter", `B${n};C${n}`, "0,0,1"),
])}
${each((n) => ["B", "C"].map((side) => member(`eaves${side}${n}`, "eaves", `${side}${n};${side}${n + 1}`, "0,0,1")), [0, 1])}
# StructuralPointSupport
Name,Node,ux,uy,uz,fix,fiy,fiz
${each((n) => ["A", "D"].map((foot) => `S${foot}${n},${foot}${n}${",Rigid".repeat(6)}`))}
# StructuralLoadCase
Name,Load type
snow,Static
# StructuralCurveAction
Name,Force action,Distribution,Direction,Value 1 [kN/m],Member,Load case,Coordinate system,Location,Coordinate definition,Origin,Extent,Start point [m],End point [m]
${each((n) => `L${n},On beam,Uniform,Z,-6,roof${n},snow,Global,Length,Relative,From start,Full,0,1`)}`);
}

async function openHall(desk) {
  writeFileSync(join(desk.folder, "hall.xlsx"), hall());
  const tab = await desk.open("hall.xlsx");
  await tab.choose("Load case", "snow");
  return tab;
}

const saved = async (tab) => JSON.parse(await tab.download("Model (JSON)", "saved.json"));

test("a SAF hall has an overloading loss, is strengthened, and gets its report", async (desk) => {
  const tab = await openHall(desk);
  await tab.choose("Colour", "consequence of loss");
  assert.match(await tab.text("#verdict"), /FAIL for 6 of 13 losses/);
  const [[worst]] = await tab.rows();
  await tab.click(worst, 0.3);
  assert.match(await tab.text("#inspector"), new RegExp(`FAIL: without member ${worst}, .* mm`));
  await tab.press("Close");

  await tab.tab("Design");
  await tab.press("Strengthen");
  await tab.press("Run");
  const accept = tab.page.getByRole("button", { name: "Accept all" });
  await accept.waitFor();
  assert.match(await tab.text("#panel"), /from (IPE|HEA) \d+ to \1 \d+/);
  await accept.click();
  await tab.settled();
  assert.match(await tab.text("#verdict"), /PASS for all 13 losses/);

  assert.match(await tab.download("Report (HTML)", "report.html"), /PASS for all 13 losses/);
  await saved(tab);
  assert.ok(desk.json("loss saved.json --load snow").members.every((loss) => loss.consequence === "stands"));
});

test("the diagram of moments has the command's values, intact and after a loss", async (desk) => {
  const tab = await openHall(desk);
  await tab.choose("Colour", "moment");
  const largest = async (line) => {
    assert.match(await tab.text("#legend"), /kN·m/);
    const drawn = await tab.page.evaluate(async () => {
      const { colouring, linesOf } = await import("./colours.js");
      return Math.max(...linesOf(colouring().figure).map(({ value }) => value));
    });
    const ends = desk.json(line).members.flatMap(({ end_forces }) => Object.values(end_forces));
    assert.ok(Math.abs(drawn / Math.max(...ends.map((end) => Math.abs(end[4]))) - 1) < 1e-5, `${drawn}`);
  };
  await largest("analyze hall.xlsx --load snow");
  await tab.page.getByText("Losses:").click();
  await tab.type("Impact", "1");
  await tab.page.getByLabel("A lost member's loads stay").uncheck();
  await tab.page.getByText("Losses:").click();
  await tab.click("left0", 0.3);
  desk.write("lose.json", [{ op: "remove", members: ["left0"] }]);
  await largest("edit hall.xlsx lose.json --load snow");
});

test("members selected by Shift or a box are lost together, saved as a scenario and given a profile", async (desk) => {
  const tab = await openHall(desk);
  await tab.click("left0", 0.3);
  await tab.page.keyboard.down("Shift");
  await tab.click("right0", 0.3);
  await tab.page.keyboard.up("Shift");
  const verdict = desk.run("loss hall.xlsx --load snow --members left1 --together left0,right0");
  const [share] = (await tab.text("#inspector")).match(/[\d.]+ % of its/);
  assert.ok(verdict.includes(share), share);
  await tab.type("Save as scenario", "gable");
  await tab.type("Profile", "heb 240", "#inspector");
  await tab.page.getByLabel("Restrained").check();
  await tab.settled();
  const { scenarios, members, sections } = await saved(tab);
  assert.deepEqual(
    members.filter(({ restrained }) => restrained).map(({ id }) => id),
    ["left0", "right0"],
  );
  assert.deepEqual(scenarios.gable.members, ["left0", "right0"]);
  const changed = members.filter(({ section }) => sections[section].profile === "HEB 240");
  assert.deepEqual(
    changed.map(({ id }) => id),
    ["left0", "right0"],
  );

  await tab.press("Close");
  const box = await tab.page.locator("canvas").boundingBox();
  await tab.page.keyboard.down("Shift");
  await tab.page.mouse.move(box.x + 2, box.y + 2);
  await tab.page.mouse.down();
  await tab.page.mouse.move(box.x + box.width - 2, box.y + box.height - 2, { steps: 3 });
  await tab.page.mouse.up();
  await tab.settled();
  assert.match(await tab.text("#inspector h2"), /^13 members/);
});

test("drawing goes on from the last node, and splits a member at its middle", async (desk) => {
  desk.write("truss.json", desk.run("example intro-b"));
  const tab = await desk.open("truss.json", "--allow-mechanisms");
  const before = await saved(tab);
  const [first] = before.members;
  const ends = first.nodes.map((id) => before.nodes.find((node) => node.id === id).at);
  const others = before.nodes.filter(({ id }) => !first.nodes.includes(id)).map(({ id }) => String(id));
  await tab.press("Bar");
  await tab.click(others.at(-1));
  await tab.click(String(first.id), 0.51);
  await tab.click(others.at(-2));
  await tab.key("Escape");
  const after = await saved(tab);
  const middle = after.nodes.at(-1);
  assert.deepEqual(
    middle.at,
    [0, 1].map((axis) => (ends[0][axis] + ends[1][axis]) / 2),
  );
  assert.equal(after.members.filter(({ nodes }) => nodes.includes(middle.id)).length, 4);
});

test("Save as gives an imported model a file of its own, which Save then overwrites", async (desk) => {
  const tab = await openHall(desk);
  await tab.mockSaveDialog();
  const stored = async () => JSON.parse(await tab.stored("hall.json")).members.length;
  await tab.press("Save as…");
  assert.equal(await stored(), 13);
  await tab.click("eavesB0", 0.3);
  await tab.press("Remove", "#inspector");
  await tab.press("Save");
  assert.equal(await stored(), 12);
});

test("a window of 700 px hides nothing of the verdict, and the legend nothing of the structure", async (desk) => {
  const tab = await openHall(desk);
  await tab.choose("Colour", "consequence of loss");
  for (const width of [1366, 700]) {
    await tab.page.setViewportSize({ width, height: 720 });
    await tab.tab("Model");
    const overflows = await tab.page.evaluate(() => {
      const [page, verdict, panel] = ["html", "#verdict", "#panel"].map((part) =>
        document.querySelector(part),
      );
      const wide = [page, panel].map((part) => part.scrollWidth > part.clientWidth);
      return [...wide, verdict.scrollHeight > verdict.clientHeight];
    });
    assert.deepEqual(overflows, [false, false, false]);
    const [canvas, legend] = await Promise.all(
      ["canvas", "#legend"].map((part) => tab.page.locator(part).boundingBox()),
    );
    assert.ok(canvas.width > 600 && legend.y >= canvas.y + canvas.height);
  }
});

test("work on another model is offered by a link, and not by a dialog", async (desk) => {
  const tab = await openHall(desk);
  await tab.click("eavesB0", 0.3);
  await tab.press("Remove", "#inspector");
  await desk.kill();
  desk.write("truss.json", desk.run("example intro-b"));
  const other = await desk.open("truss.json");
  assert.equal(await other.page.locator("dialog[open]").count(), 0);
  await other.press("Unsaved work (1)");
  await other.press("Recover");
  assert.equal((await saved(other)).members.length, 12);
});
