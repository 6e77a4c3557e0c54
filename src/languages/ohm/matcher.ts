import { spanAt } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { MAX_DEPTH } from "../../text/limits.js";
import { codeAt, NOT_ASCII, type Table } from "./characters.js";

// What the parsers in src/generated/ call while they match. A position of -1 means no match.

/** Returns the position behind the token that starts at `at`, or -1. */
export type TokenRule = (text: string, at: number) => number;

/** What a parser knows of its grammar, beside the rules. */
export interface Grammar {
  /** A rule's number is its place in this list. */
  readonly ruleNames: readonly string[];
  readonly spaces: TokenRule;
  /** The characters with which no space begins. */
  readonly noSpace: Table;
}

export type Builder = (...parts: unknown[]) => unknown;

/** By the number of the rule. */
export type BuilderList = readonly (Builder | undefined)[];

/**
 * One step in building the result, from the leaves up. Its parts are the token from `start` to `end`,
 * or else the last `count` results. All steps have one shape, which V8 reads much faster.
 */
export interface Step {
  readonly builder: Builder | undefined;
  readonly count: number;
  /** -1 for a step that is no token. */
  readonly start: number;
  readonly end: number;
}

const ABSENT: Step = { builder: () => undefined, count: 0, start: -1, end: -1 };

/** The farthest place that the parser came to, and what it looked for there. */
export interface Failure {
  readonly offset: number;
  /** Descriptions of token rules, and literal text in double quotes. */
  readonly expected: readonly string[];
}

export class Matcher {
  /** Only the first `size` steps count, so lowering it takes back a failed attempt. */
  readonly steps: Step[] = [];
  size = 0;
  /** Above 0 inside `~x` and inside a rule with a description, where a miss is not reported. */
  muted = 0;
  /** Of the character at which `skipSpaces` last stopped. */
  codeBehindSpaces = NOT_ASCII;

  private farthest = 0;
  private missed: string[] = [];
  private depth = 0;
  private failedBrackets: Set<string> | undefined;
  private spacesStart = -1;
  private spacesEnd = -1;

  constructor(
    private readonly text: string,
    private readonly grammar: Grammar,
    private readonly builders: BuilderList,
    private readonly tooDeep: (bracket: Span) => Error,
    /** Whether to try all that is bound to fail as well, so that `failure` can list it. */
    readonly explains: boolean,
  ) {}

  /** Every alternative asks again at the same place, so the last answer is kept. */
  skipSpaces(at: number): number {
    if (at === this.spacesStart || at === this.spacesEnd) return this.spacesEnd;
    const { text, grammar } = this;
    const code = codeAt(text, at);
    const end = grammar.noSpace[code] === 1 ? at : grammar.spaces(text, at);
    this.codeBehindSpaces = end === at ? code : codeAt(text, end);
    this.spacesStart = at;
    this.spacesEnd = end;
    return end;
  }

  addToken(rule: number, start: number, end: number): void {
    this.steps[this.size++] = { builder: this.builders[rule], count: 0, start, end };
  }

  addRule(rule: number, count: number): void {
    const builder = this.builders[rule];
    if (builder) this.steps[this.size++] = { builder, count, start: -1, end: -1 };
  }

  addList(count: number): void {
    this.steps[this.size++] = { builder: undefined, count, start: -1, end: -1 };
  }

  addAbsent(): void {
    this.steps[this.size++] = ABSENT;
  }

  miss(at: number, description?: string): void {
    if (!this.explains || at < this.farthest || this.muted > 0) return;
    if (at > this.farthest) this.missed = [];
    this.farthest = at;
    if (description) this.missed.push(description);
  }

  /**
   * `place` names a bracket in the grammar. What failed behind it once is not tried again, or two
   * alternatives that share the bracket would double the time at each level.
   */
  enterBracket(place: string, inside: number): number {
    if (this.failedBrackets?.has(`${place} ${inside}`)) return -1;
    if (++this.depth > MAX_DEPTH) throw this.tooDeep(spanAt(inside - 1, 1));
    return inside;
  }

  leaveBracket(place: string, inside: number, end: number): void {
    this.depth--;
    if (end >= 0 || this.muted > 0) return;
    this.failedBrackets ??= new Set();
    this.failedBrackets.add(`${place} ${inside}`);
  }

  /** Like Ohm, it lists the last attempt first. */
  failure(): Failure {
    return { offset: this.farthest, expected: [...new Set(this.missed.toReversed())] };
  }
}
