import * as grammar from "../../generated/legacy.js";
import { MAX_DEPTH } from "../../text/limits.js";
import { blankOutBom } from "../../text/lines.js";
import { CommentAttacher } from "../promql/attach-comments.js";
import {
  aggregation,
  builders as promql,
  emptyList,
  listWithComma,
  operationWithoutFills,
  type Postfix,
} from "../promql/build-tree.js";
import { tooDeep, withSigns, type Operand } from "../promql/precedence.js";
import { syntaxError } from "../promql/syntax-error.js";
import type { Aggregation, Clause, Comment, Expr, List, Literal, Token } from "../promql/tree.js";

export interface Label {
  readonly name: Token;
  readonly value: Token;
}

/** A section is `LABELS {…}` or `ANNOTATIONS {…}`. A recording rule's labels have no heading. */
export interface Section {
  readonly heading?: Token;
  readonly labels: List<Label>;
}

export interface LegacyRule {
  readonly kind: "alert" | "record";
  readonly first: Token;
  readonly name: Token;
  /** This token precedes the expression: `IF` in an alert, and `=` in a recording rule. */
  readonly beforeExpr: Token;
  readonly expr: Expr;
  readonly hold?: Label;
  readonly labels?: Section;
  readonly annotations?: Section;
  /** These are the `SUMMARY`, `DESCRIPTION` and `RUNBOOK` clauses of a Prometheus 0.x alert. */
  readonly texts: readonly Label[];
}

export interface LegacyFile {
  readonly source: string;
  readonly rules: readonly LegacyRule[];
  readonly comments: readonly Comment[];
  /** Maps each aggregation that has the `keep_common` modifier to that keyword's token. */
  readonly keepCommon: ReadonlyMap<Aggregation, Token>;
  /** This field is true when an alert uses Prometheus 0.x syntax, such as `WITH` or `SUMMARY`. */
  readonly hasVersion0Syntax: boolean;
}

const label = (name: Token, value: Token): Label => ({ name, value });

const builders = {
  ...promql,
  Record(name: Token, labelSet: List<Label> | undefined, equals: Token, expr: Expr): LegacyRule {
    const labels = labelSet && { labels: labelSet };
    return { kind: "record", first: name, name, beforeExpr: equals, expr, labels, texts: [] };
  },
  Alert(
    first: Token,
    name: Token,
    beforeExpr: Token,
    expr: Expr,
    hold: Label | undefined,
    labels: Section | undefined,
    annotations: Section | undefined,
    texts: Label[],
  ): LegacyRule {
    return { kind: "alert", first, name, beforeExpr, expr, hold, labels, annotations, texts };
  },
  For: (keyword: Token, duration: Literal) => label(keyword, duration.token),
  Section: (heading: Token, labels: List<Label>): Section => ({ heading, labels }),
  Text: label,
  LabelSet_some: listWithComma<Label>,
  LabelSet_none: emptyList,
  Label: (name: Token, _equals: Token, value: Token) => label(name, value),

  Operation: operationWithoutFills,
  // In Prometheus 1.x a sign binds tighter than every operator, so `-a ^ 2` means `(-a) ^ 2`.
  Operand(signs: Token[], primary: Expr, postfixes: Postfix[]): Operand {
    if (signs.length > MAX_DEPTH) throw tooDeep(primary);
    const { expr } = promql.Operand([], primary, postfixes);
    return { signs: [], expr: withSigns(signs, expr) };
  },
  Duration: (duration: Literal) => duration,
};

/** Parses a rule file of Prometheus 0.x or 1.x. Throws a `SourceError` for bad syntax. */
export function parseLegacy(text: string): LegacyFile {
  const source = blankOutBom(text);
  const attacher = new CommentAttacher(source, grammar.tokens.comment);

  const keepCommon = new Map<Aggregation, Token>();
  function withKeepCommon(name: Token, args: List<Expr>, grouping?: Clause, keyword?: Token): Expr {
    const node = aggregation(name, grouping, args);
    if (!keyword) return node;
    const extended = { ...node, end: Math.max(node.end, keyword.end) };
    keepCommon.set(extended, keyword);
    return extended;
  }

  const rules = grammar.parse("File", source, {
    builders: {
      ...builders,
      Aggregation_keepingLast: withKeepCommon,
      Aggregation_keepingFirst: (
        name: Token,
        grouping: Clause | undefined,
        keyword: Token | undefined,
        args: List<Expr>,
      ) => withKeepCommon(name, args, grouping, keyword),
    },
    makeToken: attacher.makeToken,
    syntaxError: (failure) => syntaxError(source, failure),
    tooDeep,
  });
  attacher.makeEndToken();
  const hasVersion0Syntax = rules.some(
    ({ texts, labels }) => texts.length > 0 || labels?.heading?.text.toLowerCase() === "with",
  );
  return { source, rules, comments: attacher.comments, keepCommon, hasVersion0Syntax };
}
