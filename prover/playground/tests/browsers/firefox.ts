// Firefox, through Puppeteer and WebDriver BiDi.

import puppeteer, { type ElementHandle } from "puppeteer-core";
import { type Browser, type Tab, onPath } from "./browser";

export async function launchFirefox(): Promise<Browser> {
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: onPath(process.env.FIREFOX ?? "firefox"),
    defaultViewport: { width: 1280, height: 720 },
    networkEnabled: false,
    timeout: 90_000,
  });
  async function newTab(): Promise<Tab> {
    const page = await browser.newPage();
    page.setDefaultTimeout(90_000);
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(String(error)));
    return {
      faults,
      goTo: async (url) => void (await page.goto(url)),
      reload: async () => void (await page.reload()),
      evaluate: (expression) => page.evaluate(expression),
      click: (selector) => page.click(selector),
      async press(...keys) {
        for (const key of keys) await page.keyboard.down(key);
        for (const key of keys.toReversed()) await page.keyboard.up(key);
      },
      async chooseFile(selector, file) {
        const input = (await page.$(selector)) as ElementHandle<HTMLInputElement>;
        await input.uploadFile(file);
      },
      close: () => page.close(),
    };
  }
  return { newTab, close: () => browser.close() };
}
