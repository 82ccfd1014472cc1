// The second tab.

import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fixture } from "../site";
import type { Scenarios } from "../visitor";
import { EAGER } from "./problems";

const CERTIFICATE = fs.readFileSync(fixture("frozen/patterns.xml"), "utf8");
const FORGED = CERTIFICATE.replace("4/3", "5/3");

export const checking: Scenarios = {
  async "a dropped certificate is checked, alone or against the problem"(visitor) {
    await visitor.set("#gallery", "gambler.ari");
    await visitor.tab.click("#check-tab");
    assert.equal(await visitor.check("good.xml", CERTIFICATE), "CERTIFIED");
    await visitor.seesIn("#report-explanation", ".tree svg");
    assert.equal(await visitor.check("forged.xml", FORGED), "REJECTED");
    assert.ok(!(await visitor.isVisible("#report-explanation")));
    const future = CERTIFICATE.replace('version="1">', 'version="9">');
    assert.equal(await visitor.check("new.xml", future), "UNSUPPORTED");
    await visitor.tab.click("#against");
    assert.equal(await visitor.check("other.xml", CERTIFICATE), "REJECTED");
    assert.match(await visitor.text("#report-details"), /the problem lacks/);
  },

  async "after a link, the certificate is judged anew, in words that name no flag"(visitor) {
    const question = { problem: EAGER, strategy: "innermost", start: "main" };
    assert.equal(await visitor.follow(question), "SAST");
    const { content } = await visitor.download();
    await visitor.tab.click("#check-tab");
    await visitor.tab.click("#against");
    assert.equal(await visitor.check("main.xml", content), "CERTIFIED");
    const changes = [
      [{ start: "all" }, /set the start term in the other tab/],
      [{ strategy: "full" }, /the strategy innermost/],
    ] as const;
    for (const [change, advice] of changes) {
      await visitor.follow({ ...question, ...change });
      assert.ok((await visitor.isVisible("#result")) && !(await visitor.isVisible("#report")));
      await visitor.tab.click("#check-tab");
      await visitor.sees("#report-verdict", "REJECTED");
      assert.match(await visitor.text("#report-details"), advice);
      assert.doesNotMatch(await visitor.text("#report-details"), /--/);
    }
  },

  async "a certificate that was edited on disk has to be chosen again"(visitor) {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "playground-"));
    const file = path.join(folder, "proof.xml");
    try {
      fs.writeFileSync(file, CERTIFICATE);
      fs.utimesSync(file, 1e9, 1e9);
      await visitor.tab.click("#check-tab");
      await visitor.tab.chooseFile("#certificate-file", file);
      await visitor.seesIn("#report-explanation", ".tree");
      fs.writeFileSync(file, FORGED);
      await visitor.tab.click("#check-tab");
      await visitor.sees("#report-verdict", "not checked");
      assert.match(await visitor.text("#report-details"), /has changed.*Choose it again/);
      await visitor.tab.chooseFile("#certificate-file", file);
      await visitor.sees("#report-verdict", "REJECTED");
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  },
};
