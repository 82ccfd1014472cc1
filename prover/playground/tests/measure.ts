// Prints the playground's figures, and saves screenshots in the given folder.

import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { launchChromium } from "./browsers/chromium";
import { fixture, home, site } from "./site";

for (const name of ["prover.wasm", "checker.wasm", "main.js"]) {
  console.log(`${name}: ${gzipSync(fs.readFileSync(path.join(site, name))).length} bytes gzipped`);
}

const browser = await launchChromium();
const times: number[] = [];
for (let run = 0; run < 5; run++) {
  const { page } = await browser.newTab();
  await page.goto(home, { waitUntil: "commit" });
  const shown = await page.waitForFunction(
    () => document.querySelector("[data-state=exact]") && performance.now(),
  );
  times.push(Math.round((await shown.jsonValue()) ?? NaN));
  await page.context().close();
}
console.log(
  `from loading to the gambler's verdict, in ms: ${times.sort((a, b) => a - b).join(" ")} (target 1000)`,
);

const folder = process.argv[2];
const views = [
  { name: "desktop", viewport: { width: 1200, height: 860 }, colorScheme: "light" },
  { name: "phone", viewport: { width: 375, height: 1400 }, colorScheme: "dark" },
] as const;
for (const { name, ...options } of folder ? views : []) {
  const { page } = await browser.newTab(options);
  await page.goto(home);
  await page.frameLocator("#explanation").locator("h1").waitFor();
  await page.screenshot({ path: `${folder}/${name}.png` });
  await page.click("#check-tab");
  await page.setInputFiles("#certificate-file", fixture("frozen/patterns.xml"));
  await page.frameLocator("#report-explanation").locator("h1").waitFor();
  await page.screenshot({ path: `${folder}/${name}-check.png` });
}
await browser.close();
