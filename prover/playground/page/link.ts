// A question as the fragment of a link. Browsers do not send a fragment to the server.

import type { Question } from "./messages";

export function fragmentOf({ problem, ...settings }: Question): string {
  const given = Object.entries(settings).filter(([, value]) => value !== "");
  return `#${new URLSearchParams([...given, ["problem", problem]]).toString()}`;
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
