// A question as the fragment of a link. Browsers do not send a fragment to the server.

import type { Question } from "./messages";

/** A browser may put a longer one in its address bar, and then refuse to open it. */
const LONGEST_FRAGMENT = 1_000_000;

/** There is none if the question is too long for a link. */
export function fragmentOf({ problem, ...settings }: Question): string | undefined {
  if (problem.length > LONGEST_FRAGMENT) return undefined;
  const given = Object.entries(settings).filter(([, value]) => value !== "");
  const fragment = `#${new URLSearchParams([...given, ["problem", problem]]).toString()}`;
  return fragment.length > LONGEST_FRAGMENT ? undefined : fragment;
}

export function questionIn(fragment: string): Question | undefined {
  const fields = new URLSearchParams(fragment.slice(1));
  const field = (name: keyof Question): string => fields.get(name) ?? "";
  if (!fields.has("problem")) return undefined;
  return {
    name: field("name"),
    problem: field("problem"),
    strategy: field("strategy"),
    start: field("start"),
  };
}

/** Puts the question in the address, or else takes the last one out. Returns whether it fits. */
export function putInAddress(question: Question): boolean {
  const fragment = fragmentOf(question);
  try {
    history.replaceState(null, "", fragment ?? location.pathname + location.search);
  } catch {
    return false;
  }
  return location.hash === fragment;
}
