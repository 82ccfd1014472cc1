// Verdicts, and what the first tab shows beside them.

import assert from "node:assert/strict";
import type { Scenarios } from "../visitor";
import { EAGER, WALK } from "./problems";

export const classifying: Scenarios = {
  async "it opens on the gambler, checked and explained"(visitor) {
    assert.equal(await visitor.verdict(), "AST, not PAST");
    assert.match(
      await visitor.text("#checked"),
      /^CERTIFIED.*\nAST, not PAST under full rewriting/,
    );
    await visitor.seesIn("#explanation", ".tree svg");
    await visitor.seesIn("#explanation", ".plots svg");
    await visitor.until(() => document.querySelector("iframe")!.offsetHeight > 1000);
    assert.equal(await visitor.text("#notes"), "");
    assert.equal((await visitor.download()).name, "gambler.certificate.xml");
  },

  async "innermost rewriting is offered; it and the start term are part of the link"(visitor) {
    assert.equal(await visitor.follow({ problem: EAGER }), "not AST");
    await visitor.sees("#innermost-verdict", "SAST");
    await visitor.tab.click("#use-innermost");
    assert.equal(await visitor.verdict(), "SAST");
    assert.ok(!(await visitor.isVisible("#innermost")));
    assert.equal(await visitor.set("#start", "mian"), "error");
    assert.match(await visitor.text("#meaning"), /mian/);
    assert.equal(await visitor.set("#start", "main"), "SAST");
    assert.match(await visitor.text("#checked"), /under innermost rewriting from main/);
    assert.match(await visitor.call(() => location.hash), /^#strategy=innermost&start=main&/);
  },

  async "a program with integers gets a bound in the variables of its start"(visitor) {
    assert.equal(await visitor.set("#gallery", "ruin.its"), "SAST");
    await visitor.sees("#details", "at most x*(n - x) steps on average if 0 < x < n, else 0");
    await visitor.sees("#checked", "from ruin(x, n)");
    await visitor.seesIn("#explanation", ".plots svg");
    assert.equal(await visitor.set("#start", "ruin(5, 10)"), "SAST");
    await visitor.sees("#details", "at most 25 steps on average");
    assert.equal(await visitor.set("#gallery", "overloaded_queue.its"), "not AST");
    await visitor.sees("#details", "witness: serve(");
  },

  async "a question that may be misread gets a note, which names no flag"(visitor) {
    assert.equal(await visitor.follow({ problem: "loop(count) -> loop(s(count))" }), "SAST");
    assert.match(await visitor.text("#notes"), /^note: .*\(VAR count\)/);
    assert.equal(await visitor.follow({ problem: "f(s(x)) -> f(x)", start: "f(s(n))" }), "SAST");
    assert.match(await visitor.text("#notes"), /^note: .*: the start term `basic` asks/);
    assert.equal(await visitor.set("#start", "basic"), "SAST");
    assert.equal(await visitor.text("#notes"), "");
  },

  async "a verdict that does not settle the GOAL is shown, with the goal as open"(visitor) {
    const asking = (goal: string): Promise<string> =>
      visitor.follow({ problem: `(GOAL ${goal}) ${WALK}` });
    assert.equal(await asking("AST"), "AST, not PAST");
    assert.doesNotMatch(await visitor.text("#details"), /goal:/);
    const problem = "(GOAL TERMINATION) a -> {1/2: a, 1/2: b}";
    assert.equal(await visitor.follow({ problem }), "SAST");
    assert.match(await visitor.text("#details"), /^goal: open/);
  },

  async "a stopped search keeps the certified verdict, and a longer one stays on offer"(visitor) {
    assert.equal(await visitor.set("#gallery", "p5.ari"), "AST");
    await visitor.call(() =>
      ["longer", "run"].forEach((id) => document.getElementById(id)!.click()),
    );
    await visitor.sees("#status", "The search was stopped.");
    assert.equal(await visitor.verdict(), "AST");
    await visitor.sees("#checked", "CERTIFIED");
    await visitor.seesIn("#explanation", "h1");
    assert.ok((await visitor.isVisible("#download")) && (await visitor.isVisible("#longer")));
  },

  async "a first search that is stopped offers a longer one"(visitor) {
    await visitor.set("#gallery", "gambler.ari");
    await visitor.call(() => {
      document.getElementById("strategy")!.dispatchEvent(new Event("change"));
      document.getElementById("run")!.click();
    });
    assert.equal(await visitor.verdict(), "stopped");
    await visitor.tab.click("#longer");
    assert.equal(await visitor.verdict(), "AST, not PAST");
  },

  async "a tree says that it scrolls just while it is too wide"(visitor) {
    const hintsAt = async (width: string, count: number): Promise<void> => {
      await visitor.call((width) => (document.body.style.width = width), width);
      await visitor.until((count) => {
        const content = document.querySelector("iframe")!.contentDocument!;
        const hints = [...content.querySelectorAll("p:has(+ .tree)")];
        return hints.filter((it) => it.textContent.includes("scroll it")).length === count;
      }, count);
    };
    assert.equal(await visitor.follow({ problem: "a -> pair(a, somethingratherlong)" }), "not AST");
    await visitor.seesIn("#explanation", ".tree");
    await hintsAt("240px", 1);
    await hintsAt("1100px", 0);
  },

  async "names stay text"(visitor) {
    const name = "<img src=x onerror=alert(1)><b>";
    const markup = (): Promise<number> =>
      visitor.call(() => {
        const pages = [document, document.querySelector("iframe")!.contentDocument!];
        return pages.flatMap((it) => [...it.querySelectorAll("b, img:not(.cm-widgetBuffer)")])
          .length;
      });
    const problem = `(format TRS) (fun |${name}| 0) (rule |${name}| |${name}|)`;
    assert.equal(await visitor.follow({ name: `${name}.srs`, problem }), "not AST");
    await visitor.until(
      (name) => document.querySelector("iframe")!.contentDocument!.body?.textContent.includes(name),
      name,
    );
    assert.ok((await visitor.text("#details")).includes(name));
    assert.equal(await markup(), 0);
    await visitor.tab.click("#check-tab");
    assert.equal(await visitor.check(name, "<b>"), "REJECTED");
    assert.equal(await markup(), 0);
    await visitor.drop("#drop", "a\u202eb\u200b.xml", "<b>");
    await visitor.sees("#report-details", "a\\u{202e}b\\u{200b}.xml: ");
  },

  async "a term at the limit of depth gets a verdict"(visitor) {
    const problem = `f(x) -> ${"s(".repeat(990)}f(x)${")".repeat(990)}`;
    assert.equal(await visitor.follow({ problem }), "not AST", await visitor.text("#meaning"));
  },
};
