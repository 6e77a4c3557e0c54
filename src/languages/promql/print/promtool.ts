import { SourceError } from "../../../text/diagnostic.js";
import { exceedsBytes } from "../../../text/limits.js";
import { orderedMatchers } from "../absent.js";
import {
  formatDuration,
  isClassicLabelName,
  isDurationText,
  isUnquotedUtf8Name,
  matcherValue,
  nameValue,
  parseDuration,
  quoteString,
  signedValue,
  stringValue,
} from "../literals.js";
import { isPowerChain } from "../precedence.js";
import { spell } from "../tokens.js";
import {
  functionNameOf,
  keywordOf,
  nodesOfKind,
  notInPromQL,
  operandsOf,
  withoutModifiers,
  type Aggregation,
  type Call,
  type Chain,
  type Clause,
  type Expr,
  type Link,
  type Matcher,
  type Modifier,
  type Query,
  type Range,
  type Selector,
  type Token,
} from "../tree.js";
import { formatDecimal, formatGeneral } from "./go-numbers.js";
import { mixesBitwiseOperators } from "./preserve.js";

/** Prometheus breaks a node above this length, not counting indentation. It is not configurable. */
const WIDTH = 100;

/** Limits a chain's length: each operator adds a level of indentation, so output is quadratic. */
const MAX_LEVEL = 1000;

const indentation = (level: number): string => "  ".repeat(level);

/**
 * Returns false when the promtool style would damage the query. Prometheus's printer drops
 * comments, sorts the matchers of `absent`, and can change how many of the following operators an
 * `offset` takes in. A query that mixes bitwise and other operators keeps its line breaks instead.
 */
export function isSafeInPromtoolStyle(query: Query): boolean {
  const { source, expr, comments } = query;
  const swallowsOperator = (node: Modifier): boolean =>
    printModifiers(node).includes(" offset (") && /^\s*[-+*/%^]/.test(source.slice(node.end));
  const hasTwoSigns = ({ value }: Modifier): boolean => !!value && /^[-+]{2}/.test(spell(value));
  return (
    comments.length === 0 &&
    !mixesBitwiseOperators(query) &&
    nodesOfKind(expr, "call").every((call) => orderedMatchers(call).length === 0) &&
    !nodesOfKind(expr, "modifier").some((node) => swallowsOperator(node) || hasTwoSigns(node))
  );
}

/** Prints an expression as `promtool promql format` does, indented by `level` levels. */
export function printPromtool(node: Expr, level = 0): string {
  const indent = indentation(level);
  const line = printLine(node);
  const fits = !exceedsBytes(line, WIDTH);
  const subject = withoutModifiers(node);
  if (subject.kind === "range" && subject.colon) {
    // Prometheus does not indent a subquery that fits on one line, and this style copies that.
    if (fits) return line;
    const modifiers = node.kind === "modifier" ? printModifiers(node) : "";
    return printPromtool(subject.expr, level) + printRange(subject) + modifiers;
  }
  if (fits) return indent + line;

  const bracket = (head: string, items: readonly Expr[]): string => {
    const lines = items.map((item) => printPromtool(item, level + 1));
    return `${indent}${head}(\n${lines.join(",\n")}\n${indent})`;
  };
  switch (node.kind) {
    case "chain":
      return printChain(node, level);
    case "unary":
      if (signedValue(node) !== undefined) return indent + line;
      return indent + node.sign.text + printPromtool(node.expr, level).trimStart();
    case "paren":
      return bracket("", [node.expr]);
    case "call":
    case "aggregation":
      return bracket(printHead(node), node.args.items);
    default:
      return indent + line;
  }
}

/** Splits a chain at the operator that is evaluated last, as Prometheus's binary tree does. */
function printChain(chain: Chain, level: number): string {
  if (level + chain.links.length > MAX_LEVEL) {
    const message = `the promtool style cannot indent a chain of more than ${MAX_LEVEL} operators`;
    throw new SourceError(message, chain, "limit");
  }
  const join = (first: Expr, links: Chain["links"]): Expr =>
    links.length === 0 ? first : { ...chain, first, links };
  const at = isPowerChain(chain) ? 0 : chain.links.length - 1;
  const link = chain.links[at];
  if (!link) return printPromtool(chain.first, level);
  const left = printPromtool(join(chain.first, chain.links.slice(0, at)), level + 1);
  return [
    isPowerChain(chain) ? withoutPlusOnInf(chain.first, left) : left,
    indentation(level) + printOperator(link),
    printPromtool(join(link.operand, chain.links.slice(at + 1)), level + 1),
  ].join("\n");
}

/**
 * Prints an expression on one line, the way Prometheus prints its own syntax tree. Where Prometheus
 * would round a value or print text that does not parse, the author's spelling is kept.
 */
function printLine(node: Expr, inDuration = false): string {
  const value = signedValue(node);
  if (value !== undefined) {
    return isDurationText(spell(node).replace(/^[+-]+/, ""))
      ? printDuration(node)
      : formatDecimal(value);
  }
  const print = (child: Expr): string => printLine(child, inDuration);
  switch (node.kind) {
    case "number":
      return node.token.text;
    case "string":
      return quoteString(stringValue(node.token.text));
    case "chain": {
      const operands = operandsOf(node).map((operand, i) => {
        const text = print(operand);
        return node.links[i]?.operator.text === "^" ? withoutPlusOnInf(operand, text) : text;
      });
      const operators = node.links.map((link) => ` ${printOperator(link)} `);
      return operands.map((operand, i) => operand + (operators[i] ?? "")).join("");
    }
    case "unary":
      return (inDuration && node.sign.text === "+" ? "" : node.sign.text) + print(node.expr);
    case "paren":
      return inDuration && isParenthesised(node.expr) ? print(node.expr) : `(${print(node.expr)})`;
    case "selector":
      return printSelector(node);
    case "call":
    case "aggregation":
      return `${printHead(node)}(${node.args.items.map(print).join(", ")})`;
    case "range":
      return withoutPlusOnInf(node.expr, print(node.expr)) + printRange(node);
    case "modifier": {
      const subject = withoutModifiers(node);
      return withoutPlusOnInf(subject, print(subject)) + printModifiers(node);
    }
    case "dialect":
      return notInPromQL(node);
  }
}

