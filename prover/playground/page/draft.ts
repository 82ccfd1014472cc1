// Keeps the form over a reload, in the storage of the browser's tab. The address is not enough: it
// lags behind the typing, and cannot hold a long problem.

import { fragmentOf, questionIn } from "./link";
import type { Question } from "./messages";

const KEY = `meander ${location.pathname}`;

export interface Draft {
  /** The last question that was not one of the examples. */
  own: Question | undefined;
  /** The question in the form, if that is an example. */
  example: Question | undefined;
}

interface Saved extends Draft {
  /** The address at that time. Any other is a link that was followed since. */
  fragment: string;
}

/** Returns whether the browser had room for it. */
function save(draft: Draft): boolean {
  try {
    sessionStorage.removeItem(KEY);
    const saved: Saved = { ...draft, fragment: location.hash };
    sessionStorage.setItem(KEY, JSON.stringify(saved));
    return true;
  } catch {
    return false;
  }
}

function saved(): Saved | undefined {
  try {
    return (JSON.parse(sessionStorage.getItem(KEY) ?? "null") as Saved | null) ?? undefined;
  } catch {
    return undefined;
  }
}

/** The question to open the page with, and the user's own from before. */
export function restoreDraft(): { shown: Question | undefined; own: Question | undefined } {
  const draft = saved();
  const isReload = draft?.fragment === location.hash;
  const shown = isReload ? (draft.example ?? draft.own) : questionIn(location.hash);
  return { shown, own: draft?.own };
}

/** Saves the draft whenever the page may go away, and asks first if that would lose text. */
export function keepDraft(current: () => Draft): void {
  // Phones discard a hidden page without unloading it.
  document.addEventListener("visibilitychange", () => document.hidden && save(current()));
  addEventListener("pagehide", () => save(current()));
  addEventListener("beforeunload", (event) => {
    const draft = current();
    const isKept = save(draft) || !draft.own || fragmentOf(draft.own) === location.hash;
    if (!isKept) event.preventDefault();
  });
}
