// No step changes more of the model than the user has asked for, or leaves it meaning something else.

import assert from "node:assert/strict";
import * as runner from "node:test";
import { released, suite } from "./editor.js";

const test = suite(runner);

test("a scenario says what it loses, and no new member takes that name or place", async (desk) => {
  const model = JSON.parse(released("bays-recovered.json"));
  model.scenarios.braced = { members: ["left", "bar-1"] };
  desk.write("bays.json", model);
  const tab = await desk.open("bays.json");
  await tab.click("bar-1", 0.5);
  await tab.press("Remove", "#inspector");
  assert.match(await tab.text("#message"), /takes member bar-1 out of scenario braced/);
  await tab.page.reload();
  await tab.settled();
  await tab.press("Bar");
  await tab.click("D");
  await tab.click("E");
  const { members, scenarios } = await tab.model();
  assert.deepEqual([members.at(-1).id, scenarios.braced.members], ["bar-2", ["left"]]);
  await tab.tab("Warnings");
  assert.match(await tab.text("#panel"), /member "bar-1" out of scenario "braced"/);

  await tab.press("Remove", "#tools");
  await tab.click("D");
  assert.match(await tab.text("#message"), /takes the support of node D out of scenario scour/);
  await tab.tab("Model");
  assert.match(await tab.text("#panel"), /scour\s+now without the support of node D, so it is empty/);
  for (let step = 0; step < 3; step++) await tab.press("Undo");
  assert.doesNotMatch(await tab.text("#panel"), /now without/);
  assert.deepEqual((await tab.model()).scenarios, model.scenarios);
});

test("the gravity of self-weight follows the unit of length, in the same step", async (desk) => {
  const model = JSON.parse(desk.run("example intro-b"));
  desk.write("truss.json", { ...model, load_cases: { own: {}, moon: { gravity: [0, -1.62] } } });
  const tab = await desk.open("truss.json");
  await tab.choose("Load case", "own");
  await tab.tab("Model");
  await tab.control("Self-weight").click();
  await tab.settled();
  const assertIsEarths = async (metres) => {
    const { own, moon } = (await tab.model()).load_cases;
    assert.ok(Math.abs(own.gravity[1] * metres + 9.81) < 0.005, `${own.gravity}`);
    assert.deepEqual(moon.gravity, [0, -1.62]);
  };
  for (const [unit, metres] of Object.entries({ mm: 0.001, ft: 0.3048, in: 0.0254, m: 1, cm: 0.01 })) {
    await tab.choose("Length", unit);
    assert.match(await tab.text("#message"), new RegExp(`Gravity is now .* ${unit}/s² in case own\\.`));
    await assertIsEarths(metres);
  }
  await tab.press("Undo");
  await assertIsEarths(1);
  for (const unit of ["mm", "not named", "in"]) await tab.choose("Length", unit);
  await assertIsEarths(0.0254);
});

async function design(tab, kind) {
  await tab.tab("Design");
  await tab.press(kind);
  await tab.press("Run");
  await tab.page.getByRole("button", { name: "Accept all" }).waitFor();
  await tab.settled();
}

const acceptAll = (tab) => tab.page.getByRole("button", { name: "Accept all" }).click();

test("a proposal that is out of date says so and cannot be accepted, also just after the change", async (desk) => {
  desk.write("frame.json", desk.run("example frame-b --loads"));
  const tab = await desk.open("frame.json");
  await tab.choose("Load case", "floors");
  await design(tab, "Strengthen");
  const isOffered = async () => {
    const text = await tab.text("#panel");
    assert.notEqual(/out of date/.test(text), /PASS for all 55[^]*Accept all/.test(text), text);
    return !/out of date/.test(text);
  };
  await tab.press("Accept");
  assert.ok(await isOffered());
  await tab.choose("Load case", "both");
  assert.ok(!(await isOffered()));
  await tab.choose("Load case", "floors");
  assert.ok(await isOffered());

  await tab.click("brace-A1", 0.3);
  assert.ok(await tab.page.locator("#inspector").isHidden());
  await tab.withoutAnswers(async () => {
    await tab.page.keyboard.press("Delete");
    await acceptAll(tab);
  });
  assert.match(await tab.text("#message"), /out of date/);
  assert.ok(!(await isOffered()));
  assert.equal(Object.keys((await tab.model()).sections).length, 2);
  await tab.press("Undo");
  await acceptAll(tab);
  await tab.settled();
  assert.match(await tab.text("#verdict"), /PASS for all 55/);
});

test("a double click accepts one proposal, whenever the answer comes", async (desk) => {
  const tab = await desk.open();
  await tab.press("Frame A");
  await design(tab, "Braces");
  const accept = tab.page.getByRole("button", { name: "Accept", exact: true }).first();
  for (const clickCount of [1, 2]) {
    await accept.hover();
    await tab.page.mouse.down({ clickCount });
    await tab.page.mouse.up({ clickCount });
    await tab.settled();
  }
  assert.equal((await tab.model()).members.length, 46);
  await tab.withoutAnswers(() => accept.dblclick());
  assert.equal(await tab.text("#message"), "");
  assert.equal((await tab.model()).members.length, 47);
});

test("no node is made beside a work plane that is seen edge on", async (desk) => {
  const tab = await desk.open();
  await tab.press("In space");
  await tab.choose("Work plane", "xy, at z");
  await tab.type("=", "3");
  await tab.press("Front");
  for (const tool of ["Bar", "Node"]) {
    await tab.press(tool);
    await tab.click([2, 0, 1]);
    await tab.click([4, 0, 2]);
    assert.match(await tab.text("#message"), /work plane edge on/);
  }
  await tab.press("Top");
  await tab.click([4, 2, 3]);
  assert.deepEqual((await tab.model()).nodes, [{ id: "n1", at: [4, 2, 3] }]);
});
