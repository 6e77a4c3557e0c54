import { EDITIONS } from "../editions.js";
import { DIALECT_TITLES, dialectNamed } from "../languages/dialects.js";
import { findDifference, type Strictness } from "../languages/promql/compare.js";
import { numberValue } from "../languages/promql/literals.js";
import { parseAnySize } from "../languages/promql/parse.js";
import { mixesBitwiseOperators, printPreserved } from "../languages/promql/print/preserve.js";
import { isSafeInPromtoolStyle, printPromtool } from "../languages/promql/print/promtool.js";
import { printStandard } from "../languages/promql/print/standard.js";
import { rewriteMatchers, type Rewriter } from "../languages/promql/rewrite/rewrite.js";
import { SIMPLIFICATIONS } from "../languages/promql/rewrite/simplify.js";
import { nodesOfKind, type Query } from "../languages/promql/tree.js";
import type { Options } from "../options.js";
import {
  attempt,
  finding,
  SourceError,
  spanAt,
  unsafeResult,
  type Finding,
} from "../text/diagnostic.js";
import { applyEdits, type Edit } from "../text/edits.js";
import { trimBlanksEnd } from "../text/lines.js";

export interface Printed {
  readonly text: string;
  readonly strictness: Strictness;
}

export type Printer = (query: Query, options: Options) => Printed;

export const printInStyle: Printer = (query, { edition, style, width }) => {
  const dialect = dialectNamed(query.dialect);
  if (style === "promtool" && !dialect && isSafeInPromtoolStyle(query)) {
    return { text: printPromtool(query.expr), strictness: "value" };
  }
  if (style === "preserve" || mixesBitwiseOperators(query)) {
    return { text: printPreserved(query), strictness: "spelling" };
  }
  const layout = EDITIONS[edition].standardLayout;
  const text = printStandard(query, { layout, width, printNode: dialect?.printNode });
  return { text, strictness: "spelling" };
};

/** Returns the rewriter for `--simplify`, or undefined when that option is off. */
export const rewriterFor = (options: Options): Rewriter | undefined =>
  options.simplify ? rewriteMatchers(SIMPLIFICATIONS) : undefined;

/** Caches the formatted text of each tree, because identical queries share one tree. */
const lastResults = new WeakMap<Query, { settings: string; text: string }>();

/** Prints a query, and throws a `SourceError` unless the result reads back as the same query. */
export function formatQuery(query: Query, options: Options, print?: Printer): string {
  if (print) return printSafely(query, options, print);
  const settings = `${options.edition} ${options.style} ${options.width}`;
  const last = lastResults.get(query);
  if (last?.settings === settings) return last.text;
  const text = printSafely(query, options, printInStyle);
  lastResults.set(query, { settings, text });
  return text;
}

function printSafely(query: Query, options: Options, print: Printer): string {
  const { text, strictness } = print(query, options);
  if (text === trimBlanksEnd(query.source)) return text;
  const difference = findDifference(query, parseOwnOutput(text, query), strictness);
  if (difference) throw unsafeResult(difference, query.expr.start);
  return text;
}

/** Applies edits to a query's text and parses the result. Throws a `SourceError` if it does not parse. */
export function editQuery(query: Query, edits: readonly Edit[]): Query {
  return edits.length === 0 ? query : parseOwnOutput(applyEdits(query.source, edits), query);
}

function parseOwnOutput(text: string, original: Query): Query {
  const result = attempt(() => parseAnySize(text, dialectNamed(original.dialect)));
  if (result instanceof SourceError) throw unsafeResult("break the syntax", original.expr.start);
  return result;
}

export const PROMQL_ONLY = "promql-only";

/** Returns a warning for each PromQL-only option, such as `--simplify`, if the query is in a dialect. */
export function unusedOptionsIn({ dialect, expr }: Query, options: Options): Finding[] {
  if (dialect === "promql") return [];
  const title = DIALECT_TITLES[dialect];
  const messages = [
    options.simplify && `--simplify is for PromQL only, so ${title} is formatted without it`,
    options.style === "promtool" &&
      `the promtool style is for PromQL only, so ${title} gets the standard style`,
  ];
  return messages.flatMap((message) =>
    message ? finding("warning", PROMQL_ONLY, spanAt(expr.start), message) : [],
  );
}

/**
 * Prints a query in the promtool style, but keeps the underscores in `1_000`. promruval's default
 * policy asks for both that style and such underscores, which no query could otherwise satisfy.
 */
export function promtoolForm({ expr }: Query): string {
  const text = printPromtool(expr);
  const written = nodesOfKind(expr, "number").map(({ token }) => token.text);
  if (!written.some((number) => number.includes("_"))) return text;
  const edits = nodesOfKind(parseAnySize(text).expr, "number").flatMap(({ token }, i) => {
    const original = written[i] ?? "";
    const isSame =
      /^[1-9][\d_]*_\d+$/.test(original) && numberValue(original) === numberValue(token.text);
    return isSame ? { ...token, text: original } : [];
  });
  return applyEdits(text, edits);
}

export const printPromtoolWithSeparators: Printer = (query, options) =>
  isSafeInPromtoolStyle(query)
    ? { text: promtoolForm(query), strictness: "value" }
    : printInStyle(query, options);
