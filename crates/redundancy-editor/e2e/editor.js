// Runs the command and drives its page as a user would. REDUNDANCY names the program, and CHROMIUM the browser.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { chromium } from "playwright-core";

const { REDUNDANCY, CHROMIUM } = process.env;

const DISABLED_FEATURES = [
  // Each new window would render the pages of its address bar, which takes longer than many a test.
  "WebUIOmniboxPopup",
  "WebUIOmniboxAimPopup",
  // This list replaces the driver's own, which keeps input and navigation predictable by these.
  "AvoidUnnecessaryBeforeUnloadCheckSync",
  "DestroyProfileOnBrowserClose",
  "PaintHolding",
  // It also keeps the browser off the network, and from starting anew on Windows.
  "DialMediaRouteProvider",
  "MediaRouter",
  "Translate",
  "AutoDeElevate",
];

export const launch = () =>
  chromium.launch({
    executablePath: CHROMIUM,
    args: [`--disable-features=${DISABLED_FEATURES.join()}`],
  });

/** A file that a release has written. */
export const released = (name) => readFileSync(new URL(`released-${name}`, import.meta.url), "utf8");

/** A scratch folder, with the editors that run in it. */
export class Desk {
  folder = mkdtempSync(join(tmpdir(), "redundancy-"));
  children = [];
  faults = [];
  /** Those that pages may ask. */
  addresses = ["data:", "blob:"];
  /** More of the environment. */
  variables = {};

  constructor(browser) {
    this.context = browser.newContext({ viewport: { width: 1366, height: 720 } });
  }

  get options() {
    const env = { ...process.env, HOME: this.folder, XDG_STATE_HOME: this.folder, ...this.variables };
    return { cwd: this.folder, env };
  }

  run(line) {
    return execFileSync(REDUNDANCY, line.split(" "), {
      ...this.options,
      encoding: "utf8",
      stdio: "pipe",
      maxBuffer: 1 << 30,
    });
  }

  json = (line) => JSON.parse(this.run(`${line} --format json`));
  read = (name) => readFileSync(join(this.folder, name), "utf8");
  write = (name, text) =>
    writeFileSync(join(this.folder, name), typeof text === "string" ? text : JSON.stringify(text));

  /** Puts down a journal, as if it had been written for the file `name` here. */
  leaveJournal(text, name) {
    const path = name && JSON.stringify(join(realpathSync(this.folder), name));
    mkdirSync(join(this.folder, "redundancy", "unsaved"), { recursive: true });
    this.write("redundancy/unsaved/old.jsonl", name ? text.replace(`"${name}"},`, `${path}},`) : text);
  }

  async open(...words) {
    return this.visit(await this.serve(...words));
  }

  /** Starts an editor, and returns its address. */
  async serve(...words) {
    const child = spawn(REDUNDANCY, ["open", ...words, "--no-browser"], this.options);
    this.children.push(child);
    const errors = text(child.stderr);
    for await (const address of createInterface({ input: child.stdout })) {
      this.addresses.push(address);
      return address;
    }
    this.children.pop();
    throw new Error(await errors);
  }

  async visit(address) {
    const page = await (await this.context).newPage();
    page.setDefaultTimeout(20_000);
    page.on("pageerror", (error) => this.faults.push(error.stack));
    page.on("request", (request) => {
      if (![address, ...this.addresses].some((start) => request.url().startsWith(start)))
        this.faults.push(request.url());
    });
    // No test can answer the system's file dialog.
    await page.addInitScript(() => delete window.showSaveFilePicker);
    await page.goto(address);
    return new Tab(page, this).settled();
  }

  async kill() {
    for (const child of this.children.splice(0)) {
      child.kill("SIGKILL");
      await once(child, "exit");
    }
  }

  /** Fails if a page has thrown, or has asked for anything from elsewhere. */
  async close() {
    await (await this.context).close();
    await this.kill();
    rmSync(this.folder, { recursive: true });
    assert.deepEqual(this.faults, []);
  }
}

class Tab {
  constructor(page, desk) {
    Object.assign(this, { page, desk });
  }

  async settled() {
    await this.page.evaluate(
      () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
    );
    await this.page.waitForSelector("body[aria-busy=false]");
    return this;
  }

  text = (selector) => this.page.locator(selector).innerText();

  /** A field, a list or a checkbox. */
  control = (label, within = "body") => this.page.locator(within).getByLabel(label, { exact: true }).first();

  /** Acts while the server seems to be busy, and then lets all its answers come. */
  async withoutAnswers(act) {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    await this.page.route("**/api/ask", (route) => released.then(() => route.continue()));
    await act();
    release();
    await this.settled();
    await this.page.unrouteAll({ behavior: "wait" });
  }

