import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as runner from "node:test";
import { suite } from "./editor.js";

const test = suite(runner);
const DECK =
  "GRID,1,,0.,0.,0.,,123\nGRID,2,,4.,0.,0.\nCONROD,7,1,2,1,0.01\nCONROD,8,1,2,1,0.03\nMAT1,1,2.1+8\n";

async function removeDiagonal(tab) {
  await tab.press("Remove");
  await tab.click("3", 0.25);
}

function drop(tab, name, text) {
  return tab.page.evaluate(
    ([name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    },
    [name, text],
  );
}

test("a reload and a second tab show the same state", async (desk) => {
  desk.write("truss.json", desk.run("example intro-b"));
  const first = await desk.open("truss.json");
  const second = await desk.visit(first.page.url());
  await removeDiagonal(first);
  await second.page.getByText("FAIL for 2 of 5 losses").waitFor();
  await first.page.reload();
  await first.settled();
  assert.deepEqual(await first.rows(), await second.rows());
  await second.press("Undo");
  await first.page.getByText("no member is critical").waitFor();
});

test("unsaved work outlives the process, and the file changes only on request", async (desk) => {
  const original = desk.run("example intro-b");
  desk.write("truss.json", original);
  await removeDiagonal(await desk.open("truss.json"));
  await desk.kill();
  assert.equal(desk.read("truss.json"), original);

  const tab = await desk.open("truss.json");
  await tab.press("Recover");
  assert.equal((await tab.rows()).length, 5);
  await tab.press("Save");
  assert.equal(desk.read("truss.json"), desk.run("example intro-a"));
  await desk.kill();

  const again = await desk.open("truss.json");
  assert.ok(await again.page.getByRole("dialog").isHidden());
  await again.click("2", 0.25);
  await again.press("Twice as stiff");
  desk.write("truss.json", original);
  await again.press("Save");
  assert.match(await again.text("#message"), /something else has changed the file/);
  assert.equal(desk.read("truss.json"), original);
});

test("a dropped building opens without its slabs on request, and says so", async (desk) => {
  const hall = readFileSync(new URL("../../redundancy-io/tests/samples/hall.s2k", import.meta.url), "utf8");
  desk.write("truss.json", desk.run("example intro-b"));
  const tab = await desk.open("truss.json");
  await drop(tab, "hall.s2k", hall.replace('AREA"', 'AREA"\nArea=roof'));
  await tab.page.getByRole("dialog").getByText("areas: 1").waitFor();
  await tab.press("Open the frame only");
  await tab.page.locator("#verdict").getByText("of the frame only").waitFor();
});

test("a foreign file is never overwritten, and work on it is kept when another is dropped", async (desk) => {
  desk.write("rods.bdf", DECK);
  const tab = await desk.open("rods.bdf");
  await tab.page.getByRole("listbox").getByRole("option").first().click();
  await tab.press("Twice as stiff");
  await Promise.all([tab.page.waitForEvent("download"), tab.key("Control+s")]);
  assert.equal(desk.read("rods.bdf"), DECK);

  await drop(tab, "broken.json", '{"dimension": 2,');
  await tab.page.getByRole("dialog").getByText("broken.json:1:16: the file is cut off").waitFor();
  await drop(tab, "frame.json", desk.run("example frame-c"));
  await tab.page.getByText("10 of 45").waitFor();
  await tab.press("Open…");
  await tab.press("Recover");
  assert.deepEqual(
    (await tab.rows()).map((row) => row[1]),
    ["0.142857", "0.857143"],
  );
});
