// What a visitor does with the page and sees in it, in any browser.

import assert from "node:assert/strict";
import type { TestContext } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import type { Tab } from "./browsers/browser";
import { home, link } from "./site";

const PATIENCE_MS = 90_000;

export class Visitor {
  constructor(readonly tab: Tab) {}

  /** Opens the page. The test fails if the tab reports a fault. */
  static async open(test: TestContext, tab: Tab, fragment = ""): Promise<Visitor> {
    test.after(async () => {
      await tab.close();
      assert.deepEqual(tab.faults, []);
    });
    await tab.goTo(home + fragment);
    return new Visitor(tab);
  }

  /** Calls the function in the page. It can use nothing from outside but its inputs. */
  call<Inputs extends (string | number)[], Result>(
    action: (...inputs: Inputs) => Result,
    ...inputs: Inputs
  ): Promise<Awaited<Result>> {
    const expression = `(${action.toString()})(...${JSON.stringify(inputs)})`;
    return this.tab.evaluate(expression) as Promise<Awaited<Result>>;
  }

  /** Waits until the function holds in the page. */
  async until<Inputs extends (string | number)[]>(
    holds: (...inputs: Inputs) => unknown,
    ...inputs: Inputs
  ): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS;
    while (!(await this.call(holds, ...inputs))) {
      assert.ok(Date.now() < deadline, `never true: ${holds.toString()} of ${inputs.join(", ")}`);
      await sleep(20);
    }
  }

  /** Waits until the element is visible and contains the text. */
  sees(selector: string, text = ""): Promise<void> {
    return this.until(
      (selector, text) => {
        const found = document.querySelector(selector);
        return found?.checkVisibility() && found.textContent.includes(text);
      },
      selector,
      text,
    );
  }

  /** Waits until the explanation in the frame has such an element. */
  seesIn(frame: string, selector: string): Promise<void> {
    return this.until(
      (frame, selector) => {
        const found = document.querySelector<HTMLIFrameElement>(frame);
        return found?.checkVisibility() && !!found.contentDocument?.querySelector(selector);
      },
      frame,
      selector,
    );
  }

  isVisible(selector: string): Promise<boolean> {
    return this.call((it) => document.querySelector(it)?.checkVisibility() ?? false, selector);
  }

  text(selector: string): Promise<string> {
    return this.call((it) => document.querySelector(it)!.textContent, selector);
  }

  value(selector: string): Promise<string> {
    return this.call((it) => document.querySelector<HTMLInputElement>(it)!.value, selector);
  }

  async verdict(): Promise<string> {
    await this.until(
      () => !!document.querySelector("#result[data-state]:not([data-state=searching])"),
    );
    return this.text("#verdict");
  }

  /** Sets a list or a field, and returns the verdict. */
  async set(selector: string, value: string): Promise<string> {
    await this.call(
      (selector, value) => {
        const field = document.querySelector<HTMLInputElement>(selector)!;
        field.value = value;
        for (const type of ["input", "change"]) field.dispatchEvent(new Event(type));
      },
      selector,
      value,
    );
    return this.verdict();
  }

  async selectAll(): Promise<void> {
    await this.tab.click(".cm-content");
    await this.tab.press("Control", "a");
  }

  /** Inserts the text at the cursor. */
  async insert(text: string): Promise<void> {
    await this.call((text) => document.execCommand("insertText", false, text), text);
  }

  /** Replaces the editor's text, and returns the verdict. */
  async type(problem: string): Promise<string> {
    await this.selectAll();
    await this.insert(problem);
    await this.seesProblem(problem);
    return this.verdict();
  }

  /** Waits until the page has taken up the problem, and so has put it in the address. */
  seesProblem(problem: string): Promise<void> {
    return this.until(
      (problem) => new URLSearchParams(location.hash.slice(1)).get("problem") === problem,
      problem,
    );
  }

  /** Follows a link within the open page, and returns its verdict. */
  async follow(fields: Record<string, string>): Promise<string> {
    await this.call(
      (fragment) =>
        new Promise((changed) => {
          history.replaceState(null, "", "#");
          addEventListener("hashchange", () => changed(null), { once: true });
          location.hash = fragment;
        }),
      link(fields),
    );
    return this.verdict();
  }

  /** Goes to the first tab, with an empty form and no option set. */
  async clear(): Promise<void> {
    await this.follow({ problem: "" });
    await this.call(() => {
      document.querySelector<HTMLInputElement>("#against")!.checked = false;
      document.body.style.width = "";
    });
  }

  async drop(zone: string, name: string, content: string): Promise<void> {
    await this.call(
      (zone, name, content) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([content], name));
        const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
        document.querySelector(zone)!.dispatchEvent(event);
      },
      zone,
      name,
      content,
    );
  }

  /** Drops a certificate on the second tab, and returns the checker's verdict. */
  async check(name: string, certificate: string): Promise<string> {
    await this.drop("#drop", name, certificate);
    await this.sees("#report-details", `${name}: `);
    return this.text("#report-verdict");
  }

  /** The certificate that the download button gives. It is not saved. */
  download(): Promise<{ name: string; content: string }> {
    return this.call(async () => {
      const [createObjectURL, click] = [URL.createObjectURL, HTMLAnchorElement.prototype.click];
      let [name, blob] = ["", new Blob()];
      URL.createObjectURL = (made) => createObjectURL((blob = made as Blob));
      HTMLAnchorElement.prototype.click = function () {
        name = this.download;
      };
      document.getElementById("download")!.click();
      [URL.createObjectURL, HTMLAnchorElement.prototype.click] = [createObjectURL, click];
      return { name, content: await blob.text() };
    });
  }
}

/** Tests by name. The first starts on the page as it opens, and the others on a cleared one. */
export type Scenarios = Record<string, (visitor: Visitor) => Promise<void>>;
