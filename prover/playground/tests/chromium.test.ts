// The page, as its users work it.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import type { Page } from "playwright-core";
import { ask, fixture, link, native, open, shutDownAfterTests, site, verdict } from "./browser";

shutDownAfterTests();

const WALK = "f(s(x)) -> {1/2: f(x), 1/2: f(s(s(x)))}";
const text = async (page: Page, selector: string): Promise<string> =>
  (await page.textContent(selector)) ?? "";
const focused = (page: Page): Promise<string> =>
  page.evaluate(() => document.activeElement?.id || (document.activeElement?.ariaLabel ?? ""));

async function type(page: Page, problem: string): Promise<string> {
  await page.click(".cm-content");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(problem);
  await page.waitForSelector("#result[data-state=searching]");
  return verdict(page);
}

async function drop(page: Page, zone: string, name: string, content: string): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    ([name = "", content = ""]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([content], name));
      return transfer;
    },
    [name, content],
  );
  await page.dispatchEvent(zone, "drop", { dataTransfer });
}

async function report(page: Page, name: string, content: string): Promise<string> {
  await drop(page, "#drop", name, content);
  await page.locator("#report-details", { hasText: `${name}: ` }).waitFor();
  return text(page, "#report-verdict");
}

test("the prover's module is under 1.5 MB gzipped", () => {
  assert.ok(gzipSync(fs.readFileSync(path.join(site, "prover.wasm"))).length < 1_500_000);
});

test("it opens on the gambler, checked and explained, and the certificate can be saved", async (context) => {
  const page = await open(context);
  assert.equal(await verdict(page), "AST, not PAST");
  assert.match(await text(page, "#checked"), /^CERTIFIED.*\nAST, not PAST under full rewriting/);
  const frame = page.frameLocator("#explanation");
  await frame.locator(".tree svg").first().waitFor();
  await frame.locator(".plots svg").first().waitFor();
  await page.waitForFunction(() => document.querySelector("iframe")!.offsetHeight > 1000);
  const [saved] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  assert.equal(saved.suggestedFilename(), "gambler.certificate.xml");
  assert.equal(
    await native("meander-check", await saved.path(), "--problem", fixture("programs/gambler.ari")),
    "CERTIFIED",
  );
});

test("the verdict follows the text, and a fault is marked at its place", async (context) => {
  const page = await open(context);
  assert.equal(await type(page, WALK.replace("1/2", "2/3").replace("1/2", "1/3")), "SAST");
  assert.equal(await page.inputValue("#gallery"), "");
  assert.equal(await type(page, "(VAR x)\n(RULES 𝑓(x) -> 0 : x)"), "error");
  assert.match(await text(page, "#meaning"), /^Line 2, column 16: a weight is/);
  assert.equal(await text(page, ".cm-lintRange-error"), "0");
  assert.ok((await page.isHidden("#download")) && (await page.isHidden("#explanation")));
  assert.equal(await type(page, WALK), "AST, not PAST");
  assert.equal(await page.locator(".cm-lintRange-error").count(), 0);
});

test("the strategy and the start term are part of the question and of its link", async (context) => {
  const page = await open(context, link({ problem: "main -> f(a)  f(a) -> f(a)  a -> b" }), {
    permissions: ["clipboard-read", "clipboard-write"],
  });
  assert.equal(await verdict(page), "not AST");
  await page.selectOption("#strategy", "innermost");
  assert.equal(await verdict(page), "SAST");
  await page.fill("#start", "mian");
  assert.equal(await verdict(page), "error");
  assert.match(await text(page, "#meaning"), /mian/);
  await page.fill("#start", "main");
  assert.equal(await verdict(page), "SAST");
  await page.click("#share");
  await page.locator("#shared", { hasText: "Copied" }).waitFor();
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  const other = await open(context, new URL(copied).hash);
  assert.equal(await verdict(other), "SAST");
  assert.match(await text(other, "#checked"), /under innermost rewriting from main/);
});

test("the gallery and files load, and undo brings back what they replace", async (context) => {
  const page = await open(context);
  await type(page, WALK);
  await page.selectOption("#gallery", "generator.ari");
  assert.equal(await verdict(page), "not AST");
  await page.click(".cm-content");
  await page.keyboard.press("ControlOrMeta+z");
  assert.equal(await text(page, ".cm-content"), WALK);
  await drop(page, ".cm-content", "words.srs", "(RULES a -> b a)");
  await page.locator(".cm-content", { hasText: /^\(RULES a -> b a\)$/ }).waitFor();
  assert.equal(await verdict(page), "not AST");
});

test("a long search can be stopped, and the page goes on", async (context) => {
  const collatz = `c(s(s(x))) -> if(even(x),s(s(x)))  if(yes,x) -> c(half(x))  if(no,x) -> c(s(triple(x)))
    even(0) -> yes  even(s(0)) -> no  even(s(s(x))) -> even(x)  half(0) -> 0  half(s(s(x))) -> s(half(x))
    triple(0) -> 0  triple(s(x)) -> s(s(s(triple(x))))`;
  const page = await open(
    context,
    link({ problem: collatz, strategy: "innermost", start: "basic" }),
  );
  assert.equal(await verdict(page), "maybe");
  await page.click("#longer");
  assert.equal(await text(page, "#run"), "Stop");
  await page.waitForTimeout(300);
  await page.keyboard.press("Enter");
  assert.equal(await verdict(page), "stopped");
  assert.equal(await type(page, "a -> b"), "SAST");
});

test("a dropped certificate is checked, alone or against the problem", async (context) => {
  const page = await open(context);
  const certificate = fs.readFileSync(fixture("frozen/patterns.xml"), "utf8");
  await page.click("#check-tab");
  assert.equal(await report(page, "good.xml", certificate), "CERTIFIED");
  await page.frameLocator("#report-explanation").locator(".tree svg").first().waitFor();
  assert.equal(await report(page, "forged.xml", certificate.replace("4/3", "5/3")), "REJECTED");
  assert.ok(await page.isHidden("#report-explanation"));
  assert.equal(
    await report(page, "new.xml", certificate.replace('version="1">', 'version="9">')),
    "UNSUPPORTED",
  );
  await page.check("#against");
  assert.equal(await report(page, "other.xml", certificate), "REJECTED");
  assert.match(await text(page, "#report-details"), /the problem lacks/);
});

test("names stay text", async (context) => {
  const name = "<img src=x onerror=alert(1)><b>";
  const page = await open(context);
  const count = (): Promise<number> => page.locator("b, img:not(.cm-widgetBuffer)").count();
  assert.equal(
    await ask(page, { name, problem: `(format TRS) (fun |${name}| 0) (rule |${name}| |${name}|)` }),
    "not AST",
  );
  const frame = page.frameLocator("#explanation");
  await frame.locator("main", { hasText: name }).waitFor();
  assert.ok((await text(page, "#details")).includes(name));
  assert.equal((await frame.locator("b, img").count()) + (await count()), 0);
  await page.click("#check-tab");
  assert.equal(await report(page, name, "<b>"), "REJECTED");
  assert.equal(await count(), 0);
});

test("a term at the limit of depth gets a verdict", async (context) => {
  const page = await open(context);
  assert.equal(
    await ask(page, { problem: `f(x) -> ${"s(".repeat(990)}f(x)${")".repeat(990)}` }),
    "not AST",
  );
});

test("the keyboard reaches everything, and leaves the editor again", async (context) => {
  const page = await open(context);
  await verdict(page);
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
  const page = await open(context, "", {
    viewport: { width: 320, height: 640 },
    colorScheme: "dark",
  });
  await verdict(page);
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
