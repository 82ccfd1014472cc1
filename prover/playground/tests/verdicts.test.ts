// The modules answer as the native programs do, on all fixtures.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { launchChromium } from "./browsers/chromium";
import { fixture, native } from "./site";
import { Visitor } from "./visitor";

const browser = await launchChromium();
after(() => browser.close());

const files = fs.readdirSync(fixture(""), { recursive: true, encoding: "utf8" }).sort();
const read = (name: string): string => fs.readFileSync(fixture(name), "utf8");
const texts = files.filter((name) => /\.(ari|p?trs|srs|its|koat|xml)$/.test(name));
const certificates = texts.filter((name) => read(name).includes("<certificate"));
const problems = texts.filter((name) => !certificates.includes(name));

test("each problem gets the native verdict", async (context) => {
  const visitor = await Visitor.open(context, await browser.newTab());
  const verdicts = new Set<string>();
  const differences: string[] = [];
  for (const name of problems) {
    const counts = name.startsWith("indexed/") || name.startsWith("programs/");
    for (const strategy of counts ? ["", "innermost"] : [""]) {
      const [shown, printed] = await Promise.all([
        visitor.follow({ name: path.basename(name), problem: read(name), strategy }),
        native("meander", "classify", fixture(name), ...(strategy ? ["--strategy", strategy] : [])),
      ]);
      if (shown !== printed) differences.push(`${name} ${strategy}: ${shown}, but ${printed}`);
      verdicts.add(shown);
    }
  }
  assert.deepEqual(differences, []);
  assert.ok(
    problems.length > 100 && verdicts.size >= 5,
    `${problems.length}: ${[...verdicts].join("; ")}`,
  );
});

test("each certificate gets the native verdict", async (context) => {
  const visitor = await Visitor.open(context, await browser.newTab());
  await visitor.tab.click("#check-tab");
  for (const name of certificates) {
    await visitor.tab.chooseFile("#certificate-file", fixture(name));
    await visitor.sees("#report-details", `${path.basename(name)}: `);
    assert.equal(
      await visitor.text("#report-verdict"),
      await native("meander-check", fixture(name)),
      name,
    );
  }
  assert.ok(certificates.length > 30);
});
