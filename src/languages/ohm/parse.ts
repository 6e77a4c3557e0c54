import type { Span } from "../../text/edits.js";
import {
  Matcher,
  type Builder,
  type BuilderList,
  type Failure,
  type Grammar,
  type Step,
} from "./matcher.js";

// The build compiles each `grammar/NAME.ohm` to `src/generated/NAME.ts`, which has two exports.
// `parse(startRule, text, language)` matches the whole text and returns the tree that the builders
// make. `tokens` has a `TokenRule` for each grammar rule with a lower-case name.

/** A language gives its generated parser these callbacks. `T` is the language's token type. */
export interface Language<Builders, T> {
  /**
   * A builder is named after a grammar rule, and makes a node from the results of the rule's parts:
   *
   * | In the grammar               | The builder gets                        |
   * | ---------------------------- | --------------------------------------- |
   * | `"text"`, `tokenRule`        | A token, or what its builder made of it |
   * | `x?`                         | The result, or `undefined`              |
   * | `x*`, `x+`, `ListOf<x, ",">` | An array, without the separators        |
   * | `(x y)*`, `(x y)?`           | The same, with a tuple for each match   |
   * | `~x`, `&x`                   | Nothing                                 |
   *
   * A rule of one part needs no builder, and then passes that part on. Builders run only after the
   * whole text has matched, from the leaves up and from left to right.
   */
  readonly builders: Builders;
  readonly makeToken: (start: number, end: number) => T;
  readonly syntaxError: (failure: Failure) => Error;
  /** Makes the error for the first bracket that is nested deeper than `MAX_DEPTH`. */
  readonly tooDeep: (bracket: Span) => Error;
}

/** A word is a token that carries only its source text and position, and no comments. */
export interface Word extends Span {
  readonly text: string;
}

export const wordMakerFor =
  (source: string) =>
  (start: number, end: number): Word => ({ text: source.slice(start, end), start, end });

/** This type is the return type of a rule's builder, or `Otherwise` if the rule has no builder. */
export type ResultOf<Builders, Rule extends string, Otherwise> =
  Builders extends Record<Rule, (...parts: never) => infer Result> ? Result : Otherwise;

type PhraseRule = (matcher: Matcher, text: string, at: number, first: number) => number;

/** Runs a compiled grammar. Call it through a generated `parse` function, which adds the types. */
export class Parser {
  private readonly builderLists = new WeakMap<object, BuilderList>();

  constructor(private readonly grammar: Grammar) {}

  parse(startRule: PhraseRule, text: string, language: Language<object, unknown>): unknown {
    const builders = this.listOf(language.builders);
    const quick = new Matcher(text, this.grammar, builders, language.tooDeep, false);
    if (match(startRule, quick, text) === text.length) return build(quick, language);
    const thorough = new Matcher(text, this.grammar, builders, language.tooDeep, true);
    thorough.miss(match(startRule, thorough, text), "end of input");
    throw language.syntaxError(thorough.failure());
  }

  private listOf(builders: Partial<Record<string, Builder>>): BuilderList {
    let list = this.builderLists.get(builders);
    if (!list) {
      list = this.grammar.ruleNames.map((name) => builders[name]);
      this.builderLists.set(builders, list);
    }
    return list;
  }
}

function match(startRule: PhraseRule, matcher: Matcher, text: string): number {
  const start = matcher.skipSpaces(0);
  const end = startRule(matcher, text, start, matcher.codeBehindSpaces);
  return end < 0 ? -1 : matcher.skipSpaces(end);
}

function build({ steps, size }: Matcher, { makeToken }: Language<object, unknown>): unknown {
  const results: unknown[] = [];
  let height = 0;
  for (let i = 0; i < size; i++) {
    const { builder, count, start, end } = steps[i] as Step;
    if (start >= 0) {
      const token = makeToken(start, end);
      results[height++] = builder ? builder(token) : token;
    } else {
      const parts = count === 0 ? [] : results.slice(height - count, height);
      height -= count;
      results[height++] = builder ? builder(...parts) : parts;
    }
  }
  return results[0];
}
