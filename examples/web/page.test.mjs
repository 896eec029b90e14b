// Drives the page in headless Chromium, which is found on PATH or in CHROMIUM.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { test } from "node:test";
import { chromium } from "playwright-core";
import { serve } from "./serve.mjs";

const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));

test("the page shows results and errors", async (context) => {
  const { server, url } = await serve(0);
  context.after(() => server.close());
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  context.after(() => browser.close());
  const page = await browser.newPage();
  /** @type {Error[]} */
  const traps = [];
  page.on("pageerror", (error) => traps.push(error));
  await page.goto(url);
  await page.locator("#result:not(:empty), #error:not(:empty)").waitFor();

  const shown = async () => [await page.textContent("#result"), await page.getByRole("alert").textContent()];
  assert.deepEqual(await shown(), ["x ** 2 * 3 + x * 6 + 3", ""]);
  for (const [goal, result, error] of [
    ["2 * größe + größe", "größe * 3", ""],
    ["2 ** 100", "1267650600228229401496703205376", ""],
    ["x + (", "", "1:6: expected a term, found the end of the text"],
    ["1 $/ 0", "", "division by zero"],
    ["2 ** 1000000", "", "the goal recursed too deeply for its stack"],
    ["", "", ""],
    ["(x + y) * (x - y)", "y ** 2 * -1 + x ** 2", ""],
  ]) {
    await page.getByLabel("Expression").fill(goal);
    assert.deepEqual(await shown(), [result, error], goal);
  }
  assert.deepEqual(traps, []);
});
