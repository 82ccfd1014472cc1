// Chromium, through Playwright.

import { type BrowserContextOptions, type Page, chromium } from "playwright-core";
import { home } from "../site";
import { type Browser, type Tab, onPath } from "./browser";

/** For what only this driver can do, such as downloads, the clipboard and dark mode. */
export interface ChromiumTab extends Tab {
  page: Page;
}

export interface Chromium extends Browser {
  newTab(options?: BrowserContextOptions): Promise<ChromiumTab>;
}

export async function launchChromium(): Promise<Chromium> {
  const browser = await chromium.launch({
    executablePath: onPath(process.env.CHROMIUM ?? "chromium"),
    args: ["--disable-gpu", "--disable-quic"],
  });
  async function newTab(options: BrowserContextOptions = {}): Promise<ChromiumTab> {
    const context = await browser.newContext(options);
    const page = await context.newPage();
    page.setDefaultTimeout(90_000);
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on(
      "request",
      (request) => request.url().startsWith(home) || faults.push(request.url()),
    );
    return {
      page,
      faults,
      goTo: async (url) => void (await page.goto(url)),
      reload: async () => void (await page.reload()),
      evaluate: (expression) => page.evaluate(expression),
      click: (selector) => page.click(selector),
      press: (...keys) => page.keyboard.press(keys.join("+")),
      chooseFile: (selector, file) => page.setInputFiles(selector, file),
      close: () => context.close(),
    };
  }
  return { newTab, close: () => browser.close() };
}
