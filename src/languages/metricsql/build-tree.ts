import {
  builders as promql,
  emptyList,
  listWithComma,
  selector,
  type Postfix,
} from "../promql/build-tree.js";
import {
  after,
  dialectNode,
  inBrackets,
  lowerCase,
  spaced,
  tight,
  withCommas,
} from "../promql/dialect.js";
import {
  applyPrecedence,
  precedenceOf,
  withSign,
  withSigns,
  type Operand,
  type Operation,
} from "../promql/precedence.js";
import { spell } from "../promql/tokens.js";
import { keywordOf, type Clause, type Expr, type List, type Token } from "../promql/tree.js";
import type {
  Definition,
  Filter,
  FilterSet,
  OpenSubquery,
  Text,
  Tuple,
  ExtendedSelector,
  With,
} from "./tree.js";

/** MetricsQL's `default`, `if` and `ifnot` bind more loosely than `or`, whose precedence is 0. */
const FALLBACK_LEVELS = new Map([
  ["default", -2],
  ["if", -1],
  ["ifnot", -1],
]);

const levelOf = (operator: Token): number =>
  FALLBACK_LEVELS.get(keywordOf(operator)) ?? precedenceOf(operator);

/** The grammar gives a list's items with its trailing comma, or undefined for an empty list. */
type Items<Item> = [items: Item[], comma: Token | undefined] | undefined;

function list<Item>(open: Token, items: Items<Item>, close: Token): List<Item> {
  return { open, items: items?.[0] ?? [], close };
}

function text(first: Token, joined: [plus: Token, part: Token][]): Text {
  const parts = [first, ...joined.map(([, part]) => part)];
  return { ...dialectNode("text", [...tight(first), ...spaced(...joined.flat())]), parts };
}

function filter(name: Token, operator?: Token, value?: Text): Filter {
  const pieces = [...tight(name, operator), ...(value?.pieces ?? [])];
  return { ...dialectNode("filter", pieces), name, operator, value: value?.parts ?? [] };
}

function anySelector(name: Token | undefined, sets: List<FilterSet> | undefined): Expr {
  const filters = sets?.items.flatMap((set) => set.filters) ?? [];
  if (sets && (sets.items.length > 1 || filters.some(({ value }) => value.length > 1)))
    return extendedSelector(name, sets);
  const items = filters.map(({ name, operator, value: [value], start, end }) => {
    return operator && value ? { name, operator, value, start, end } : { name, start, end };
  });
  return selector(name, sets && { ...sets, items });
}

function extendedSelector(name: Token | undefined, sets: List<FilterSet>): ExtendedSelector {
  const inside = sets.items.flatMap(({ or, filters }) => {
    const set = withCommas(filters.map((each) => tight(each)));
    return or ? [...spaced(or), ...after(" ", set)] : set;
  });
  const pieces = [...tight(name, sets.open), ...inside, ...tight(sets.close)];
  return { ...dialectNode("extended-selector", pieces), name, sets };
}

function subquery(
  open: Token,
  length: Expr | undefined,
  writtenColon: Token,
  step: Expr | undefined,
  close: Token,
): Postfix {
  // A step with a sign needs a space, since VictoriaMetrics reads `:1h` in `[1d:1h-5m]` as a name.
  const colon = step && /[+-]/.test(spell(step)) ? { ...writtenColon, text: ": " } : writtenColon;
  if (length) return promql.Postfix_subquery(open, length, colon, step, close);
  return (expr): OpenSubquery => {
    const pieces = tight(expr, open, colon, step, close);
    return { ...dialectNode("open-subquery", pieces), expr, open, step };
  };
}

/** These functions build the tree. Each is named after a rule of `grammar/metricsql.ohm`. */
export const builders = {
  ...promql,
  Expr: (first: Operand, operations: Operation[]) => applyPrecedence(first, operations, levelOf),
  Strings(node: Text): Expr {
    const [only, another] = node.parts;
    return only && !another ? promql.stringLiteral(only) : node;
  },
  Paren(members: List<Expr>): Expr | Tuple {
    const [only, another] = members.items;
    if (only && !another) return promql.Paren(members.open, only, members.close);
    return { ...dialectNode("tuple", inBrackets(members)), list: members };
  },

  With(keyword: Token, open: Token, items: Items<Definition>, close: Token, body: Expr): With {
    const definitions = list(open, items, close);
    const pieces = [...tight(keyword), ...after(" ", inBrackets(definitions)), ...spaced(body)];
    return { ...dialectNode("with", pieces), keyword, definitions, body };
  },
  Definition(
    name: Token,
    parameters: List<Token> | undefined,
    equals: Token,
    value: Expr,
  ): Definition {
    const head = [...tight(name), ...(parameters ? inBrackets(parameters) : [])];
    const pieces = [...head, ...spaced(equals, value)];
    return { ...dialectNode("definition", pieces), name, parameters, equals, value };
  },

  Aggregation: (node: Expr, limit: Postfix | undefined) => (limit ? limit(node) : node),
  Limit: promql.Postfix_offset,
  count: promql.numberLiteral,
  Arguments: list<Expr>,

  NamedSelector: anySelector,
  NamelessSelector: (sets: List<FilterSet>) => anySelector(undefined, sets),
  FilterSets(first: Filter[], others: [Token, Filter[]][]): FilterSet[] {
    const alternatives = others.map(([or, filters]) => ({ or: lowerCase(or), filters }));
    return [{ or: undefined, filters: first }, ...alternatives];
  },
  Filters_some: listWithComma<FilterSet>,
  Filters_none: emptyList,
  Filter_label: filter,
  Filter_name: filter,
  Text: text,

  Group(keyword: Token, labels: List<Token> | undefined, suffix: Text | undefined): Clause {
    return { keyword, labels, suffix };
  },
  GroupLabels_bare: () => undefined,
  AllLabels: (open: Token, star: Token, close: Token) => ({ open, items: [star], close }),
  Prefix(keyword: Token, value: Text): Text {
    const pieces = [...tight(lowerCase(keyword)), ...spaced(value)];
    return { ...dialectNode("prefix", pieces), parts: value.parts };
  },
  Negated: withSign,
  plainNumber: promql.numberLiteral,

  Window: promql.Postfix_range,
  Subquery: subquery,
  OffsetBy: promql.Postfix_offset,
  At: (keyword: Token, signs: Token[], value: Expr) =>
    promql.Postfix_at(keyword, withSigns(signs, value)),
  keepNames: (keyword: Token) => promql.Postfix_extension(keyword),
};
