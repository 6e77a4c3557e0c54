import type { Span } from "../../text/edits.js";
import type { Word } from "../ohm/parse.js";

export type { Word };

/** `$labels.job`, `.Value`, `humanize`, `"text"`, `.` or `(…).Name`. */
export interface Operand extends Span {
  readonly kind: "literal" | "variable" | "dot" | "function" | "paren";
  readonly word: Word;
  readonly pipeline?: Pipeline;
  /** Each with its dot. */
  readonly fields: readonly Word[];
}

export type Command = readonly [Operand, ...Operand[]];

export interface Pipeline {
  /** The variables that take the result, which is then not printed. */
  readonly variables: readonly Word[];
  /** `=` sets variables that exist, where `:=` declares new ones. */
  readonly isAssignment: boolean;
  readonly commands: readonly Command[];
}

/** `if`, `with`, `range`, `define` or `block`, or an `else` of one. */
export interface Branch {
  readonly keyword: Word;
  /** The quoted name of a `define` or `block`. */
  readonly name?: Word | undefined;
  readonly pipeline: Pipeline | undefined;
  readonly body: Node[];
}

export type Node =
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "output"; readonly pipeline: Pipeline }
  | { readonly kind: "block"; readonly branches: [Branch, ...Branch[]] }
  /** `template` with its quoted name, `break` or `continue`. */
  | {
      readonly kind: "jump";
      readonly keyword: Word;
      readonly name: Word | undefined;
      readonly pipeline: Pipeline | undefined;
    };

export type Template = readonly Node[];

/** `define` and `block` start a template of their own, which sees no outer variable. */
export const isDefinition = ({ text }: Word): boolean => text === "define" || text === "block";
