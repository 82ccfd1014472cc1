// The modules answer as the native programs do, on all fixtures.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { ask, fixture, native, open, shutDownAfterTests } from "./browser";

shutDownAfterTests();

const files = fs.readdirSync(fixture(""), { recursive: true, encoding: "utf8" }).sort();
const read = (name: string): string => fs.readFileSync(fixture(name), "utf8");
const texts = files.filter((name) => /\.(ari|p?trs|srs|xml)$/.test(name));
const certificates = texts.filter((name) => read(name).includes("<certificate"));
const problems = texts.filter((name) => !certificates.includes(name));

test("each problem gets the native verdict", async (context) => {
  const page = await open(context);
  const verdicts = new Set<string>();
  for (const name of problems) {
    const counts = name.startsWith("indexed/") || name.startsWith("programs/");
    for (const strategy of counts ? ["", "innermost"] : [""]) {
      const [shown, printed] = await Promise.all([
        ask(page, { name: path.basename(name), problem: read(name), strategy }),
        native("meander", "classify", fixture(name), ...(strategy ? ["--strategy", strategy] : [])),
      ]);
      assert.equal(shown, printed, `${name} ${strategy}: ${await page.textContent("#meaning")}`);
      verdicts.add(shown);
    }
  }
  assert.ok(
    problems.length > 100 && verdicts.size >= 5,
    `${problems.length}: ${[...verdicts].join("; ")}`,
  );
});

test("each certificate gets the native verdict", async (context) => {
  const page = await open(context);
  await page.click("#check-tab");
  for (const name of certificates) {
    await page.setInputFiles("#certificate-file", fixture(name));
    await page.locator("#report-details", { hasText: `${path.basename(name)}: ` }).waitFor();
    assert.equal(
      await page.textContent("#report-verdict"),
      await native("meander-check", fixture(name)),
      name,
    );
  }
  assert.ok(certificates.length > 30);
});
