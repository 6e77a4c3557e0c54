import { MAX_DEPTH } from "../../text/limits.js";
import { applyPrecedence, tooDeep, withSign, type Operand, type Operation } from "./precedence.js";
import type {
  Aggregation,
  Call,
  Clause,
  Expr,
  Fill,
  List,
  Literal,
  Matcher,
  Paren,
  Token,
} from "./tree.js";

/** A postfix is a parsed `[5m]` or `offset 1h`. Call it with the operand to build the node. */
export type Postfix = (expr: Expr) => Expr;

type Matching = Pick<Operation, "matching" | "group">;

/** Builds a bracketed list, and drops the optional trailing comma. */
export function listWithComma<Item>(
  open: Token,
  items: Item[],
  _comma: Token | undefined,
  close: Token,
): List<Item> {
  return { open, items, close };
}

export const emptyList = (open: Token, close: Token): List<never> => ({ open, items: [], close });

const clause = (keyword: Token, labels?: List<Token>): Clause => ({ keyword, labels });

function literal(kind: Literal["kind"], token: Token): Literal {
  return { kind, token, start: token.start, end: token.end };
}

function paren(open: Token, expr: Expr, close: Token): Paren {
  return { kind: "paren", open, expr, close, start: open.start, end: close.end };
}

function call(name: Token, args: List<Expr>, isKeyword: boolean): Call {
  return { kind: "call", name, args, isKeyword, start: name.start, end: args.close.end };
}

const keywordCall = (name: Token, open: Token, close: Token): Call =>
  call(name, emptyList(open, close), true);

export function aggregation(
  name: Token,
  grouping: Clause | undefined,
  args: List<Expr>,
): Aggregation {
  const end = Math.max(args.close.end, grouping?.labels?.close.end ?? 0);
  return { kind: "aggregation", name, grouping, args, start: name.start, end };
}

export function selector(name: Token | undefined, matchers: List<Matcher> | undefined): Expr {
  const start = (name ?? matchers?.open)?.start ?? 0;
  const end = (matchers?.close ?? name)?.end ?? 0;
  return { kind: "selector", name, matchers, start, end };
}

function range(open: Token, duration: Expr, close: Token, colon?: Token, step?: Expr): Postfix {
  return (expr) => {
    const { start } = expr;
    return { kind: "range", expr, open, duration, colon, step, close, start, end: close.end };
  };
}

function modifier(keyword: Token, value?: Expr): Postfix {
  const { end } = value ?? keyword;
  return (expr) => ({ kind: "modifier", expr, keyword, value, start: expr.start, end });
}

const oneOrTwoFills = (first: Fill, second: Fill | undefined): Fill[] =>
  second ? [first, second] : [first];

function operation(
  operator: Token,
  bool: Token | undefined,
  vectorMatching: Matching | undefined,
  fills: Fill[] | undefined,
  operand: Operand,
): Operation {
  const { matching, group } = vectorMatching ?? {};
  return { operator, bool, matching, group, fills: fills ?? [], operand };
}

/** Builds a binary operation in a language that has no `fill` modifiers. */
export const operationWithoutFills = (
  operator: Token,
  bool: Token | undefined,
  matching: Matching | undefined,
  operand: Operand,
): Operation => operation(operator, bool, matching, undefined, operand);

/** These functions build the tree. Each is named after a rule of `grammar/promql.ohm`. */
export const builders = {
  Expr: applyPrecedence,
  Operation: operation,
  Operand(signs: Token[], primary: Expr, postfixes: Postfix[]): Operand {
    if (postfixes.length > MAX_DEPTH) throw tooDeep(primary);
    return { signs, expr: postfixes.reduce((expr, apply) => apply(expr), primary) };
  },
  Paren: paren,
  numberLiteral: (token: Token) => literal("number", token),
  stringLiteral: (token: Token) => literal("string", token),

  Aggregation_groupingFirst: aggregation,
  Aggregation_groupingLast: (name: Token, args: List<Expr>, grouping: Clause | undefined) =>
    aggregation(name, grouping, args),
  Grouping: clause,
  Call: (name: Token, args: List<Expr>) => call(name, args, false),
  Arguments: (open: Token, items: Expr[], close: Token): List<Expr> => ({ open, items, close }),

  Selector_named: selector,
  Selector_nameless: (matchers: List<Matcher>) => selector(undefined, matchers),
  Matchers_some: listWithComma<Matcher>,
  Matchers_none: emptyList,
  Matcher_label(name: Token, operator: Token, value: Token): Matcher {
    return { name, operator, value, start: name.start, end: value.end };
  },
  Matcher_quotedMetric: (name: Token): Matcher => ({ name, start: name.start, end: name.end }),

  Matching(keyword: Token, labels: List<Token>, group: Clause | undefined): Matching {
    return { matching: clause(keyword, labels), group };
  },
  Group_labelled: clause,
  Group_bare: clause,
  Labels_some: listWithComma<Token>,
  Labels_none: emptyList,
  Fills_both: (fill: Fill) => [fill],
  Fills_leftFirst: oneOrTwoFills,
  Fills_rightFirst: oneOrTwoFills,
  Fill(keyword: Token, open: Token, value: Expr, close: Token): Fill {
    return { keyword, value: { open, items: [value], close } };
  },
  Signed: withSign,

  Postfix_range: range,
  Postfix_subquery(
    open: Token,
    length: Expr,
    colon: Token,
    step: Expr | undefined,
    close: Token,
  ): Postfix {
    return range(open, length, close, colon, step);
  },
  Postfix_offset: modifier,
  Postfix_at: modifier,
  Postfix_extension: modifier,
  Bound: keywordCall,
  SignedParen: withSign,

  Duration: applyPrecedence,
  DurationOperation: (operator: Token, operand: Operand) =>
    operation(operator, undefined, undefined, undefined, operand),
  DurationOperand: (signs: Token[], expr: Expr): Operand => ({ signs, expr }),
  DurationParen: paren,
  durationLiteral: (token: Token) => literal("number", token),
  DurationCall_query: keywordCall,
  DurationCall_extreme(
    name: Token,
    open: Token,
    a: Expr,
    _comma: Token,
    b: Expr,
    close: Token,
  ): Call {
    return call(name, { open, items: [a, b], close }, true);
  },
};
