// The first tab: the verdict on the form's question, the checker's word on it, and the explanation.

import { causeOf, download, element, setText, showPage } from "./dom";
import { Engine } from "./engine";
import type { Form } from "./form";
import { fragmentOf } from "./link";
import type { Classification, Fault } from "./messages";

const TYPING_PAUSE_MS = 200;
const LONGER_SECONDS = 30;

const MEANINGS: Record<string, string> = {
  SAST: "It ends, and the expected number of steps is bounded.",
  "AST, not PAST": "It ends with probability 1, but the expected number of steps can be infinite.",
  "not AST": "It can run for ever, with positive probability.",
  AST: "It ends with probability 1.",
  "not PAST": "The expected number of steps can be infinite.",
  maybe: "No proof was found, either way.",
};

type State = "searching" | "stopped" | "failed" | "open" | "exact";

const TONES: Record<State, string> = {
  searching: "",
  stopped: "",
  failed: "bad",
  open: "warn",
  exact: "good",
};

function detailsOf(found: Classification): string {
  const note = found.missesMain
    ? "note: the disproof's term was not reached from main; try the start term main"
    : "";
  const lines = [
    found.bound && `bound: ${found.bound}`,
    found.why && `why: ${found.why}`,
    found.remainder.trim(),
    note,
  ];
  return lines.filter(Boolean).join("\n");
}

export class ClassifyTab {
  readonly #form: Form;
  readonly #engine = new Engine();
  readonly #result = element("result", HTMLElement);
  readonly #frame = element("explanation", HTMLIFrameElement);
  readonly #run = element("run", HTMLButtonElement);
  readonly #longer = element("longer", HTMLButtonElement);
  readonly #download = element("download", HTMLButtonElement);
  readonly #checked = element("checked", HTMLElement);
  #timer: number | undefined;

  constructor(form: Form) {
    this.#form = form;
    form.onChange = (isTyped) => this.#search(0, isTyped ? TYPING_PAUSE_MS : 0);
    form.onError = (cause) => this.#end("failed", "error", cause);
    this.#run.onclick = () => {
      if (this.#result.dataset.state !== "searching") return this.#search(0, 0);
      this.#end("stopped", "stopped", "The search was stopped before it had a verdict.");
    };
    this.#longer.onclick = () => {
      this.#run.focus();
      this.#search(LONGER_SECONDS, 0);
    };
    element("share", HTMLButtonElement).onclick = () => void this.#share();
    this.#search(0, 0);
  }

  /** Ends any search, and clears all that belongs to an earlier verdict. */
  #end(state: State, headline: string, meaning: string): void {
    clearTimeout(this.#timer);
    this.#engine.stop();
    Object.assign(this.#result.dataset, { state, tone: TONES[state] });
    setText("verdict", headline);
    setText("meaning", meaning);
    setText("details", "");
    setText("shared", "");
    this.#run.textContent = state === "searching" ? "Stop" : "Run again";
    this.#longer.hidden = state !== "open";
    this.#download.hidden = this.#checked.hidden = true;
    showPage(this.#frame, undefined);
  }

  #search(seconds: number, delay: number): void {
    this.#end("searching", "searching …", "");
    this.#timer = window.setTimeout(() => {
      this.#answer(seconds).catch((error: unknown) => this.#end("failed", "error", causeOf(error)));
    }, delay);
  }

  #fail(fault: Fault): void {
    const place = fault.line === undefined ? "" : `Line ${fault.line}, column ${fault.column}: `;
    this.#end("failed", "error", place + fault.error);
  }

  async #answer(seconds: number): Promise<void> {
    const { question, editor } = this.#form;
    this.#remember();
    const found = await this.#engine.run("classify", question, seconds);
    editor.mark("error" in found ? found : undefined);
    if ("error" in found) return this.#fail(found);
    const bytes = new TextEncoder().encode(found.certificate ?? "");
    const report =
      found.certificate === null ? undefined : await this.#engine.run("check", bytes, question);
    if (report && report.verdict !== "CERTIFIED")
      return this.#fail({ error: `${report.verdict}: ${report.details}` });
    this.#end(found.isExact ? "exact" : "open", found.verdict, MEANINGS[found.verdict] ?? "");
    setText("details", detailsOf(found));
    if (!report) return;
    this.#checked.textContent = `${report.verdict} by the checker\n${report.details}`;
    const name = `${question.name.replace(/\.\w+$/, "") || "problem"}.certificate.xml`;
    this.#download.onclick = () => download(name, found.certificate ?? "");
    this.#download.hidden = this.#checked.hidden = false;
    // The verdict stands even if its explanation is too much for a browser.
    showPage(this.#frame, await this.#engine.run("explain", bytes).catch(() => undefined));
  }

  /** Puts the question in the address, so that a reload keeps it. Returns whether it fits. */
  #remember(): boolean {
    const fragment = fragmentOf(this.#form.question);
    try {
      history.replaceState(null, "", fragment);
    } catch {
      return false;
    }
    return location.hash === fragment;
  }

  async #share(): Promise<void> {
    if (!this.#remember()) return setText("shared", "The problem is too long for a link.");
    try {
      await navigator.clipboard.writeText(location.href);
      setText("shared", "Copied. The link holds the problem itself.");
    } catch {
      setText("shared", "Copy the link from the address bar. It holds the problem itself.");
    }
  }
}
