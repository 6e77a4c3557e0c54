import { aggregation, builders as promql, operationWithoutFills } from "../promql/build-tree.js";
import { after, dialectNode, lowerCase, spaced, tight, withCommas } from "../promql/dialect.js";
import {
  keywordOf,
  type Clause,
  type Expr,
  type List,
  type Piece,
  type Token,
} from "../promql/tree.js";
import type { Pipeline, Stage } from "./tree.js";

/** A `[5m]` parsed as a stage can also become a PromQL range node, when it follows the selector. */
interface RangeStage extends Stage {
  readonly applyTo: (expr: Expr) => Expr;
}

const stage = (name: string, pieces: readonly Piece[]): Stage => ({
  ...dialectNode("stage", pieces),
  name,
});

function namedStage(keyword: Token, items: Piece[][] = [], flags: Token[] = []): Stage {
  const pieces = [...tight(keyword), ...spaced(...flags), ...after(" ", withCommas(items))];
  return stage(keywordOf(keyword), pieces);
}

/** Puts `and` or `or` before a filter's pieces, and lets a long line break before that word. */
const afterConnective = (word: Token, pieces: readonly Piece[]): Piece[] => [
  { separator: " ", content: lowerCase(word), mayBreak: true },
  ...after(" ", pieces),
];

const labelWithTest = (name: Token, test: [Token, Token] | undefined): Piece[] =>
  tight(name, ...(test ?? []));

function logs(source: Expr, allStages: (Stage | RangeStage)[]): Expr | Pipeline {
  const [first, ...others] = allStages;
  const [head, stages] =
    first && "applyTo" in first ? [first.applyTo(source), others] : [source, allStages];
  if (stages.length === 0) return head;
  const pieces = [...tight(head), ...stages.flatMap((each) => spaced(each))];
  return { ...dialectNode("pipeline", pieces), source: head, stages };
}

/** These functions build the tree. Each is named after a rule of `grammar/logql.ohm`. */
export const builders = {
  ...promql,
  Operation: operationWithoutFills,
  Operand: promql.DurationOperand,
  Group_bare: (keyword: Token): Clause => ({ keyword, labels: undefined, staysBare: true }),
  Call(name: Token, args: List<Expr>, grouping: Clause | undefined): Expr {
    if (!grouping) return promql.Call(name, args);
    return { ...aggregation(name, grouping, args), isGroupingFixed: true };
  },

  Logs: logs,
  LineFilter(operator: Token, first: Piece[], others: [Token, Piece[]][]): Stage {
    const alternatives = others.flatMap(([or, term]) => afterConnective(or, term));
    return stage("line filter", [...tight(operator), ...after(" ", first), ...alternatives]);
  },
  SearchTerm_text: tight,
  Address: tight,
  LogRange(open: Token, length: Expr, close: Token, offset: [Token, Expr] | undefined): RangeStage {
    const offsetPieces = offset ? spaced(lowerCase(offset[0]), offset[1]) : [];
    const applyTo = (expr: Expr): Expr => {
      const range = promql.Postfix_range(open, length, close)(expr);
      return offset ? promql.Postfix_offset(...offset)(range) : range;
    };
    return { ...stage("range", [...tight(open, length, close), ...offsetPieces]), applyTo };
  },
  offsetLiteral: promql.durationLiteral,

  PipedStage: (pipe: Token, { name, pieces }: Stage) =>
    stage(name, [...tight(pipe), ...after(" ", pieces)]),
  NamedStage_json: namedStage,
  NamedStage_logfmt: (keyword: Token, flags: Token[], items: Piece[][]) =>
    namedStage(keyword, items, flags),
  NamedStage_withString: (keyword: Token, text: Token) => namedStage(keyword, [tight(text)]),
  NamedStage_alone: namedStage,
  NamedStage_labelFormat: namedStage,
  NamedStage_chooseLabels: namedStage,
  NamedStage_unwrap: (keyword: Token, label: Piece[]) => namedStage(keyword, [label]),
  Extraction: labelWithTest,
  Assignment: tight,
  ChosenLabel: labelWithTest,
  Unwrapped_converted: tight,
  Unwrapped_plain: tight,

  LabelFilter: (pieces: Piece[]) => stage("label filter", pieces),
  Predicates(first: Piece[], others: [Token | undefined, Piece[]][]): Piece[] {
    const rest = others.flatMap(([word, predicate]) => {
      if (!word) return after(" ", predicate);
      return word.text === "," ? after(", ", predicate) : afterConnective(word, predicate);
    });
    return [...first, ...rest];
  },
  Predicate_text: tight,
  Predicate_address: (name: Token, operator: Token, address: Piece[]) => [
    ...tight(name, operator),
    ...address,
  ],
  Predicate_quantity: (name: Token, operator: Token, sign: Token | undefined, value: Token) => [
    ...tight(name),
    ...spaced(operator),
    ...after(" ", tight(sign, value)),
  ],
  Predicate_group: (open: Token, inside: Piece[], close: Token) =>
    tight(dialectNode("predicates", [...tight(open), ...inside, ...tight(close)])),
};
