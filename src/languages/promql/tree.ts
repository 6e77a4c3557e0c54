import type { DialectName } from "../../options.js";
import type { Span } from "../../text/edits.js";

export interface Comment extends Span {
  readonly text: string;
  /** This field is false when the comment follows code on the same line. */
  readonly ownLine: boolean;
}

/** The tree keeps every token of the source except commas, which the printers add themselves. */
export interface Token extends Span {
  /** This is the token's text as the source spells it, including any quotes. */
  readonly text: string;
  /** These are the comments between the previous token and this token. */
  readonly comments: readonly Comment[];
}

export interface List<Item> {
  readonly open: Token;
  readonly items: readonly Item[];
  readonly close: Token;
}

/** A matcher is `job="api"`, or a quoted metric name like `"a.b"` without operator and value. */
export interface Matcher extends Span {
  readonly name: Token;
  readonly operator?: Token;
  readonly value?: Token;
}

/** A clause is `by`, `without`, `on`, `ignoring`, `group_left` or `group_right` with its labels. */
export interface Clause {
  readonly keyword: Token;
  readonly labels: List<Token> | undefined;
  /** A `group_left` or `group_right` without labels is printed with `()`, unless this is true. */
  readonly staysBare?: boolean;
  /** This is a dialect's addition after the labels, such as MetricsQL's `prefix "x"`. */
  readonly suffix?: DialectNode | undefined;
}

export interface Fill {
  readonly keyword: Token;
  readonly value: List<Expr>;
}

/** A link is a binary operator with its modifiers and right operand, such as `/ on (job) b`. */
export interface Link {
  readonly operator: Token;
  readonly bool: Token | undefined;
  readonly matching: Clause | undefined;
  readonly group: Clause | undefined;
  readonly fills: readonly Fill[];
  readonly operand: Expr;
}

/** A chain is operands joined by binary operators of one precedence, such as `a + b - c`. */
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

/** A literal is a number or a string. A duration such as `5m` has the kind "number". */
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
  /** This field is true when the name is a keyword in any case, as in `@ start()`, `[step()]`. */
  readonly isKeyword: boolean;
}

export interface Aggregation extends Span {
  readonly kind: "aggregation";
  readonly name: Token;
  readonly grouping: Clause | undefined;
  readonly args: List<Expr>;
  /** When true, `by (…)` must stay after the arguments, as in LogQL's range aggregations. */
  readonly isGroupingFixed?: boolean;
}

/** This node is a range such as `a[5m]` or, when it has a colon, a subquery such as `a[1h:5m]`. */
export interface Range extends Span {
  readonly kind: "range";
  readonly expr: Expr;
  readonly open: Token;
  readonly duration: Expr;
  readonly colon: Token | undefined;
  readonly step: Expr | undefined;
  readonly close: Token;
}

/** A modifier is `offset` or `@` with a value, or `anchored` or `smoothed` without one. */
export interface Modifier extends Span {
  readonly kind: "modifier";
  readonly expr: Expr;
  readonly keyword: Token;
  readonly value: Expr | undefined;
}

/** A separator is the text printed before a token when the expression is on one line. */
export type Separator = "" | " " | ", ";

export interface Piece {
  readonly separator: Separator;
  readonly content: Token | Expr;
  /** This field is true when the printer may break the line before this piece. */
  readonly mayBreak?: boolean;
}

/**
 * This node is MetricsQL or LogQL syntax that PromQL lacks. It lists its tokens and children in
 * source order, which is enough for shared code to walk, measure, print and compare it.
 */
export interface DialectNode extends Span {
  readonly kind: "dialect";
  readonly type: string;
  readonly pieces: readonly Piece[];
}

export type Expr =
  Chain | Unary | Paren | Literal | Selector | Call | Aggregation | Range | Modifier | DialectNode;

/** Throws an internal error. Code that handles only PromQL calls this on meeting a dialect node. */
export function notInPromQL({ type }: DialectNode): never {
  throw new Error(`PromQL has no ${type}`);
}

export const isNode = (content: Token | Matcher | Expr): content is Expr => "kind" in content;

export interface Query {
  /** This is the query language that the source was parsed as. */
  readonly dialect: DialectName;
  readonly source: string;
  readonly expr: Expr;
  /** This empty token at the end of the source holds the comments after the last real token. */
  readonly end: Token;
  /** These are all of the query's comments, in source order. */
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

/** Returns a node's operands or arguments. Durations, `@` times and fill values are left out. */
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

/** Visits a node and its descendants, parents first. The last of `ancestors` is the parent. */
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

/** Returns the operand of a sign, a range or a modifier, and undefined for any other node. */
export const insideSignOrSuffix = (node: Expr): Expr | undefined =>
  node.kind === "unary" || node.kind === "range" || node.kind === "modifier"
    ? node.expr
    : undefined;

/** Strips all signs, ranges and modifiers from a node: `-a[5m] offset 1h` gives `a`. */
export function withoutSignOrSuffix(node: Expr): Expr {
  const inner = insideSignOrSuffix(node);
  return inner ? withoutSignOrSuffix(inner) : node;
}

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
