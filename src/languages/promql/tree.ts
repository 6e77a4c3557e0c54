import type { DialectName } from "../../options.js";
import type { Span } from "../../text/edits.js";

export interface Comment extends Span {
  readonly text: string;
  /** False when it stands behind code. */
  readonly ownLine: boolean;
}

/** Commas are not tokens: the printers write their own. */
export interface Token extends Span {
  /** As written. */
  readonly text: string;
  /** The comments between the previous token and this one. */
  readonly comments: readonly Comment[];
}

export interface List<Item> {
  readonly open: Token;
  readonly items: readonly Item[];
  readonly close: Token;
}

/** `{"a.b"}` has a name only. */
export interface Matcher extends Span {
  readonly name: Token;
  readonly operator?: Token;
  readonly value?: Token;
}

/** `by`, `without`, `on`, `ignoring`, `group_left` or `group_right`; the last two may be bare. */
export interface Clause {
  readonly keyword: Token;
  readonly labels: List<Token> | undefined;
  /** A bare keyword is printed with `()` unless this is set. */
  readonly staysBare?: boolean;
  /** What a dialect adds behind the labels. */
  readonly suffix?: DialectNode | undefined;
}

export interface Fill {
  readonly keyword: Token;
  readonly value: List<Expr>;
}

/** An operator, its modifiers and its right operand. */
export interface Link {
  readonly operator: Token;
  readonly bool: Token | undefined;
  readonly matching: Clause | undefined;
  readonly group: Clause | undefined;
  readonly fills: readonly Fill[];
  readonly operand: Expr;
}

/** Operands joined by operators of one precedence. They group to the left, except for `^`. */
export interface Chain extends Span {
  readonly kind: "chain";
  readonly first: Expr;
  readonly links: readonly Link[];
}

export interface Unary extends Span {
  readonly kind: "unary";
  readonly sign: Token;
  readonly expr: Expr;
}

export interface Paren extends Span {
  readonly kind: "paren";
  readonly open: Token;
  readonly expr: Expr;
  readonly close: Token;
}

/** Durations are numbers. */
export interface Literal extends Span {
  readonly kind: "number" | "string";
  readonly token: Token;
}

export interface Selector extends Span {
  readonly kind: "selector";
  readonly name: Token | undefined;
  readonly matchers: List<Matcher> | undefined;
}

export interface Call extends Span {
  readonly kind: "call";
  readonly name: Token;
  readonly args: List<Expr>;
  /** `start()` after `@`, `step()` in a duration and their like, which may be in any case. */
  readonly isKeyword: boolean;
}

export interface Aggregation extends Span {
  readonly kind: "aggregation";
  readonly name: Token;
  readonly grouping: Clause | undefined;
  readonly args: List<Expr>;
  /** True where the syntax has the grouping behind the arguments only. */
  readonly isGroupingFixed?: boolean;
}

/** A range, `[5m]`, or with a colon a subquery. */
export interface Range extends Span {
  readonly kind: "range";
  readonly expr: Expr;
  readonly open: Token;
  readonly duration: Expr;
  readonly colon: Token | undefined;
  readonly step: Expr | undefined;
  readonly close: Token;
}

/** `offset` and `@`, which have a value, or `anchored` and `smoothed`. */
export interface Modifier extends Span {
  readonly kind: "modifier";
  readonly expr: Expr;
  readonly keyword: Token;
  readonly value: Expr | undefined;
}

/** What stands in front of a token when the expression is on one line. */
export type Separator = "" | " " | ", ";

export interface Piece {
  readonly separator: Separator;
  readonly content: Token | Expr;
  /** Whether a line may break at the separator. */
  readonly mayBreak?: boolean;
}

/**
 * A node that only a dialect has, so no tree of PromQL holds one. It lists its tokens and children
 * in source order, which is enough to walk, measure, print and compare it.
 */
export interface DialectNode extends Span {
  readonly kind: "dialect";
  readonly type: string;
  readonly pieces: readonly Piece[];
}

export type Expr =
  Chain | Unary | Paren | Literal | Selector | Call | Aggregation | Range | Modifier | DialectNode;

/** For code that is given trees of PromQL alone. */
export function notInPromQL({ type }: DialectNode): never {
  throw new Error(`PromQL has no ${type}`);
}

export const isNode = (content: Token | Matcher | Expr): content is Expr => "kind" in content;

export interface Query {
  /** The language that it was read as. */
  readonly dialect: DialectName;
  readonly source: string;
  readonly expr: Expr;
  /** An empty token at the end of the source, which holds the last comments. */
  readonly end: Token;
  /** All comments, in order. */
  readonly comments: readonly Comment[];
}

export const keywordOf = (token: Token): string => token.text.toLowerCase();

export const functionNameOf = (node: Call | Aggregation): string =>
  node.kind === "aggregation" || node.isKeyword ? keywordOf(node.name) : node.name.text;

export function operandsOf({ first, links }: Chain): Expr[] {
  const operands = [first];
  for (const link of links) operands.push(link.operand);
  return operands;
}

/** The expressions that a node takes its value from; durations and fill values are not among them. */
export function childrenOf(node: Expr): readonly Expr[] {
  switch (node.kind) {
    case "chain":
      return operandsOf(node);
    case "call":
    case "aggregation":
      return node.args.items;
    case "number":
    case "string":
    case "selector":
      return [];
    case "dialect":
      return node.pieces.map(({ content }) => content).filter(isNode);
    case "unary":
    case "paren":
    case "range":
    case "modifier":
      return [node.expr];
  }
}

/** Visits a node and everything below it. `ancestors` ends with the parent. */
export function walk(
  root: Expr,
  visit: (node: Expr, ancestors: readonly Expr[]) => void,
  ancestors: Expr[] = [],
): void {
  visit(root, ancestors);
  ancestors.push(root);
  for (const child of childrenOf(root)) walk(child, visit, ancestors);
  ancestors.pop();
}

export function nodesOfKind<Kind extends Expr["kind"]>(
  root: Expr,
  kind: Kind,
): (Expr & { kind: Kind })[] {
  const found: (Expr & { kind: Kind })[] = [];
  walk(root, (node) => {
    if (node.kind === kind) found.push(node as Expr & { kind: Kind });
  });
  return found;
}

export const withoutParens = (node: Expr): Expr =>
  node.kind === "paren" ? withoutParens(node.expr) : node;

export const withoutModifiers = (node: Expr): Expr =>
  node.kind === "modifier" ? withoutModifiers(node.expr) : node;

export function firstToken(node: Expr): Token {
  switch (node.kind) {
    case "chain":
      return firstToken(node.first);
    case "range":
    case "modifier":
      return firstToken(node.expr);
    case "unary":
      return node.sign;
    case "paren":
      return node.open;
    case "number":
    case "string":
      return node.token;
    case "selector":
      return node.name ?? (node.matchers as List<Matcher>).open;
    case "dialect": {
      const { content } = node.pieces[0] as Piece;
      return isNode(content) ? firstToken(content) : content;
    }
    default:
      return node.name;
  }
}