/** Returns true for `(x)` or `+(x)`. In a duration, Prometheus drops parentheses around these. */
const isParenthesised = (node: Expr): boolean =>
  node.kind === "paren" ||
  (node.kind === "unary" && node.sign.text === "+" && isParenthesised(node.expr));

/** Turns `+Inf` into `Inf`. Before `^` or a modifier, a sign would cover the whole operation. */
const withoutPlusOnInf = (node: Expr, text: string): string =>
  node.kind === "number" ? text.replace("+Inf", "Inf") : text;

function printDuration(node: Expr): string {
  const seconds = signedValue(node);
  if (seconds === undefined) return printLine(node, true);
  const magnitude = Math.abs(seconds);
  const text = formatDuration(magnitude);
  if (parseDuration(text) !== magnitude) return spell(node);
  return seconds < 0 || Object.is(seconds, -0) ? `-${text}` : text;
}

function printTimestamp(node: Expr): string {
  const seconds = signedValue(node);
  const text = seconds?.toFixed(3);
  return text !== undefined && Number.isFinite(seconds) && Object.is(Number(text), seconds)
    ? text
    : spell(node);
}

/** Prints a label name. `"a.b"` keeps its quotes, since only new Prometheus versions read `a.b`. */
function printName(name: Token): string {
  const value = nameValue(name);
  return isClassicLabelName(value) || isUnquotedUtf8Name(name) ? value : quoteString(value);
}

function printClause(clause: Clause): string {
  const labels = (clause.labels?.items ?? [])
    .map(printName)
    .map((name) => (/^(?:without|inf|nan)$/i.test(name) ? quoteString(name) : name));
  return `${keywordOf(clause.keyword)} (${labels.join(", ")})`;
}

const isEmpty = (clause: Clause, keyword: string): boolean =>
  keywordOf(clause.keyword) === keyword && clause.labels?.items.length === 0;

/** Prints the text before a call's or an aggregation's arguments, such as `sum by (job) `. */
function printHead(node: Call | Aggregation): string {
  const grouping = node.kind === "aggregation" ? node.grouping : undefined;
  const clause = grouping && !isEmpty(grouping, "by") ? ` ${printClause(grouping)} ` : "";
  return functionNameOf(node) + clause;
}

function printOperator({ operator, bool, matching, group, fills }: Link): string {
  const parts = [keywordOf(operator)];
  if (bool) parts.push("bool");
  if (matching && (group || !isEmpty(matching, "ignoring"))) parts.push(printClause(matching));
  if (group) parts.push(printClause(group));
  const [left, right] = ["fill_left", "fill_right"].map((side) => {
    const fill = fills.find(({ keyword }) => [side, "fill"].includes(keywordOf(keyword)));
    const node = fill?.value.items[0];
    const value = node && signedValue(node);
    return value === undefined ? node && spell(node) : formatGeneral(value);
  });
  if (left && left === right && left !== "NaN") return [...parts, `fill (${left})`].join(" ");
  if (left) parts.push(`fill_left (${left})`);
  if (right) parts.push(`fill_right (${right})`);
  return parts.join(" ");
}

/** Compares strings by code point, as Go does. JavaScript's own order is by UTF-16 code unit. */
function byCodePoints(a: string, b: string): number {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return (a.codePointAt(i) ?? -1) - (b.codePointAt(i) ?? -1);
}

function printMatcher(matcher: Matcher): string {
  const { label, operator, value } = matcherValue(matcher);
  return (matcher.operator ? printName(matcher.name) : label) + operator + quoteString(value);
}

function printSelector(node: Selector): string {
  const matchers = (node.matchers?.items ?? []).map(printMatcher).sort(byCodePoints);
  const name = node.name?.text ?? "";
  return matchers.length === 0 && name ? name : `${name}{${matchers.join(",")}}`;
}

function printRange({ duration, colon, step }: Range): string {
  return `[${printDuration(duration)}${colon ? ":" : ""}${step ? printDuration(step) : ""}]`;
}

function printModifiers(outermost: Modifier): string {
  const modifiers: Modifier[] = [];
  for (let node: Expr = outermost; node.kind === "modifier"; node = node.expr)
    modifiers.unshift(node);
  const order =
    withoutModifiers(outermost).kind === "range"
      ? ["anchored", "smoothed", "@", "offset"]
      : ["@", "anchored", "smoothed", "offset"];
  return modifiers
    .sort((a, b) => order.indexOf(keywordOf(a.keyword)) - order.indexOf(keywordOf(b.keyword)))
    .map(({ keyword, value }) => {
      if (!value) return ` ${keywordOf(keyword)}`;
      if (keyword.text === "@") return ` @ ${printTimestamp(value)}`;
      return signedValue(value) === 0 ? "" : ` offset ${printDuration(value)}`;
    })
    .join("");
}
