import * as grammar from "../../generated/logql.js";
import { applyEdits } from "../../text/edits.js";
import { codeOf } from "../promql/lexemes.js";
import type { Dialect } from "../promql/dialect.js";
import { PROMQL_WORDING } from "../promql/syntax-error.js";
import { builders } from "./build-tree.js";
import { FUNCTION_NAMES } from "./functions.js";
import { printNode } from "./print.js";
import { validate } from "./validate.js";

function summarise(expected: readonly string[]): string[] {
  const among = (...items: string[]): string[] => items.filter((item) => expected.includes(item));
  if (expected.includes("a function name")) return ["a stream selector, a function or a number"];
  if (expected.includes("a stage")) return ["a stage such as json", "a label filter"];
  if (expected.includes("a comparison")) return ['an operator such as "=" or ">"'];
  if (expected.includes("a pipe")) return ['"|"', "a line filter", "a range", ...among('")"')];
  return PROMQL_WORDING.summarise(expected);
}

function bareWordAdvice(word: string): string | undefined {
  const isKnown =
    grammar.tokens.keyword(word, 0) >= 0 || [...FUNCTION_NAMES, "ip"].includes(word.toLowerCase());
  return isKnown ? undefined : 'LogQL has no metric names; select a stream, as in {app="api"}';
}

/** Matches a `line_format` or `label_format` stage after `codeOf` has masked its strings. */
const TEMPLATE_STAGE = /\|\s*(?:line_format\s*"+|label_format\b[\w\s=,"]+)/gi;

/** Matches the `$` of a `${` that its string never closes, as in the filter `|= "${jndi:"`. */
const UNCLOSED_VARIABLE = /\$(?=\{[\w:/]*["`])/g;

function maskOwnPlaceholders(source: string): string {
  const edits = [...codeOf(source).matchAll(TEMPLATE_STAGE)].map(({ 0: stage, index: start }) => {
    const end = start + stage.length;
    return { start, end, text: source.slice(start, end).replaceAll("{{", "  ") };
  });
  return applyEdits(source, edits).replace(UNCLOSED_VARIABLE, " ");
}

export const dialect: Dialect = {
  dialect: "logql",
  match: (source, language) => grammar.parse("Expr", source, { builders, ...language }),
  comment: grammar.tokens.comment,
  wording: {
    ...PROMQL_WORDING,
    summarise,
    bareWordAdvice,
    singleQuoteAdvice: "LogQL has no strings in single quotes; use double quotes or backticks",
  },
  maskOwnPlaceholders,
  printNode,
  validate,
};
