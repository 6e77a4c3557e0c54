import { spanAt } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { MAX_DEPTH } from "../../text/limits.js";
import { codeAt, NOT_ASCII, type Table } from "./characters.js";

// This file holds the state that a generated parser in src/generated/ updates while it matches.

/** Returns the offset after the token that starts at `at`, or -1 when no such token is there. */
export type TokenRule = (text: string, at: number) => number;

/** A generated parser passes these facts about its grammar to the shared parsing code. */
export interface Grammar {
  /** Generated code refers to a grammar rule by its index in this list. */
  readonly ruleNames: readonly string[];
  readonly spaces: TokenRule;
  /** These characters cannot start white space or a comment, so there is nothing to skip. */
  readonly noSpace: Table;
}

export type Builder = (...parts: unknown[]) => unknown;

/** This list holds each grammar rule's builder function at the rule's index. */
export type BuilderList = readonly (Builder | undefined)[];

/**
 * A step is a recorded instruction that builds a tree node after the whole text has matched. Its
 * input is the token from `start` to `end`, or the last `count` results. All steps have the same
 * fields, which keeps V8's property access fast.
 */
export interface Step {
  readonly builder: Builder | undefined;
  readonly count: number;
  /** This is the token's start offset, or -1 when the step combines earlier results. */
  readonly start: number;
  readonly end: number;
}

const ABSENT: Step = { builder: () => undefined, count: 0, start: -1, end: -1 };

/** A failure holds the farthest offset that the parser reached, and what it expected there. */
export interface Failure {
  readonly offset: number;
  /** Each item is a token's description, such as `a number`, or literal text in double quotes. */
  readonly expected: readonly string[];
}

export class Matcher {
  /** Only the first `size` steps are valid, so the parser backtracks by lowering `size`. */
  readonly steps: Step[] = [];
  size = 0;
  /** Failed matches are not recorded while this is above 0: in `~x` and in a described rule. */
  muted = 0;
  /** This is the code of the character at which `skipSpaces` last stopped. */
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
    /** When true, the parser takes no shortcuts and records all expected tokens for the error. */
    readonly explains: boolean,
  ) {}

  /** Skips white space and comments. The last result is cached, as each alternative asks again. */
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
   * Counts one more level of nesting. Returns -1 if the grammar's bracket `place` has already
   * failed at this offset, since retrying for each alternative would take exponential time.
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

  /** Returns the failure for the error message. Like Ohm, it lists the last attempt first. */
  failure(): Failure {
    return { offset: this.farthest, expected: [...new Set(this.missed.toReversed())] };
  }
}
