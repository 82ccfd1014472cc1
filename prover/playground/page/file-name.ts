// The name of the file that the editor's text came from. It is part of the editor's state, so
// undo and redo restore it with the text.

import { invertedEffects } from "@codemirror/commands";
import { StateEffect, StateField, type Transaction } from "@codemirror/state";

export const rename = StateEffect.define<string>();

/** Such a name makes the reader take `a -> b` for a rule on strings. */
export function isStringFile(name: string): boolean {
  return /\.srs$/i.test(name);
}

function replacesAll({ startState, newDoc }: Transaction): boolean {
  const { from, to } = startState.selection.main;
  return newDoc.length === 0 || to - from === startState.doc.length;
}

/** Edited text is the user's own, and has no name. Only a `.srs` name outlives a partial edit, which
 * must not change how the other rules are read. */
export const fileName = StateField.define<string>({
  create: () => "",
  update(name: string, transaction: Transaction): string {
    const renamed = transaction.effects.findLast((effect) => effect.is(rename));
    if (renamed) return renamed.value as string;
    if (!transaction.docChanged) return name;
    return isStringFile(name) && !replacesAll(transaction) ? name : "";
  },
  provide: (field) =>
    invertedEffects.of(({ docChanged, startState, effects }) =>
      docChanged || effects.some((effect) => effect.is(rename))
        ? [rename.of(startState.field(field))]
        : [],
    ),
});
