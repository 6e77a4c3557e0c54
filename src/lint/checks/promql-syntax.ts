import { isLogQuery } from "../../languages/logql/tree.js";
import { stringArgument } from "../../analysis/labels/outputs.js";
import { compileRegexp } from "../../languages/promql/regexp.js";
import { nodesOfKind, type Call, type Query } from "../../languages/promql/tree.js";
import { emptyInfoSelectors } from "../../languages/promql/types/empty-info-selector.js";
import { TYPE_NAMES, validate } from "../../languages/promql/types/validate.js";
import type { Rule } from "../../rules/model.js";
import { syntaxErrorsOf } from "../../rules/validate/queries.js";
import type { Finding } from "../../text/diagnostic.js";
import { inSource } from "../../text/located-text.js";
import { problem, type BuiltInCheck } from "../check.js";

function checkReplacementPattern(call: Call): Finding[] {
  const patterns = call.name.text === "label_replace" ? stringArgument(call, 4) : [];
  const [error] = patterns.map(compileRegexp).filter((result) => typeof result === "string");
  if (error === undefined) return [];
  const message = `invalid regular expression, so every evaluation fails: ${error}`;
  return [problem("bug", call.args.items[4] ?? call, message)];
}

/** Finds faults with which Prometheus loads a rule, and then fails at every evaluation. */
function evaluationErrors(query: Query, { kind }: Rule): Finding[] {
  const errors = nodesOfKind(query.expr, "call").flatMap(checkReplacementPattern);
  // Outside a rule, as in a unit test's query, Prometheus 3.16 still evaluates `info(a, {})`.
  for (const { at, message } of emptyInfoSelectors(query))
    errors.push(problem(kind === "query" ? "warning" : "bug", at, message));
  const { type } = validate(query);
  if (kind === "query" || (type !== "matrix" && type !== "string")) return errors;
  const message = `a rule cannot return ${TYPE_NAMES[type]}, so every evaluation fails; return an instant vector`;
  return [...errors, problem("bug", query.expr, message)];
}

function checkDialect(rule: Rule): Finding[] {
  const syntaxErrors = syntaxErrorsOf(rule) ?? [];
  const errors = syntaxErrors.map(({ at, message }) => problem("fatal", at, message));
  const query = errors.length === 0 && rule.kind !== "query" ? rule.reading?.query : undefined;
  if (query?.dialect === "logql" && isLogQuery(query.expr)) {
    const message = "a rule cannot return log lines; count them, as with count_over_time(… [5m])";
    errors.push(problem("bug", query.expr, message));
  }
  return errors.map((error) => inSource(rule.expr, error));
}

export const promqlSyntax = {
  name: "promql/syntax",
  description: "Finds a query that cannot run.",
  reason: "Prometheus refuses the file, or the rule fails at every evaluation.",
  reports: {
    fatal: [
      "Bad syntax, an unknown function, wrong arguments or types, a misplaced modifier, or an invalid RE2 pattern.",
    ],
    bug: [
      "A query that returns a range or a string, or gives `label_replace` an invalid pattern.",
      "`info(a, {})`, which Prometheus 3.17 refuses and 3.16 cannot evaluate as a rule.",
      "A LogQL rule that returns log lines.",
    ],
  },
  notes: "[MetricsQL and LogQL](dialects.md) are held to their own syntax and functions.",
  example: {
    wrong: `
      - alert: KilnCold
        expr: rate(kiln_fires_total) == 0`,
    right: `
      - alert: KilnCold
        expr: rate(kiln_fires_total[5m]) == 0`,
  },
  rule(rule): Finding[] {
    if (rule.dialect !== "promql") return checkDialect(rule);
    const { query, expr, isVictoriaMetrics } = rule;
    if (query && !isVictoriaMetrics)
      return evaluationErrors(query, rule).map((error) => inSource(expr, error));
    const errors = (syntaxErrorsOf(rule) ?? []).map((error) => inSource(expr, error));
    return errors.map(({ at, message }) =>
      isVictoriaMetrics
        ? problem("warning", at, `unless this is MetricsQL: ${message}`)
        : problem("fatal", at, message),
    );
  },
} satisfies BuiltInCheck;
