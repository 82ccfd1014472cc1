// The page, as its users work it, in each browser.

import { after, before, describe, test } from "node:test";
import type { Browser } from "./browsers/browser";
import { launchChromium } from "./browsers/chromium";
import { launchFirefox } from "./browsers/firefox";
import { launchWebKit } from "./browsers/webkit";
import { checking } from "./scenarios/checking";
import { classifying } from "./scenarios/classifying";
import { editing } from "./scenarios/editing";
import { Visitor } from "./visitor";

const BROWSERS = { Chromium: launchChromium, Firefox: launchFirefox, WebKit: launchWebKit };

describe("the page", { concurrency: true }, () => {
  for (const [browserName, launch] of Object.entries(BROWSERS)) {
    describe(`in ${browserName}`, { concurrency: false }, () => {
      let browser: Browser;
      before(async () => void (browser = await launch()));
      after(() => browser.close());
      for (const [name, scenario] of Object.entries({ ...classifying, ...editing, ...checking })) {
        test(name, async (context) =>
          scenario(await Visitor.open(context, await browser.newTab())),
        );
      }
    });
  }
});
