import assert from "node:assert/strict";
import { join } from "node:path";
import * as runner from "node:test";
import { pathToFileURL } from "node:url";
import { suite, worstOf } from "./editor.js";

const test = suite(runner);
const picture = (tab) => tab.page.evaluate(() => document.querySelector("canvas").toDataURL());

test("losses, the structure without a member, and its column of R", async (desk) => {
  desk.write("frame.json", desk.run("example frame-b --loads"));
  const tab = await desk.open("frame.json");
  await tab.choose("Colour", "consequence of loss");
  assert.match(await tab.text("#verdict"), /FAIL for 3 of 55 losses .*: without member column-B5/);
  const { members } = desk.json("loss frame.json --load floors");
  for (const [id, , , shown] of await tab.rows())
    assert.ok(Math.abs(shown / worstOf(members.find((member) => member.id === id)).value - 1) < 1e-3);
  assert.equal(await tab.download("Results (CSV)", "losses.csv").then((text) => text.split("\n").length), 57);

  await tab.click("column-B5", 0.5);
  assert.match(await tab.text("#legend"), /utilisation without column-B5[^]*overloaded[^]*displacements ×/);
  assert.match(await tab.download("Picture (SVG)", "picture.svg"), />lost</);
  await tab.press("shear_y 0.3714");
  desk.run("analyze frame.json --matrix R.csv");
  const column = desk
    .read("R.csv")
    .trim()
    .split("\n")
    .map((line) => Number(line.split(",")[18]));
  const names = desk
    .json("analyze frame.json")
    .members.flatMap((member) => member.modes.map((mode) => mode.name));
  const largest = Math.max(...column.filter((_, at) => names[at] === "shear_y").map(Math.abs));
  assert.match(
    await tab.text("#legend"),
    new RegExp(`shear_y modes, column of column-B5[^]*${largest.toPrecision(4)}`),
  );
});

test("a model in space turns, zooms and filters, and its list sorts and searches", async (desk) => {
  const tab = await desk.open();
  await tab.press("Cube");
  const pictures = [await picture(tab)];
  const { mouse } = tab.page;
  for (const act of [
    async () => [
      await mouse.move(100, 200),
      await mouse.down(),
      await mouse.move(180, 230, { steps: 3 }),
      await mouse.up(),
    ],
    () => mouse.wheel(0, -300),
    () => tab.press("Top"),
    () => tab.page.getByLabel("Weakest").fill("10"),
    () => tab.press("Dark"),
  ]) {
    await act();
    await tab.settled();
    pictures.push(await picture(tab));
  }
  assert.equal(new Set(pictures).size, 6);
  await tab.page.getByLabel("Search members").fill("13");
  await tab.press("member");
  assert.deepEqual(
    (await tab.rows()).map((row) => row[0]),
    ["13", "113", "130", "131", "132", "133", "134", "135"],
  );
});

test("a mechanism moves", async (desk) => {
  const model = JSON.parse(desk.run("example intro-a"));
  desk.write("loose.json", { ...model, members: model.members.slice(1) });
  const tab = await desk.open("loose.json");
  assert.match(await tab.text("#verdict"), /has 1 mechanism/);
  const first = await picture(tab);
  await tab.page.waitForFunction((first) => document.querySelector("canvas").toDataURL() !== first, first);
});

test("the read-only file works offline, and ids stay text in it and in the editor", async (desk) => {
  const id = '</script><img src=x onerror="throw new Error()"><!--';
  desk.write(
    "frame.json",
    desk
      .run("example frame-b --loads")
      .replaceAll('"column-B5"', JSON.stringify(id))
      .replaceAll('"wind"', '"__proto__"'),
  );
  desk.run("loss frame.json --load both --plot page.html");
  await (await desk.context).setOffline(true);
  const file = await desk.visit(pathToFileURL(join(desk.folder, "page.html")).href);
  await file.assertMatches("frame.json");
  assert.match(await file.text("#verdict"), /FAIL for 7 of 55 losses/);
  await (await desk.context).setOffline(false);
  for (const tab of [file, await desk.open("frame.json")]) {
    await tab.click(id, 0.5);
    assert.ok((await tab.text("#inspector")).startsWith(id) && (await tab.text("#legend")).includes(id));
    assert.equal(await tab.page.locator("img").count(), 0);
    assert.equal(
      await tab.page.getByRole("button", { name: "Twice as stiff" }).count(),
      tab === file ? 0 : 1,
    );
  }
});
