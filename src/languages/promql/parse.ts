import * as grammar from "../../generated/promql.js";
import type { DialectName } from "../../options.js";
import { attempt, SourceError, spanAt } from "../../text/diagnostic.js";
import { exceedsBytes, MAX_DEPTH, MAX_EXPRESSION_BYTES } from "../../text/limits.js";
import { RecentResults } from "../../text/recent-results.js";
import type { TokenRule } from "../ohm/matcher.js";
import type { Language } from "../ohm/parse.js";
import { CommentAttacher } from "./attach-comments.js";
import { builders } from "./build-tree.js";
import { tooDeep } from "./precedence.js";
import { PROMQL_WORDING, syntaxError, type Wording } from "./syntax-error.js";
import { childrenOf, type Expr, type Query, type Token } from "./tree.js";

/** A syntax is the parser of one query language: PromQL, or a dialect that extends its grammar. */
export interface Syntax {
  readonly dialect: DialectName;
  /** Parses the source with the language's generated parser and its own tree builders. */
  readonly match: (source: string, language: Omit<Language<never, Token>, "builders">) => Expr;
  readonly comment: TokenRule;
  readonly wording: Wording;
}

const PROMQL: Syntax = {
  dialect: "promql",
  match: (source, language) => grammar.parse("Expr", source, { builders, ...language }),
  comment: grammar.tokens.comment,
  wording: PROMQL_WORDING,
};

/** Parses a query. Throws a `SourceError` for bad syntax, or when it is too large or too deep. */
export function parse(source: string, syntax = PROMQL): Query {
  if (exceedsBytes(source, MAX_EXPRESSION_BYTES)) {
    throw new SourceError("the expression is larger than the limit of 256 KiB", spanAt(0), "limit");
  }
  return parseAnySize(source, syntax);
}

/** Parses without the size limit. Formatted output needs this, as indentation makes it larger. */
export function parseAnySize(source: string, syntax = PROMQL): Query {
  const attacher = new CommentAttacher(source, syntax.comment);
  const expr = syntax.match(source, {
    makeToken: attacher.makeToken,
    syntaxError: (failure) => syntaxError(source, failure, syntax.wording),
    tooDeep,
  });
  if (source.length > MAX_DEPTH) checkDepth(expr, 0);
  const end = attacher.makeEndToken();
  return { dialect: syntax.dialect, source, expr, end, comments: attacher.comments };
}

const NESTING_KINDS: readonly Expr["kind"][] = ["unary", "range", "modifier", "dialect"];

/**
 * Limits the nesting of signs, ranges and modifiers, which the parser's bracket limit misses. Four
 * are allowed per bracket level, since `-rate(x[5m] offset 1h)` alone has three.
 */
function checkDepth(node: Expr, depth: number): void {
  const nests = NESTING_KINDS.includes(node.kind);
  if (nests && depth >= 4 * MAX_DEPTH) throw tooDeep(node);
  for (const child of childrenOf(node)) checkDepth(child, depth + (nests ? 1 : 0));
  if (node.kind === "modifier" && node.value) checkDepth(node.value, depth + 1);
}

const cache = new Map<Syntax, RecentResults<Query | SourceError>>();

/** Parses with a cache, since repositories repeat queries. An error is returned, not thrown. */
export function parseRemembered(source: string, syntax = PROMQL): Query | SourceError {
  const results = cache.get(syntax) ?? new RecentResults(100_000);
  cache.set(syntax, results);
  return results.get(source, () => attempt(() => parse(source, syntax)));
}
