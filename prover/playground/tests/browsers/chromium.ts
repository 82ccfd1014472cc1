// Serves the built playground below a path, as GitHub Pages does, and opens it in Chromium.

import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { type TestContext, after } from "node:test";
import { promisify } from "node:util";
import { type BrowserContextOptions, type Page, chromium } from "playwright-core";

export const repository = path.resolve(import.meta.dirname, "../../..");
export const site = path.join(repository, "target/playground");
export const fixture = (name: string): string => path.join(repository, "fixtures", name);

// Like the plainest of servers, it does not know the media type of WebAssembly.
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
};

const server = http.createServer((request, response) => {
  const name = /^\/meander\/([\w.]*)$/.exec(request.url ?? "")?.[1];
  const file = path.join(site, name || "index.html");
  if (name === undefined || !fs.existsSync(file)) return void response.writeHead(404).end();
  response.writeHead(200, {
    "Content-Type": TYPES[path.extname(file)] ?? "application/octet-stream",
  });
  response.end(fs.readFileSync(file));
});
await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
export const home = `http://127.0.0.1:${(server.address() as AddressInfo).port}/meander/`;

const browser = await chromium.launch({
  executablePath: execFileSync("which", [process.env.CHROMIUM ?? "chromium"], {
    encoding: "utf8",
  }).trim(),
  args: ["--disable-gpu", "--disable-quic"],
});

export async function shutDown(): Promise<void> {
  await browser.close();
  server.close();
}

export function shutDownAfterTests(): void {
  after(shutDown);
}

export async function newPage(options: BrowserContextOptions = {}): Promise<Page> {
  const page = await (await browser.newContext(options)).newPage();
  page.setDefaultTimeout(90_000);
  return page;
}

/** A page whose test fails if it throws, logs an error, or asks anything of another place. */
export async function open(
  test: TestContext,
  fragment = "",
  options: BrowserContextOptions = {},
): Promise<Page> {
  const page = await newPage(options);
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page
    .context()
    .on("request", (request) => request.url().startsWith(home) || faults.push(request.url()));
  test.after(async () => {
    await page.context().close();
    assert.deepEqual(faults, []);
  });
  await page.goto(home + fragment);
  return page;
}

export function link(fields: Record<string, string>): string {
  return `#${new URLSearchParams(fields).toString()}`;
}

export async function verdict(page: Page): Promise<string> {
  await page.waitForSelector("#result[data-state]:not([data-state=searching])", {
    state: "attached",
  });
  return (await page.textContent("#verdict")) ?? "";
}

/** Follows a link within the open page, and returns its verdict. */
export async function ask(page: Page, fields: Record<string, string>): Promise<string> {
  await page.evaluate(
    (fragment) =>
      new Promise((changed) => {
        history.replaceState(null, "", "#");
        addEventListener("hashchange", () => changed(null), { once: true });
        location.hash = fragment;
      }),
    link(fields),
  );
  return verdict(page);
}

/** The first line that a native program prints, or `error` if it refuses its input. */
export async function native(program: string, ...args: string[]): Promise<string> {
  const run = promisify(execFile)(path.join(repository, "target/debug", program), args);
  const { stdout } = await run.catch((failed: { stdout: string }) => failed);
  return stdout.split("\n")[0] || "error";
}
