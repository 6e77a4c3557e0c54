import { makeRecipe, type Grammar, type MatchResult } from "ohm-js";

declare module "ohm-js" {
  /** Exported, and what Ohm's own generated bundles call, but missing from its types. */
  export function makeRecipe(recipe: string): Grammar;
}

/** Returns a function that builds the grammar on its first call. */
export function lazyGrammar(recipe: string): () => Grammar {
  let grammar: Grammar | undefined;
  return () => (grammar ??= makeRecipe(recipe));
}

export interface Failure {
  readonly offset: number;
  /** Descriptions of token rules, and literal text in double quotes. */
  readonly expected: readonly string[];
}

interface FailedMatch {
  getRightmostFailurePosition(): number;
  getRightmostFailures(): { text: string; type: string }[];
}

export function failureOf(match: MatchResult): Failure {
  const failed = match as unknown as FailedMatch;
  const expected = failed
    .getRightmostFailures()
    .map(({ text, type }) => (type === "string" ? JSON.stringify(text) : text))
    .filter((text) => !text.startsWith("not "));
  return { offset: failed.getRightmostFailurePosition(), expected: [...new Set(expected)] };
}
