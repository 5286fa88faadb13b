// The time from a click to the first frame with the new colours, and to the one with the new verdict,
// on the k = 20 cube and on any model files that are named.

import { resolve } from "node:path";
import { Desk, launch } from "./editor.js";

const CLICKS = 9;

function timeOneClick() {
  return import("./store.js").then(
    ({ store }) =>
      new Promise((done) => {
        const [start, revision, times] = [performance.now(), store.revision, []];
        document.querySelector('button[name="Twice as stiff"]').click();
        // The timeout runs once the frame has been painted.
        const look = () =>
          setTimeout(() => {
            if (!times.length && window.drawnRevision > revision) times.push(performance.now() - start);
            if (times.length && document.body.ariaBusy === "false")
              done([times[0], performance.now() - start]);
            else requestAnimationFrame(look);
          });
        requestAnimationFrame(look);
      }),
  );
}

const browser = await launch();
const desk = new Desk(browser);
desk.write("cube.json", desk.run("example cube --k 20"));
for (const file of ["cube.json", ...process.argv.slice(2).map((name) => resolve(name))]) {
  const tab = await desk.open(file);
  await tab.page.evaluate(() =>
    import("./store.js").then(({ store, watch }) => watch(() => (window.drawnRevision = store.revision))),
  );
  await tab.page.getByRole("listbox").getByRole("option").last().click();
  await tab.press("Keep the colours");
  const samples = [];
  for (let click = 0; click < CLICKS; click++) {
    samples.push(await tab.page.evaluate(timeOneClick));
    await tab.press("Undo");
  }
  const [picture, verdict] = [0, 1].map((at) => {
    const times = samples.map((sample) => sample[at]).sort((a, b) => a - b);
    return times[CLICKS >> 1].toFixed(0);
  });
  console.log(`${file}: ${picture} ms to the picture, ${verdict} ms to the verdict`);
  await tab.page.close();
}
await desk.close();
await browser.close();
