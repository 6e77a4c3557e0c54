import type { Span } from "../../text/edits.js";

// These types describe Terraform's configuration far enough to follow data through it. A sequence of
// operators is one flat node, so that the depth of a tree is limited by the nesting of its brackets.

export type Expr =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "list"; readonly items: readonly Expr[] }
  | { readonly kind: "object"; readonly members: readonly (readonly [Expr, Expr])[] }
  | { readonly kind: "chain"; readonly subject: Expr; readonly steps: readonly Step[] }
  /** `x ? a : b` has the condition `x`, and the results `a` and `b`. */
  | {
      readonly kind: "choice";
      readonly conditions: readonly Expr[];
      readonly results: readonly Expr[];
    }
  | Operation
  | Call
  | For
  | Template;

export interface Operation {
  readonly kind: "operation";
  readonly operands: readonly Expr[];
  readonly operators: readonly string[];
  readonly start: number;
}

export interface Call {
  readonly kind: "call";
  readonly name: string;
  readonly args: readonly Expr[];
  /** This field is true when the last argument is a list of arguments, as in `merge(maps...)`. */
  readonly expandsLast: boolean;
  readonly start: number;
}

/**
 * A step reads a part of the value before it. An `index` step is written `.name` or `["name"]`.
 * A `splat` step is written `[*]`, and applies the steps after it to each item of a list.
 */
export type Step = { readonly kind: "index"; readonly key: Expr } | { readonly kind: "splat" };

/** A loop is the `for key, item in collection` of an expression or of a template's directive. */
export interface Loop {
  readonly keyName: string | undefined;
  readonly itemName: string;
  readonly collection: Expr;
  readonly start: number;
}

/** A `for` expression makes an object if it has a `key`, and otherwise a list. */
export interface For {
  readonly kind: "for";
  readonly loop: Loop;
  readonly key: Expr | undefined;
  readonly value: Expr;
  /** This field is true for `key => value...`, which makes a list of the values of each key. */
  readonly groups: boolean;
  readonly condition: Expr | undefined;
}

/** A template is a quoted string, a heredoc or a file for `templatefile`. Its span is that of `text`. */
export interface Template extends Span {
  readonly kind: "template";
  /** This is the template's source, without quotes or the marks of a heredoc. */
  readonly text: string;
  readonly form: "quoted" | "heredoc" | "indented heredoc" | "file";
  readonly parts: readonly Part[];
}

/** A part is an action of a template. Its span counts from the start of the template's `text`. */
export type Part = Span &
  (
    | { readonly kind: "output"; readonly value: Expr }
    | { readonly kind: "if"; readonly condition: Expr; readonly body: Part[] }
    | { readonly kind: "for"; readonly loop: Loop; readonly body: Part[] }
  );

export interface Attribute {
  readonly kind: "attribute";
  readonly name: string;
  readonly value: Expr;
  readonly start: number;
}

export interface Block {
  readonly kind: "block";
  readonly name: string;
  readonly labels: readonly string[];
  readonly body: readonly Item[];
}

export type Item = Attribute | Block;
