// Problems that several tests use.

/** AST, not PAST. */
export const WALK = "f(s(x)) -> {1/2: f(x), 1/2: f(s(s(x)))}";

/** Not AST under full rewriting, and SAST from `main` under innermost rewriting. */
export const EAGER = "main -> f(a)  f(a) -> f(a)  a -> b";

/** Nobody knows whether it ends, so a search against the clock uses all its time. */
export const COLLATZ = `c(s(s(x))) -> if(even(x),s(s(x)))  if(yes,x) -> c(half(x))  if(no,x) -> c(s(triple(x)))
  even(0) -> yes  even(s(0)) -> no  even(s(s(x))) -> even(x)  half(0) -> 0  half(s(s(x))) -> s(half(x))
  triple(0) -> 0  triple(s(x)) -> s(s(s(triple(x))))`;

/** Rules without variables, after a comment of this many bytes. */
export function padded(rules: string, bytes: number): string {
  return `(COMMENT ${`${"x".repeat(99)}\n`.repeat(bytes / 100)})\n(RULES ${rules})`;
}
