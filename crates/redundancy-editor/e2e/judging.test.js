// The verdict is the command's, under the cases and the options that the document holds.

import assert from "node:assert/strict";
import * as runner from "node:test";
import { suite } from "./editor.js";

const test = suite(runner);
const line = (tab) => tab.text("#verdict .lines");

function frame(desk, more = {}) {
  desk.write("frame.json", { ...JSON.parse(desk.run("example frame-b --loads")), ...more });
  return desk.open("frame.json");
}

test("the cases and the options survive a reload, a second tab and a recovery", async (desk) => {
  const tab = await frame(desk);
  await tab.choose("Load case", "floors");
  await tab.page.getByText("Losses: impact 2").click();
  await tab.type("Impact", "1.5");
  await tab.type("Only members", "column-*");
  await tab.control("both").check();
  await tab.settled();
  const options = "--load floors --load both --impact 1.5 --members column-*";
  const expected = desk.json(`loss frame.json ${options}`).verdict_line;
  assert.match(expected, /^FAIL .* chosen/);
  assert.equal(await line(tab), expected);

  await tab.page.reload();
  assert.equal(await line(await tab.settled()), expected);
  const second = await desk.visit(tab.page.url());
  assert.equal(await line(second), expected);
  await second.tab("Model");
  await second.type("Author", "Ada");
  await second.choose("Load case", "wind");
  await tab.page.locator("#verdict").getByText("load cases wind, both").waitFor();
  await second.choose("Load case", "floors");
  await tab.page.locator("#verdict").getByText(expected).waitFor();
  assert.ok((await tab.download("Report (HTML)", "r.html")).includes(`${expected}</p>`));
  assert.match(desk.read("r.html"), />Ada<[^]*--impact=1.5 '--members=column-\*' --author=Ada/);

  await tab.click("brace-A1", 0.3);
  await tab.press("Twice as stiff");
  const edited = await line(tab);
  await desk.kill();
  const recovered = await desk.open("frame.json");
  await recovered.press("Recover");
  assert.equal(await line(recovered), edited);
});

test("the verdict covers the losses in every colouring, and looks out of date at once", async (desk) => {
  const tab = await frame(desk);
  await tab.choose("Load case", "floors");
  for (const colour of ["redundancy", "stress", "moment", "envelope"]) {
    await tab.choose("Colour", colour);
    assert.match(await tab.text("#verdict .bad"), /^FAIL for 3 of 55/);
  }
  await tab.withoutAnswers(async () => {
    await tab.control("Load case").selectOption({ label: "wind" });
    await tab.page.locator("body.out-of-date").waitFor();
    assert.equal(await line(tab), "Checking every loss…");
  });
  assert.equal(await tab.page.locator("body.out-of-date").count(), 0);
  assert.equal(await line(tab), desk.json("loss frame.json --load wind").verdict_line);
});

test("the list starts with the worst loss, marks overloads, and has the warnings of every case", async (desk) => {
  const { load_cases } = JSON.parse(desk.run("example frame-b --loads"));
  const tab = await frame(desk, { load_cases: { ...load_cases, empty: {} } });
  await tab.choose("Colour", "consequence of loss");
  assert.deepEqual(await tab.page.locator("#members .line.bad > :first-child").allInnerTexts(), [
    "column-B5",
    "column-D5",
    "column-C3",
  ]);
  await tab.page.getByText("Losses: impact 2").click();
  await tab.control("empty").check();
  await tab.tab("Warnings");
  assert.match(await tab.text("#panel"), /empty case/);
  await tab.tab("Members");
  await tab.choose("Load case", "none");
  assert.equal((await tab.rows())[0][0], "column-B5");
});

test("a scenario is a row, and is shown and downloaded with its own load and supports", async (desk) => {
  const tab = await frame(desk, { scenarios: { flood: { supports: ["C0"], load: "both" } } });
  await tab.choose("Load case", "wind");
  const losses = desk.json("loss frame.json --load wind");
  const [flood] = losses.scenarios;
  assert.equal(await line(tab), losses.verdict_line);
  await tab.page.getByLabel("Search members").fill("flood");
  await tab.settled();
  assert.ok(Math.abs((await tab.rows())[0].at(-1) / flood.worst_utilisation - 1) < 1e-2);
  await tab.page.getByRole("option", { name: "flood" }).click();
  await tab.settled();
  assert.match(await tab.text("#inspector"), /: in scenario flood, member .* in load case both/);
  assert.match(await tab.text("#legend"), /without flood\nload case both/);
  const column = (csv, name) => {
    const [head, ...rows] = csv
      .trim()
      .split("\n")
      .map((row) => row.split(","));
    return rows.map((row) => Number(row[head.indexOf(name)]));
  };
  const shown = column(await tab.download("Results (CSV)", "flood.csv"), "worst_utilisation");
  assert.ok(Math.abs(Math.max(...shown) / flood.worst_utilisation - 1) < 1e-6);
  assert.match(await tab.download("Picture (SVG)", "flood.svg"), /scenario flood, load case both/);

  await tab.click("column-B5", 0.4);
  const csv = await tab.download("Results (CSV)", "without.csv");
  const lost = losses.members.find(({ id }) => id === "column-B5");
  assert.ok(!csv.includes("column-B5"));
  assert.ok(Math.abs(Math.max(...column(csv, "stress")) / lost.stress - 1) < 1e-6);
});

test("at 1280 x 800 every value lies inside the picture, and spans have their moments", async (desk) => {
  const tab = await frame(desk);
  await tab.page.setViewportSize({ width: 1280, height: 800 });
  await tab.page.evaluate(() => {
    const { fillText } = CanvasRenderingContext2D.prototype;
    window.written = new Map();
    CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
      window.written.set(text, y > 5 && y < this.canvas.clientHeight - 5);
      fillText.call(this, text, x, y);
    };
  });
  await tab.choose("Load case", "both");
  await tab.choose("Colour", "moment");
  const written = await tab.page.evaluate(() => [...window.written]);
  assert.ok(written.every(([, isInside]) => isInside));
  assert.ok(written.filter(([text]) => text.endsWith("kN·m")).length >= 3);
  // Under a uniform load, the span moment follows from the forces on the start.
  const { start, end } = desk
    .json("analyze frame.json --load both")
    .members.find(({ id }) => id === "beam-BC5").end_forces;
  const span = start[1] ** 2 / ((2 * (start[1] + end[1])) / 5) - start[2];
  assert.ok(
    written.some(([text]) => Math.abs(text - span) < 0.051),
    `${span}`,
  );
});
