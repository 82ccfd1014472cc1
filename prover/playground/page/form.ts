// The question: the editor, the gallery, the strategy and the start term.

import { acceptFiles, causeOf, element, textOf } from "./dom";
import { Editor } from "./editor";
import { questionIn } from "./link";
import type { Question } from "./messages";

/** The examples, by group. `bundle.ts` fills them in from the fixtures. */
declare const GALLERY: { title: string; examples: Question[] }[];

const FIRST_EXAMPLE = "gambler.ari";
const LARGEST_PROBLEM = 16 << 20;

export class Form {
  readonly editor: Editor;
  /** Called when the question changes, with whether it is being typed. */
  onChange: (isTyped: boolean) => void = () => {};
  onError: (cause: string) => void = () => {};
  readonly #gallery = element("gallery", HTMLSelectElement);
  readonly #strategy = element("strategy", HTMLSelectElement);
  readonly #start = element("start", HTMLInputElement);
  readonly #examples: Question[] = GALLERY.flatMap((group) => group.examples);
  #name = "";

  constructor() {
    this.editor = new Editor(element("editor", HTMLElement), () => {
      this.#gallery.value = "";
      this.onChange(true);
    });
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
    this.#gallery.onchange = () => this.#load(this.#example(this.#gallery.value));
    this.#strategy.onchange = () => this.onChange(false);
    this.#start.oninput = () => this.onChange(true);
    addEventListener("hashchange", () => this.#load(questionIn(location.hash)));
    const picker = element("problem-file", HTMLInputElement);
    acceptFiles(element("prove", HTMLElement), element("open", HTMLElement), picker, (file) => {
      this.#open(file).catch((error: unknown) => this.onError(`${file.name}: ${causeOf(error)}`));
    });
    this.#load(questionIn(location.hash) ?? this.#example(FIRST_EXAMPLE));
  }

  get question(): Question {
    return {
      name: this.#name,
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
    this.#name = question.name;
    this.editor.text = question.problem;
    this.#start.value = question.start;
    this.#strategy.value = question.strategy;
    this.#strategy.selectedIndex = Math.max(this.#strategy.selectedIndex, 0);
    this.#gallery.value =
      this.#example(question.name)?.problem === question.problem ? question.name : "";
    this.onChange(false);
  }
}
