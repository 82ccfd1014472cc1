// The first tab: searches for the verdict on the form's question, and has the checker confirm it.

import { causeOf, element, setText } from "./dom";
import { Engine } from "./engine";
import type { Form } from "./form";
import { putInAddress } from "./link";
import type { Classification, Question } from "./messages";
import { type Answer, ResultPanel } from "./result";

const TYPING_PAUSE_MS = 200;
const LONGER_SECONDS = 30;
const INVITATION = "Type a rule, choose an example or open a file. The verdict appears here.";

/** Whether `found` says all that `earlier` does. A search against the clock may find less. */
function covers(found: Classification, earlier: Classification): boolean {
  return found.isExact || found.verdict === earlier.verdict || earlier.certificate === null;
}

export class ClassifyTab {
  readonly #form: Form;
  readonly #panel = new ResultPanel();
  readonly #searcher = new Engine();
  /** Works beside the searcher, so that a further search does not cost a verdict its explanation. */
  readonly #explainer = new Engine();
  /** The verdict on the present question. It stays while a further search runs, and if that fails. */
  #shown: Classification | undefined;
  #timer: number | undefined;

  constructor(form: Form) {
    this.#form = form;
    form.onChange((isTyped) => this.#restart(isTyped ? TYPING_PAUSE_MS : 0));
    form.onError = (error) => {
      this.#clear();
      this.#panel.showFault({ error });
    };
    const { run, longer } = this.#panel;
    run.onclick = () => (this.#panel.isSearching ? this.#stop() : this.#search(0, 0));
    longer.onclick = () => {
      run.focus();
      this.#search(LONGER_SECONDS, 0);
    };
    element("use-innermost", HTMLButtonElement).onclick = () => form.chooseStrategy("innermost");
    element("share", HTMLButtonElement).onclick = () => void this.#share();
    this.#restart(0);
  }

  #cancel(): void {
    clearTimeout(this.#timer);
    this.#searcher.stop();
  }

  /** Drops all that belongs to an earlier question. */
  #clear(): void {
    this.#cancel();
    this.#explainer.stop();
    this.#shown = undefined;
    this.#panel.showNotes([]);
  }

  #restart(delay: number): void {
    this.#clear();
    this.#search(0, delay);
  }

  #stop(): void {
    this.#cancel();
    if (this.#shown) return this.#keepVerdict("The search was stopped.");
    this.#panel.showMessage(
      "stopped",
      "stopped",
      "The search was stopped before it had a verdict.",
    );
  }

  #keepVerdict(cause: string): void {
    const state = this.#shown?.isExact ? "exact" : "open";
    this.#panel.showState(state, `${cause} The verdict is that of the search before.`);
  }

  #search(seconds: number, delay: number): void {
    this.#cancel();
    const { question, editor } = this.#form;
    if (!question.problem.trim()) {
      putInAddress(question);
      editor.mark(undefined);
      return this.#panel.showMessage("empty", "no rules yet", INVITATION);
    }
    if (!this.#shown) this.#panel.showMessage("searching", "searching …", "");
    const status = seconds > 0 ? `Searching for up to ${seconds} s …` : "Searching again …";
    if (this.#shown || seconds > 0) this.#panel.showState("searching", status);
    this.#timer = window.setTimeout(() => {
      this.#classify(question, seconds).catch((error: unknown) => {
        if (this.#shown) return this.#keepVerdict(`The search failed: ${causeOf(error)}`);
        this.#panel.showFault({ error: causeOf(error) });
      });
    }, delay);
  }

  async #classify(question: Question, seconds: number): Promise<void> {
    putInAddress(question);
    this.#panel.showNotes(await this.#searcher.run("notes", question));
    const found = await this.#searcher.run("classify", question, seconds);
    this.#form.editor.mark("error" in found ? found : undefined);
    if ("error" in found) {
      if (this.#shown) throw new Error(found.error);
      return this.#panel.showFault(found);
    }
    if (this.#shown && !covers(found, this.#shown)) {
      return this.#keepVerdict("The search found no more.");
    }
    const answer = await this.#checked(found, question);
    this.#shown = found;
    this.#panel.showAnswer(answer, question.name);
    if (found.certificate !== null) void this.#explain(found.certificate);
  }

  /** Throws unless the checker accepts the certificate as a proof of the verdict. */
  async #checked(found: Classification, question: Question): Promise<Answer> {
    if (found.certificate === null) return { found, report: undefined, leavesGoalOpen: false };
    const bytes = new TextEncoder().encode(found.certificate);
    const onGoal = await this.#searcher.run("check", bytes, question, "");
    // A true verdict need not settle the problem's GOAL. Then the checker is asked for the verdict.
    const leavesGoalOpen = onGoal.verdict === "REJECTED";
    const report = leavesGoalOpen
      ? await this.#searcher.run("check", bytes, question, found.verdict)
      : onGoal;
    if (report.verdict !== "CERTIFIED") throw new Error(`${report.verdict}: ${report.details}`);
    return { found, report, leavesGoalOpen };
  }

  async #explain(certificate: string): Promise<void> {
    const explained = this.#explainer.run("explain", new TextEncoder().encode(certificate));
    // The verdict stands even if its explanation is too much for a browser.
    this.#panel.showExplanation(await explained.catch(() => undefined));
  }

  async #share(): Promise<void> {
    if (!putInAddress(this.#form.question)) {
      return setText("status", "The problem is too long for a link. Send it as a file.");
    }
    try {
      await navigator.clipboard.writeText(location.href);
      setText("status", "Copied. The link holds the problem itself.");
    } catch {
      setText("status", "Copy the link from the address bar. It holds the problem itself.");
    }
  }
}
