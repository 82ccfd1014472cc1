// The page, as its users work it, in each browser.

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import type { Browser } from "./browsers/browser";
import { launchChromium } from "./browsers/chromium";
import { launchFirefox } from "./browsers/firefox";
import { launchWebKit } from "./browsers/webkit";
import { checking } from "./scenarios/checking";
import { classifying } from "./scenarios/classifying";
import { editing } from "./scenarios/editing";
import { home } from "./site";
import { Visitor } from "./visitor";

const BROWSERS = { Chromium: launchChromium, Firefox: launchFirefox, WebKit: launchWebKit };

// The scenarios share a tab, as loading the page and compiling its modules is most of the work.
describe("the page", { concurrency: true }, () => {
  for (const [browserName, launch] of Object.entries(BROWSERS)) {
    describe(`in ${browserName}`, { concurrency: false }, () => {
      let browser: Browser | undefined;
      let visitor: Visitor;
      before(async () => {
        browser = await launch();
        visitor = new Visitor(await browser.newTab());
        await visitor.tab.goTo(home);
      });
      after(() => browser?.close());
      for (const [name, scenario] of Object.entries({ ...classifying, ...editing, ...checking })) {
        test(name, async (context) => {
          context.after(() => visitor.clear());
          await scenario(visitor);
          assert.deepEqual(visitor.tab.faults.splice(0), []);
        });
      }
    });
  }
});
