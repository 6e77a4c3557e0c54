import * as grammar from "../../generated/metricsql.js";
import type { Dialect } from "../promql/dialect.js";
import { PROMQL_WORDING } from "../promql/syntax-error.js";
import { builders } from "./build-tree.js";
import { parseDuration } from "./literals.js";
import { findOwnSyntax } from "./own-syntax.js";
import { printNode } from "./print.js";
import { validate } from "./validate.js";

export const dialect: Dialect = {
  dialect: "metricsql",
  match: (source, language) => grammar.parse("Expr", source, { builders, ...language }),
  comment: grammar.tokens.comment,
  wording: {
    ...PROMQL_WORDING,
    numberAdvice: "a duration is numbers with the units ms, s, m, h, d, w, y or i, as in 1.5h",
  },
  maskOwnPlaceholders: (source) => source.replace(/\$(?=__(?:rate_)?interval\b)/g, " "),
  findOwnSyntax,
  parseDuration,
  printNode,
  validate,
};
