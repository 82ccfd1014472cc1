// The problem's text, with line numbers and its fault underlined.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import {
  Decoration,
  EditorView,
  MatchDecorator,
  ViewPlugin,
  type ViewUpdate,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";
import { fileName, rename } from "./file-name";
import type { Fault } from "./messages";

const commentLines = new MatchDecorator({
  regexp: /^\s*(;|# ).*/g,
  decoration: Decoration.mark({ class: "comment" }),
});

const faintComments = ViewPlugin.define(
  (view) => ({
    marks: commentLines.createDeco(view),
    update(update: ViewUpdate): void {
      this.marks = commentLines.updateDeco(update, this.marks);
    },
  }),
  { decorations: (plugin) => plugin.marks },
);

export class Editor {
  readonly #view: EditorView;

  /** `edited` is called when the user changes the text or its name. */
  constructor(parent: HTMLElement, edited: () => void) {
    const listen = (update: ViewUpdate): void => {
      const isRenamed = update.state.field(fileName) !== update.startState.field(fileName);
      const isLoaded = update.transactions.some((it) => it.isUserEvent("load"));
      if ((update.docChanged || isRenamed) && !isLoaded) edited();
    };
    this.#view = new EditorView({
      parent,
      extensions: [
        lineNumbers(),
        lintGutter(),
        history(),
        fileName,
        placeholder("g(x) -> {1/2: x, 1/2: g(g(x))}"),
        highlightSpecialChars(),
        bracketMatching(),
        faintComments,
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "The problem" }),
        EditorView.updateListener.of(listen),
      ],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** The name of the file that the text came from, or the empty string. */
  get name(): string {
    return this.#view.state.field(fileName);
  }

  dropName(): void {
    this.#view.dispatch({ effects: rename.of("") });
    this.#view.focus();
  }

  /** Undo brings the old text back. */
  load(name: string, insert: string): void {
    const changes = { from: 0, to: this.#view.state.doc.length, insert };
    this.#view.dispatch({
      changes,
      effects: rename.of(name),
      selection: { anchor: 0 },
      scrollIntoView: true,
      userEvent: "load",
    });
  }

  mark(fault: Fault | undefined): void {
    const { state } = this.#view;
    const diagnostics: Diagnostic[] = [];
    if (fault?.line !== undefined && fault.column !== undefined) {
      const line = state.doc.line(Math.min(fault.line, state.doc.lines));
      const before = [...line.text].slice(0, fault.column - 1).join("").length;
      const word = /^([^\s(),]+|.)?/u.exec(line.text.slice(before))?.[0] ?? "";
      const from = line.from + before;
      diagnostics.push({ from, to: from + word.length, severity: "error", message: fault.error });
    }
    this.#view.dispatch(setDiagnostics(state, diagnostics));
  }
}
