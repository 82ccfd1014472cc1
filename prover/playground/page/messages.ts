// What the page and its workers say to each other.

/** A problem and what is asked about it. An empty strategy or start is the problem's own. */
export interface Question {
  /** The name of its file, if it has one. */
  name: string;
  problem: string;
  strategy: string;
  start: string;
}

/** Why a problem got no verdict. Lines and columns count characters, from 1. */
export interface Fault {
  error: string;
  line?: number;
  column?: number;
}

export interface Classification {
  verdict: string;
  isExact: boolean;
  strategy: string;
  why: string | null;
  bound: string | null;
  /** With integers, the start call that a disproof is about. */
  witness: string | null;
  remainder: string;
  missesMain: boolean;
  /** What is certified for innermost rewriting, if that is more than the verdict says. */
  underInnermost: string | null;
  certificate: string | null;
}

export interface Report {
  verdict: "CERTIFIED" | "REJECTED" | "UNSUPPORTED";
  details: string;
}

export interface Jobs {
  /** Warnings that the question may be misread. */
  notes(question: Question): string[];
  /** With 0 seconds, the search spends its default effort. */
  classify(question: Question, seconds: number): Classification | Fault;
  explain(certificate: Uint8Array): string | undefined;
  /** Unless it is empty, `verdict` is asked for in place of the problem's `GOAL`. */
  check(certificate: Uint8Array, question: Question | undefined, verdict: string): Report;
}

export interface Modules {
  prover: WebAssembly.Module;
  checker: WebAssembly.Module;
}

export interface Order<Job extends keyof Jobs = keyof Jobs> {
  modules: Modules;
  job: Job;
  inputs: Parameters<Jobs[Job]>;
}

export type Reply = { result: unknown } | { crash: string };
