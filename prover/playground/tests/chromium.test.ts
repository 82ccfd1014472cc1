// What only Chromium's driver can test: downloads, the clipboard, dialogs, focus and dark mode.
// Also a search that is too slow to repeat in each browser.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { type TestContext, after, test } from "node:test";
import { gzipSync } from "node:zlib";
import type { BrowserContextOptions, Page } from "playwright-core";
import { launchChromium } from "./browsers/chromium";
import { COLLATZ, EAGER, WALK, padded } from "./scenarios/problems";
import { fixture, link, native, site } from "./site";
import { Visitor } from "./visitor";

const browser = await launchChromium();
after(() => browser.close());

async function open(
  context: TestContext,
  fragment = "",
  options: BrowserContextOptions = {},
): Promise<{ page: Page; visitor: Visitor }> {
  const tab = await browser.newTab(options);
  return { page: tab.page, visitor: await Visitor.open(context, tab, fragment) };
}

const focused = (page: Page): Promise<string> =>
  page.evaluate(() => document.activeElement?.id || (document.activeElement?.ariaLabel ?? ""));

test("the prover's module is under 2 MB gzipped", () => {
  assert.ok(gzipSync(fs.readFileSync(path.join(site, "prover.wasm"))).length < 2_000_000);
});

test("the saved certificate passes the native checker", async (context) => {
  const { page } = await open(context);
  const [saved] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  assert.equal(saved.suggestedFilename(), "gambler.certificate.xml");
  assert.equal(
    await native("meander-check", await saved.path(), "--problem", fixture("programs/gambler.ari")),
    "CERTIFIED",
  );
});

test("a copied link opens the same question, even at nearly the greatest length", async (context) => {
  const question = { problem: padded(EAGER, 950_000), strategy: "innermost", start: "main" };
  const { page, visitor } = await open(context, link(question), {
    permissions: ["clipboard-read", "clipboard-write"],
  });
  await visitor.verdict();
  await page.click("#share");
  await visitor.sees("#status", "Copied");
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  const other = (await open(context, new URL(copied).hash)).visitor;
  assert.equal(await other.verdict(), "SAST");
  assert.match(await other.text("#checked"), /under innermost rewriting from main/);
});

test("it asks before a reload loses a problem that the browser cannot store", async (context) => {
  const { page, visitor } = await open(context);
  await page.click("#prove-tab");
  await visitor.drop(".cm-content", "long.trs", padded("a -> a", 6_000_000));
  await visitor.sees("#verdict", "not AST");
  const asked = page.waitForEvent("dialog");
  await page.evaluate(() => void setTimeout(() => location.reload()));
  assert.equal((await asked).type(), "beforeunload");
  await (await asked).dismiss();
  assert.equal(await visitor.verdict(), "not AST");
});

test("not PAST leaves (GOAL AST) open, and stays when a long search is stopped", async (context) => {
  const problem = `(GOAL AST) ${WALK} ${COLLATZ}`;
  const { page, visitor } = await open(
    context,
    link({ problem, strategy: "innermost", start: "basic" }),
  );
  assert.equal(await visitor.verdict(), "not PAST");
  await page.click("#longer");
  assert.equal(await visitor.text("#run"), "Stop");
  await page.waitForTimeout(300);
  await page.keyboard.press("Enter");
  await visitor.sees("#status", "The search was stopped.");
  assert.equal(await visitor.verdict(), "not PAST");
  assert.match(await visitor.text("#details"), /^goal: open/);
  assert.equal(await visitor.type("a -> b"), "SAST");
});

test("the keyboard reaches everything, and leaves the editor again", async (context) => {
  const { page, visitor } = await open(context);
  await visitor.verdict();
  const stops: string[] = [];
  for (let presses = 0; presses < 9; presses++) {
    await page.keyboard.press("Tab");
    stops.push(await focused(page));
  }
  assert.deepEqual(stops, [
    "prove-tab",
    "gallery",
    "strategy",
    "start",
    "The problem",
    "open",
    "run",
    "download",
    "share",
  ]);
  const chooser = page.waitForEvent("filechooser");
  await page.focus("#prove-tab");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Tab");
  assert.equal(await focused(page), "choose");
  await page.keyboard.press("Enter");
  await (await chooser).setFiles(fixture("frozen/loops.xml"));
  await page.locator("#report-verdict", { hasText: "CERTIFIED" }).waitFor();
});

test("it fits a phone, in dark mode too", async (context) => {
  const { page, visitor } = await open(context, "", {
    viewport: { width: 320, height: 640 },
    colorScheme: "dark",
  });
  await visitor.verdict();
  const explanation = page.frameLocator("#explanation").locator("body");
  for (const body of [page.locator("body"), explanation]) {
    assert.equal(
      await body.evaluate((it) => getComputedStyle(it).backgroundColor),
      "rgb(20, 23, 28)",
    );
    assert.ok(await body.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  }
  await page.click("#check-tab");
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});
