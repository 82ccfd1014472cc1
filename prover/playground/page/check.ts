// The second tab: the checker's verdict on a file.

import { acceptFiles, causeOf, element, setText, showPage } from "./dom";
import { Engine } from "./engine";
import type { Form } from "./form";

const LARGEST_CERTIFICATE = 64 << 20;
const TONES: Record<string, string> = { CERTIFIED: "good", REJECTED: "bad", UNSUPPORTED: "warn" };

export class CheckTab {
  readonly #form: Form;
  readonly #engine = new Engine();
  readonly #against = element("against", HTMLInputElement);
  readonly #frame = element("report-explanation", HTMLIFrameElement);
  #file: File | undefined;
  #turn = 0;

  constructor(form: Form) {
    this.#form = form;
    const [panel, zone] = [element("check", HTMLElement), element("drop", HTMLElement)];
    acceptFiles(
      panel,
      element("choose", HTMLElement),
      element("certificate-file", HTMLInputElement),
      (file) => {
        zone.classList.remove("over");
        this.#file = file;
        this.refresh();
      },
    );
    panel.ondragover = () => zone.classList.add("over");
    panel.ondragleave = () => zone.classList.remove("over");
    this.#against.onchange = () => this.refresh();
  }

  /** Checks the file again, as the problem that it has to answer may have changed. */
  refresh(): void {
    const file = this.#file;
    if (!file) return;
    this.#engine.stop();
    this.#show("checking …", file.name);
    this.#check(file, ++this.#turn).catch((error: unknown) =>
      this.#show("UNSUPPORTED", `${file.name}: ${causeOf(error)}`),
    );
  }

  #show(verdict: string, details: string): void {
    element("report", HTMLElement).dataset.tone = TONES[verdict] ?? "";
    setText("report-verdict", verdict);
    setText("report-details", details);
    showPage(this.#frame, undefined);
  }

  async #check(file: File, turn: number): Promise<void> {
    if (file.size > LARGEST_CERTIFICATE)
      throw new Error("over 64 MiB is too much for a browser: use meander-check");
    const bytes = new Uint8Array(await file.arrayBuffer());
    if (turn !== this.#turn) return;
    const question = this.#against.checked ? this.#form.question : undefined;
    const { verdict, details } = await this.#engine.run("check", bytes, question);
    if (verdict !== "CERTIFIED") return this.#show(verdict, `${file.name}: ${details}`);
    const system = question ? "the problem in the other tab" : "the one inside the certificate";
    this.#show(verdict, `${file.name}: ${details}\nsystem: ${system}`);
    showPage(this.#frame, await this.#engine.run("explain", bytes).catch(() => undefined));
  }
}
