// The second tab: the checker's verdict on a file.

import { acceptFiles, causeOf, element, setText } from "./dom";
import { Engine } from "./engine";
import { showExplanation } from "./explanation";
import type { Form } from "./form";
import { oneLine, withoutFlags } from "./wording";

const LARGEST_CERTIFICATE = 64 << 20;
const TONES: Record<string, string> = { CERTIFIED: "good", REJECTED: "bad", UNSUPPORTED: "warn" };

/** Once a chosen file changes on disk, some browsers refuse to read it and others read a part. */
async function bytesOf(file: File, earlier?: Uint8Array): Promise<Uint8Array | undefined> {
  const buffer = await file.arrayBuffer().catch(() => undefined);
  if (!buffer) return undefined;
  const bytes = new Uint8Array(buffer);
  if (!earlier) return bytes;
  const isSame = bytes.length === earlier.length && bytes.every((byte, at) => byte === earlier[at]);
  return isSame ? bytes : undefined;
}

export class CheckTab {
  readonly #form: Form;
  readonly #engine = new Engine();
  readonly #against = element("against", HTMLInputElement);
  readonly #frame = element("report-explanation", HTMLIFrameElement);
  #file: File | undefined;
  /** What the file held when it was first read. */
  #bytes: Uint8Array | undefined;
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
        this.#bytes = undefined;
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
    this.#show("checking …", oneLine(file.name));
    this.#check(file, ++this.#turn).catch((error: unknown) =>
      this.#show("UNSUPPORTED", `${oneLine(file.name)}: ${causeOf(error)}`),
    );
  }

  #show(verdict: string, details: string): void {
    element("report", HTMLElement).dataset.tone = TONES[verdict] ?? "";
    setText("report-verdict", verdict);
    setText("report-details", details);
    showExplanation(this.#frame, undefined);
  }

  async #check(file: File, turn: number): Promise<void> {
    if (file.size > LARGEST_CERTIFICATE)
      throw new Error("over 64 MiB is too much for a browser: use meander-check");
    const name = oneLine(file.name);
    const bytes = await bytesOf(file, this.#bytes);
    if (turn !== this.#turn) return;
    if (!bytes) {
      const cause = this.#bytes ? "has changed or moved since you chose it" : "cannot be read";
      return this.#show("not checked", `${name}: the file ${cause}. Choose it again.`);
    }
    this.#bytes = bytes;
    const question = this.#against.checked ? this.#form.question : undefined;
    const { verdict, details } = await this.#engine.run("check", bytes, question, "");
    if (verdict !== "CERTIFIED") return this.#show(verdict, `${name}: ${withoutFlags(details)}`);
    const system = question ? "the problem in the other tab" : "the one inside the certificate";
    this.#show(verdict, `${name}: ${details}\nsystem: ${system}`);
    showExplanation(this.#frame, await this.#engine.run("explain", bytes).catch(() => undefined));
  }
}
