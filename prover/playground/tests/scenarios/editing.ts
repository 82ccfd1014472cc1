// The editor's text: its faults, its name, and that it is not lost.

import assert from "node:assert/strict";
import type { Scenarios, Visitor } from "../visitor";
import { WALK, padded } from "./problems";

const address = (visitor: Visitor): Promise<string> => visitor.call(() => location.hash);

export const editing: Scenarios = {
  async "the verdict follows the text, and a fault is marked at its place"(visitor) {
    assert.equal(await visitor.type(WALK.replace("1/2", "2/3").replace("1/2", "1/3")), "SAST");
    assert.equal(await visitor.follow({ problem: "(VAR x)\n(RULES 𝑓(x) -> 0 : x)" }), "error");
    assert.match(await visitor.text("#meaning"), /^Line 2, column 16: a weight is/);
    assert.equal(await visitor.text(".cm-lintRange-error"), "0");
    assert.ok(
      !(await visitor.isVisible("#download")) && !(await visitor.isVisible("#explanation")),
    );
    assert.equal(await visitor.type(WALK), "AST, not PAST");
    assert.ok(!(await visitor.isVisible(".cm-lintRange-error")));
  },

  async "a wrong arrow, an unfinished rule and mixed formats are told as such"(visitor) {
    const faults = [
      ["g(x) => {1/3: x, 2/3: g(g(x))}", /^Line 1, column 6: expected `->`, found `=>`/],
      ["g(x)", /^Line 1, column 5: expected `->`/],
      ["(format TRS)\n(fun a 0)\nb -> a", /^Line 3, column 1: formats do not mix/],
    ] as const;
    for (const [problem, cause] of faults) {
      assert.equal(await visitor.follow({ problem }), "error");
      assert.match(await visitor.text("#meaning"), cause);
    }
  },

  async "an empty editor invites"(visitor) {
    await visitor.set("#gallery", "gambler.ari");
    await visitor.selectAll();
    await visitor.tab.press("Backspace");
    await visitor.sees("#verdict", "no rules yet");
    assert.match(await visitor.text("#meaning"), /^Type a rule/);
    assert.ok(await visitor.isVisible(".cm-placeholder"));
    assert.ok(!(await visitor.isVisible(".cm-lint-marker")));
  },

  async "your own text has no example's name, and the list and undo bring it back"(visitor) {
    await visitor.set("#gallery", "gambler.ari");
    assert.equal(await visitor.type(WALK), "AST, not PAST");
    assert.equal(await visitor.value("#gallery"), "");
    assert.match(await address(visitor), /^#problem=/);
    assert.equal((await visitor.download()).name, "problem.certificate.xml");
    assert.equal(await visitor.set("#gallery", "generator.ari"), "not AST");
    await visitor.tab.reload();
    assert.equal(await visitor.value("#gallery"), "generator.ari");
    assert.equal(await visitor.set("#gallery", ""), "AST, not PAST");
    assert.equal(await visitor.text(".cm-content"), WALK);
    await visitor.tab.click(".cm-content");
    await visitor.tab.press("Control", "z");
    await visitor.sees("#verdict", "not AST");
    assert.equal(await visitor.value("#gallery"), "generator.ari");
  },

  async "text is read as strings only while it is from a .srs file, and the page says so"(visitor) {
    const rules = "a -> b";
    const isOnStrings = async (): Promise<boolean> => {
      assert.equal(await visitor.verdict(), "SAST");
      const isSaid = await visitor.isVisible("#strings");
      assert.equal((await visitor.download()).content.includes("<var>"), isSaid);
      return isSaid;
    };
    await visitor.drop(".cm-content", "words.srs", rules);
    await visitor.seesProblem(rules);
    assert.ok(await isOnStrings());
    await visitor.tab.click(".cm-content");
    await visitor.insert(" c");
    await visitor.seesProblem(`${rules} c`);
    assert.ok(await isOnStrings());
    await visitor.type("d -> e");
    assert.ok(!(await isOnStrings()));
    assert.match(await address(visitor), /^#problem=/);
    await visitor.follow({ name: "words.srs", problem: rules });
    await visitor.tab.click("#drop-name");
    assert.ok(!(await isOnStrings()));
  },

  async "what was typed just before a reload is kept"(visitor) {
    await visitor.set("#gallery", "gambler.ari");
    await visitor.selectAll();
    // With its timers off, the page never gets to put the text in the address.
    await visitor.call(() => void Object.assign(window, { setTimeout: Number }));
    await visitor.insert("a -> a");
    await visitor.sees("#verdict", "searching");
    assert.match(await address(visitor), /gambler/);
    await visitor.tab.reload();
    assert.equal(await visitor.verdict(), "not AST");
    assert.equal(await visitor.text(".cm-content"), "a -> a");
  },

  async "a problem of 2.5 MB gets no link, and is kept over a reload"(visitor) {
    await visitor.drop(".cm-content", "long.trs", padded("a -> a", 2_500_000));
    await visitor.sees("#verdict", "not AST");
    await visitor.tab.click("#share");
    await visitor.sees("#status", "too long for a link");
    assert.equal(await address(visitor), "");
    await visitor.tab.reload();
    assert.equal(await visitor.verdict(), "not AST");
    assert.equal((await visitor.download()).name, "long.certificate.xml");
  },
};
