// The panel of the first tab: the verdict, the lines below it, and the buttons that go with it.

import { download, element, setText } from "./dom";
import { showExplanation } from "./explanation";
import type { Classification, Fault, Report } from "./messages";
import { withoutFlags } from "./wording";

const MEANINGS: Record<string, string> = {
  SAST: "It ends, and the expected number of steps is bounded.",
  "AST, not PAST": "It ends with probability 1, but the expected number of steps can be infinite.",
  "not AST": "It can run for ever, with positive probability.",
  AST: "It ends with probability 1.",
  "not PAST": "The expected number of steps can be infinite.",
  maybe: "No proof was found, either way.",
};

export type State = "empty" | "searching" | "stopped" | "failed" | "open" | "exact";

/** A verdict that is fit to be shown. */
export interface Answer {
  found: Classification;
  /** The checker's word on the certificate. `maybe` has none. */
  report: Report | undefined;
  /** Whether the problem states a `GOAL` that the certificate does not settle. */
  leavesGoalOpen: boolean;
}

function detailsOf({ found, leavesGoalOpen }: Answer): string {
  const lines = [
    leavesGoalOpen && "goal: open, as this verdict does not settle the problem's GOAL",
    found.bound && `bound: ${found.bound}`,
    found.why && `why: ${found.why}`,
    found.witness && `witness: ${found.witness}`,
    found.remainder.trim(),
    found.missesMain &&
      "note: the disproof's term was not reached from main; try the start term main",
  ];
  return withoutFlags(lines.filter(Boolean).join("\n"));
}

export class ResultPanel {
  readonly run = element("run", HTMLButtonElement);
  readonly longer = element("longer", HTMLButtonElement);
  readonly #panel = element("result", HTMLElement);
  readonly #download = element("download", HTMLButtonElement);
  readonly #checked = element("checked", HTMLElement);
  readonly #innermost = element("innermost", HTMLElement);
  readonly #frame = element("explanation", HTMLIFrameElement);

  get isSearching(): boolean {
    return this.#panel.dataset.state === "searching";
  }

  /** Sets the buttons and the line below them. A verdict stays. */
  showState(state: State, status = ""): void {
    this.#panel.dataset.state = state;
    this.run.textContent = state === "searching" ? "Stop" : "Run again";
    this.run.disabled = state === "empty";
    this.longer.hidden = state !== "open" && state !== "stopped";
    setText("status", status);
  }

  /** Replaces a verdict and all that belongs to it. The notes stay, as they are about the input. */
  showMessage(state: State, headline: string, meaning: string): void {
    this.showState(state);
    this.#panel.dataset.tone = state === "failed" ? "bad" : "";
    setText("verdict", headline);
    setText("meaning", meaning);
    setText("details", "");
    this.#download.hidden = this.#checked.hidden = this.#innermost.hidden = true;
    this.showExplanation(undefined);
  }

  showFault({ error, line, column }: Fault): void {
    const place = line === undefined ? "" : `Line ${line}, column ${column}: `;
    this.showMessage("failed", "error", place + withoutFlags(error));
  }

  /** `name` is that of the problem's file. */
  showAnswer(answer: Answer, name: string): void {
    const { found, report } = answer;
    const meaning = MEANINGS[found.verdict] ?? "";
    this.showMessage(found.isExact ? "exact" : "open", found.verdict, meaning);
    this.#panel.dataset.tone = found.isExact && !answer.leavesGoalOpen ? "good" : "warn";
    setText("details", detailsOf(answer));
    setText("innermost-verdict", found.underInnermost ?? "");
    this.#innermost.hidden = found.underInnermost === null;
    if (!report) return;
    this.#checked.textContent = `${report.verdict} by the checker\n${report.details}`;
    const file = `${name.replace(/\.\w+$/, "") || "problem"}.certificate.xml`;
    this.#download.onclick = () => download(file, found.certificate ?? "");
    this.#download.hidden = this.#checked.hidden = false;
  }

  showNotes(notes: string[]): void {
    setText("notes", notes.map((note) => `note: ${withoutFlags(note)}`).join("\n"));
  }

  showExplanation(page: string | undefined): void {
    showExplanation(this.#frame, page);
  }
}
