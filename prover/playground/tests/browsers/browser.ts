// What the tests need of a browser. No one driver works with all three of Debian's.

import { execFileSync } from "node:child_process";

export type Key = "Control" | "Enter" | "Backspace" | "a" | "y" | "z";

export interface Tab {
  /** Errors of the page and requests to other places, as far as the driver reports them. */
  faults: string[];
  goTo(url: string): Promise<void>;
  reload(): Promise<void>;
  /** Waits for the value if it is a promise. */
  evaluate(expression: string): Promise<unknown>;
  click(selector: string): Promise<void>;
  /** Holds the keys down together. */
  press(...keys: Key[]): Promise<void>;
  chooseFile(selector: string, file: string): Promise<void>;
  close(): Promise<void>;
}

export interface Browser {
  newTab(): Promise<Tab>;
  close(): Promise<void>;
}

export function onPath(program: string): string {
  return execFileSync("which", [program], { encoding: "utf8" }).trim();
}
