// The question: the editor, the gallery, the strategy and the start term.

import { acceptFiles, causeOf, element, setText, textOf } from "./dom";
import { keepDraft, restoreDraft } from "./draft";
import { Editor } from "./editor";
import { isStringFile } from "./file-name";
import { questionIn } from "./link";
import type { Question } from "./messages";
import { oneLine } from "./wording";

/** The examples, by group. `bundle.ts` fills them in from the fixtures. */
declare const GALLERY: { title: string; examples: Question[] }[];

const FIRST_EXAMPLE = "gambler.ari";
const LARGEST_PROBLEM = 16 << 20;
const BLANK: Question = { name: "", problem: "", strategy: "", start: "" };

export class Form {
  readonly editor: Editor;
  onError: (cause: string) => void = () => {};
  readonly #gallery = element("gallery", HTMLSelectElement);
  readonly #strategy = element("strategy", HTMLSelectElement);
  readonly #start = element("start", HTMLInputElement);
  readonly #examples: Question[] = GALLERY.flatMap((group) => group.examples);
  readonly #listeners: ((isTyped: boolean) => void)[] = [];
  /** The last question that was not one of the examples. */
  #own: Question | undefined;

  constructor() {
    this.editor = new Editor(element("editor", HTMLElement), () => this.#changed(true));
    for (const { title, examples } of GALLERY) {
      const group = document.createElement("optgroup");
      group.label = title;
      group.append(
        ...examples.map(
          ({ name }) => new Option(name.replace(/\.\w+$/, "").replaceAll("_", " "), name),
        ),
      );
      this.#gallery.append(group);
    }
    this.#gallery.onchange = () =>
      this.#load(this.#example(this.#gallery.value) ?? this.#own ?? BLANK);
    this.#strategy.onchange = () => this.#changed(false);
    this.#start.oninput = () => this.#changed(true);
    element("drop-name", HTMLButtonElement).onclick = () => this.editor.dropName();
    addEventListener("hashchange", () => this.#load(questionIn(location.hash)));
    const picker = element("problem-file", HTMLInputElement);
    acceptFiles(element("prove", HTMLElement), element("open", HTMLElement), picker, (file) => {
      this.#open(file).catch((error: unknown) =>
        this.onError(`${oneLine(file.name)}: ${causeOf(error)}`),
      );
    });
    const { shown, own } = restoreDraft();
    this.#own = own;
    this.#load(shown ?? this.#example(FIRST_EXAMPLE));
    keepDraft(() => ({ own: this.#own, example: this.#gallery.value ? this.question : undefined }));
  }

  /** The listener is called when the question changes, with whether it is being typed. */
  onChange(listener: (isTyped: boolean) => void): void {
    this.#listeners.push(listener);
  }

  chooseStrategy(strategy: string): void {
    this.#strategy.value = strategy;
    this.#strategy.focus();
    this.#changed(false);
  }

  get question(): Question {
    return {
      name: this.editor.name,
      problem: this.editor.text,
      strategy: this.#strategy.value,
      start: this.#start.value.trim(),
    };
  }

  #example(name: string): Question | undefined {
    return this.#examples.find((example) => example.name === name);
  }

  async #open(file: File): Promise<void> {
    if (file.size > LARGEST_PROBLEM) throw new Error("this exceeds the limit of 16 MiB");
    this.#load({ name: file.name, problem: await textOf(file), strategy: "", start: "" });
  }

  #load(question: Question | undefined): void {
    if (!question) return;
    this.editor.load(question.name, question.problem);
    this.#start.value = question.start;
    this.#strategy.value = question.strategy;
    this.#strategy.selectedIndex = Math.max(this.#strategy.selectedIndex, 0);
    this.#changed(false);
  }

  #changed(isTyped: boolean): void {
    const { question } = this;
    const isExample = this.#example(question.name)?.problem === question.problem;
    this.#gallery.value = isExample ? question.name : "";
    if (!isExample) this.#own = question;
    element("strings", HTMLElement).hidden = !isStringFile(question.name);
    setText("strings-name", oneLine(question.name));
    for (const listener of this.#listeners) listener(isTyped);
  }
}
