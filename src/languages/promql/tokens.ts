import {
  functionNameOf,
  isNode,
  keywordOf,
  type Aggregation,
  type Clause,
  type Expr,
  type Link,
  type List,
  type Matcher,
  type Separator,
  type Token,
} from "./tree.js";

/** This is a token with the separator and text that it gets when the query is on one line. */
export interface SpelledToken {
  readonly token: Token;
  readonly separator: Separator;
  readonly text: string;
}

/** Returns the ` ()` to add after a bare `group_left`, so that `(a)` is not misread as labels. */
export const addedLabels = ({ labels, staysBare }: Clause): string =>
  labels || staysBare ? "" : " ()";

export const isGroupingLast = ({ grouping, args }: Aggregation): boolean =>
  grouping !== undefined && grouping.keyword.start > args.open.start;

type TokenVisitor = (token: Token, separator: Separator, text: string) => void;

/**
 * Lists an expression's tokens in source order. When `movesGrouping` returns true for an
 * aggregation, a `by (…)` after its arguments is listed before them.
 */
export function spellTokens(
  root: Expr,
  movesGrouping: (node: Aggregation) => boolean = () => false,
): SpelledToken[] {
  const tokens: SpelledToken[] = [];
  const add: TokenVisitor = (token, separator, text) => tokens.push({ token, separator, text });
  new Speller(add, movesGrouping).expr(root, "");
  return tokens;
}

/** Prints an expression on one line without its comments, for messages and comparisons. */
export function spell(node: Expr): string {
  let line = "";
  const add: TokenVisitor = (_token, separator, text) => (line += separator + text);
  new Speller(add, () => true).expr(node, "");
  return line;
}

class Speller {
  constructor(
    private readonly visit: TokenVisitor,
    private readonly movesGrouping: (node: Aggregation) => boolean,
  ) {}

  expr(node: Expr, separator: Separator): void {
    switch (node.kind) {
      case "number":
      case "string":
        this.token(node.token, separator);
        break;
      case "chain":
        this.expr(node.first, separator);
        for (const link of node.links) this.link(link);
        break;
      case "unary":
        this.token(node.sign, separator);
        this.expr(node.expr, "");
        break;
      case "paren":
        this.token(node.open, separator);
        this.expr(node.expr, "");
        this.token(node.close, "");
        break;
      case "selector":
        if (node.name) this.token(node.name, separator);
        if (node.matchers) this.list(node.matchers, node.name ? "" : separator);
        break;
      case "call":
        this.visit(node.name, separator, functionNameOf(node));
        this.list(node.args, "");
        break;
      case "aggregation":
        this.aggregation(node, separator);
        break;
      case "range":
        this.expr(node.expr, separator);
        this.token(node.open, "");
        this.expr(node.duration, "");
        if (node.colon) this.token(node.colon, "");
        if (node.step) this.expr(node.step, "");
        this.token(node.close, "");
        break;
      case "modifier":
        this.expr(node.expr, separator);
        this.keyword(node.keyword);
        if (node.value) this.expr(node.value, " ");
        break;
      case "dialect":
        for (const [index, { content, separator: own }] of node.pieces.entries())
          this.item(content, index === 0 ? separator : own);
        break;
      default:
        node satisfies never;
    }
  }

  private token(token: Token, separator: Separator): void {
    this.visit(token, separator, token.text);
  }

  private keyword(token: Token): void {
    this.visit(token, " ", keywordOf(token));
  }

  private list({ open, items, close }: List<Expr | Matcher | Token>, separator: Separator): void {
    this.token(open, separator);
    for (const [index, item] of items.entries()) this.item(item, index === 0 ? "" : ", ");
    this.token(close, "");
  }

  private item(item: Expr | Matcher | Token, separator: Separator): void {
    if (isNode(item)) this.expr(item, separator);
    else if ("text" in item) this.token(item, separator);
    else this.matcher(item, separator);
  }

  private matcher({ name, operator, value }: Matcher, separator: Separator): void {
    this.token(name, separator);
    if (operator) this.token(operator, "");
    if (value) this.token(value, "");
  }

  private aggregation(node: Aggregation, separator: Separator): void {
    const staysLast = node.isGroupingFixed ?? (isGroupingLast(node) && !this.movesGrouping(node));
    this.visit(node.name, separator, functionNameOf(node));
    if (!staysLast) this.clause(node.grouping);
    this.list(node.args, node.grouping && !staysLast ? " " : "");
    if (staysLast) this.clause(node.grouping);
  }

  private clause(clause: Clause | undefined): void {
    if (!clause) return;
    this.visit(clause.keyword, " ", keywordOf(clause.keyword) + addedLabels(clause));
    if (clause.labels) this.list(clause.labels, " ");
    if (clause.suffix) this.expr(clause.suffix, " ");
  }

  private link(link: Link): void {
    this.keyword(link.operator);
    if (link.bool) this.visit(link.bool, " ", "bool");
    this.clause(link.matching);
    this.clause(link.group);
    for (const fill of link.fills) {
      this.keyword(fill.keyword);
      this.list(fill.value, " ");
    }
    this.expr(link.operand, " ");
  }
}