  /**
   * The browser's private folder stands in for the system's dialog. As the real one does, this empties
   * the chosen file before it returns.
   */
  async mockSaveDialog(name, whileOpen = () => {}) {
    await this.page.exposeFunction("whileOpen", whileOpen);
    await this.page.evaluate((name) => {
      window.showSaveFilePicker = async ({ suggestedName }) => {
        await window.whileOpen();
        const folder = await navigator.storage.getDirectory();
        const handle = await folder.getFileHandle(name ?? suggestedName, { create: true });
        await (await handle.createWritable()).close();
        return handle;
      };
    }, name);
  }

  /** Writes a file in that folder. */
  store(name, text) {
    return this.page.evaluate(
      async ([name, text]) => {
        const handle = await (await navigator.storage.getDirectory()).getFileHandle(name, { create: true });
        await new Blob([text]).stream().pipeTo(await handle.createWritable());
      },
      [name, text],
    );
  }

  stored(name) {
    return this.page.evaluate(async (name) => {
      const handle = await (await navigator.storage.getDirectory()).getFileHandle(name);
      return (await handle.getFile()).text();
    }, name);
  }

  /** The model as the server has it. Asking for it leaves the page and the journal as they are. */
  model() {
    return this.page.evaluate(async () => {
      const { ask } = await import("./api.js");
      return JSON.parse((await ask({ do: "download", what: "model" })).text);
    });
  }

  async press(name, within = "body") {
    await this.page.locator(within).getByRole("button", { name, exact: true }).first().click();
    await this.settled();
  }

  async key(name) {
    await this.page.keyboard.press(name);
    await this.settled();
  }

  async tab(name) {
    await this.page.getByRole("tab", { name }).click();
    await this.settled();
  }

  async choose(label, option) {
    await this.page.getByLabel(label, { exact: true }).selectOption({ label: option });
    await this.settled();
  }

  async type(label, text, within = "body") {
    await this.page.locator(within).getByLabel(label, { exact: true }).first().fill(text);
    await this.key("Enter");
  }

  /** Where a point is on the screen: coordinates, a node's id, or a member's id and a share of its length. */
  pixel(place, share) {
    return this.page.evaluate(
      async ([place, share]) => {
        const load = (name) => import(location.protocol === "file:" ? name : `./${name}`);
        const [{ projector, plus }, { store }] = await Promise.all(["camera.js", "store.js"].map(load));
        const { model } = store.current;
        const [start, end] = share === null ? [] : model.member(place).nodes.map((id) => model.node(id).at);
        const point = start
          ? plus(start, share, plus(end, -1, start))
          : (model.node(place)?.at ?? [...place, 0]);
        const [[x, y], box] = [projector()(point), document.querySelector("canvas").getBoundingClientRect()];
        return [box.left + x, box.top + y];
      },
      [place, share ?? null],
    );
  }

  async pointAt(place, share) {
    await this.page.mouse.move(...(await this.pixel(place, share)));
    await this.settled();
  }

  async click(place, share) {
    await this.pointAt(place, share);
    await this.page.mouse.down();
    await this.page.mouse.up();
    await this.settled();
  }

  async download(label, name) {
    const [download] = await Promise.all([
      this.page.waitForEvent("download"),
      this.choose("Download", label),
    ]);
    await download.saveAs(join(this.desk.folder, name));
    return this.desk.read(name);
  }

  /** The rows of the list that are in view, each as its cells. */
  rows() {
    return this.page
      .getByRole("listbox")
      .getByRole("option")
      .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));
  }

  /** The list shows what the command finds for a file, by default the downloaded model. */
  async assertMatches(file) {
    if (!file) await this.download("Model (JSON)", "downloaded.json");
    const results = this.desk.json(`analyze ${file ?? "downloaded.json"} --allow-mechanisms`);
    const rows = await this.rows();
    assert.ok(rows.length >= Math.min(20, results.members.length));
    for (const [id, redundancy, reserve] of rows) {
      const member = results.members.find((member) => member.id === id);
      assert.ok(Math.abs(redundancy - member.redundancy) < 1e-6, `${id}: ${redundancy}`);
      assert.ok(
        member.critical ? reserve === "critical" : Math.abs(reserve - member.reserve) < 1e-6,
        `${id}: ${reserve}`,
      );
    }
    assert.match(await this.text("#verdict .count"), new RegExp(`= ${results.indeterminacy}$`));
    return results;
  }
}

/** The largest of the utilisations in a row of results, and the case that has it. */
export function worstOf(row) {
  const keys = ["utilisation", "buckling_utilisation", "shear_utilisation", "lateral_torsional_utilisation"];
  const key = keys.reduce((worst, key) => (row[key] > row[worst] ? key : worst));
  return { value: row[key], case: row[`${key}_case`] };
}

/** Gives each test a desk of its own. */
export function suite({ test, before, after }) {
  let browser;
  before(async () => (browser = await launch()));
  after(() => browser.close());
  return (name, body) =>
    test(name, async () => {
      const desk = new Desk(browser);
      try {
        await body(desk);
      } finally {
        await desk.close();
      }
    });
}
