import type { Span } from "../../text/edits.js";
import type { Word } from "../ohm/parse.js";

export type { Word };

/** An operand is a value such as `$labels.job`, `.Value`, `humanize`, `"text"` or `(…).Name`. */
export interface Operand extends Span {
  readonly kind: "literal" | "variable" | "dot" | "function" | "paren";
  readonly word: Word;
  readonly pipeline?: Pipeline;
  /** These are the field accesses, each with its dot: `$labels.job` has the field `.job`. */
  readonly fields: readonly Word[];
}

export type Command = readonly [Operand, ...Operand[]];

export interface Pipeline {
  /** The result is assigned to these variables, as in `$x := …`, and is then not printed. */
  readonly variables: readonly Word[];
  /** This field is true for `=`, which sets existing variables, and false for `:=`. */
  readonly isAssignment: boolean;
  readonly commands: readonly Command[];
}

/** A branch is an `if`, `with`, `range`, `define`, `block` or `else` action and its body. */
export interface Branch {
  readonly keyword: Word;
  /** This is the quoted template name after `define` or `block`. */
  readonly name?: Word | undefined;
  readonly pipeline: Pipeline | undefined;
  readonly body: Node[];
}

export type Node =
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "output"; readonly pipeline: Pipeline }
  | { readonly kind: "block"; readonly branches: [Branch, ...Branch[]] }
  /** A jump is a `{{ template "name" }}` call, a `{{ break }}` or a `{{ continue }}`. */
  | ({ readonly kind: "jump" } & Omit<Branch, "body">);

export type Template = readonly Node[];

/** Returns true for `define` and `block`, whose body is a new template without outer variables. */
export const isDefinition = ({ text }: Word): boolean => text === "define" || text === "block";

const operandsOf = (pipeline: Pipeline | undefined): Operand[] =>
  (pipeline?.commands.flat() ?? []).flatMap((operand) => [
    operand,
    ...operandsOf(operand.pipeline),
  ]);

/** Lists every operand of a template, including operands inside blocks and parentheses. */
export const operandsIn = (template: Template): Operand[] =>
  template.flatMap((node) => {
    if (node.kind === "text") return [];
    if (node.kind !== "block") return operandsOf(node.pipeline);
    return node.branches.flatMap(({ pipeline, body }) => [
      ...operandsOf(pipeline),
      ...operandsIn(body),
    ]);
  });
