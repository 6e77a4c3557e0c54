import { tokens } from "../../generated/logql.js";
import type { Finding } from "../../text/diagnostic.js";
import { count, listOf, quote, suggest } from "../../text/words.js";
import { isComparison, isSetOperator } from "../promql/precedence.js";
import { spellTokens } from "../promql/tokens.js";
import {
  keywordOf,
  operandsOf,
  type Aggregation,
  type Call,
  type Chain,
  type Expr,
  type Query,
} from "../promql/tree.js";
import type { Reject } from "../promql/types/validate-selector.js";
import {
  FUNCTION_NAMES,
  PARAMETERS,
  RANGE_AGGREGATIONS,
  UNGROUPED_AGGREGATORS,
  type ValueType,
} from "./functions.js";
import { stepsOf, type Step } from "./tree.js";
import { checkRegexp, checkSteps, checkStreamSelector } from "./validate-pipeline.js";

const TYPE_NAMES: Readonly<Record<ValueType, string>> = {
  logs: "a log query without a range",
  range: "a log query with a range",
  metric: "a metric query",
  number: "a number",
  string: "a string",
};

/** Reports the mistakes that Loki's documentation forbids in a LogQL query that parses. */
export function validate({ expr }: Query): Finding[] {
  const errors: Finding[] = [];
  const reject: Reject = ({ start, end }, message) => errors.push({ at: { start, end }, message });
  const type = expect(expr, ["logs", "metric", "number"], "a query", reject);
  checkDurations(expr, reject);
  const unwrap = type === "logs" ? unwrapIn(expr) : undefined;
  if (unwrap) reject(unwrap.first, "unwrap needs a range aggregation such as sum_over_time()");
  return errors;
}

function checkDurations(root: Expr, reject: Reject): void {
  const all = spellTokens(root).map(({ token }) => token);
  const unsigned = all.filter(({ text }) => text !== "-" && text !== "+");
  for (const [index, token] of unsigned.entries()) {
    const isDuration = /^(?:\[|offset)$/i.test(unsigned[index - 1]?.text ?? "");
    if (isDuration && tokens.placeholderDuration(token.text, 0) === token.text.length)
      reject(
        token,
        `${quote(token.text)} is no duration for Loki; write one with a unit, as in 5m`,
      );
  }
}

const unwrapIn = (node: Expr): Step | undefined =>
  stepsOf(node).steps.find(({ name }) => name === "unwrap");

function expect(node: Expr, wanted: readonly ValueType[], user: string, reject: Reject): ValueType {
  const type = typeOf(node, reject);
  if (!wanted.includes(type)) {
    const names = listOf(wanted.map((each) => TYPE_NAMES[each]));
    reject(node, `${user} needs ${names}, but this is ${TYPE_NAMES[type]}`);
  }
  return type;
}

function typeOf(node: Expr, reject: Reject): ValueType {
  switch (node.kind) {
    case "number":
    case "string":
      return node.kind;
    case "paren":
      return typeOf(node.expr, reject);
    case "unary": {
      // Loki reads `-2 ^ x` as `(-2) ^ x`, so the sign belongs to the chain's first operand.
      const signed = node.expr.kind === "chain" ? node.expr.first : node.expr;
      if (signed.kind !== "number") reject(node.sign, "only a number takes a sign; write 0 - …");
      return typeOf(node.expr, reject);
    }
    case "chain":
      return typeOfChain(node, reject);
    case "call":
    case "aggregation":
      checkCall(node, reject);
      return "metric";
    case "selector":
    case "range":
    case "modifier":
    case "dialect":
      return typeOfLogs(node, reject);
  }
}

function typeOfLogs(node: Expr, reject: Reject): ValueType {
  const { source, steps } = stepsOf(node);
  if (source.kind === "selector") checkStreamSelector(source, reject);
  else reject(source, "only a stream selector takes stages or a range; LogQL has no subqueries");
  checkSteps(steps, reject);
  return steps.some(({ name }) => name === "range") ? "range" : "logs";
}

function typeOfChain(chain: Chain, reject: Reject): ValueType {
  for (const { operator, bool } of chain.links)
    if (bool && !isComparison(operator)) reject(bool, "only a comparison takes bool; remove it");
  const types = operandsOf(chain).map((operand, index) => {
    const operator = chain.links[Math.max(index - 1, 0)]?.operator;
    const wanted: ValueType[] =
      operator && isSetOperator(operator) ? ["metric"] : ["metric", "number"];
    return expect(operand, wanted, quote(operator ? keywordOf(operator) : ""), reject);
  });
  return types.every((type) => type === "number") ? "number" : "metric";
}

function checkCall(node: Call | Aggregation, reject: Reject): void {
  const name = keywordOf(node.name);
  const isAggregator = tokens.aggregator(name, 0) >= 0;
  if (!isAggregator && !FUNCTION_NAMES.includes(name)) {
    reject(node.name, `unknown function ${quote(name)}; ${suggest(name, FUNCTION_NAMES)}`);
    return;
  }
  const overRange = RANGE_AGGREGATIONS.get(name);
  const canGroup = isAggregator ? !UNGROUPED_AGGREGATORS.includes(name) : overRange?.canGroup;
  if (node.kind === "aggregation" && node.grouping && !canGroup)
    reject(node.grouping.keyword, `${name}() cannot group; use an aggregation such as sum()`);

  const parameters = PARAMETERS.get(name) ?? [overRange ? "range" : "metric"];
  const args = node.args.items;
  if (args.length !== parameters.length) {
    const wanted = count(parameters.length, "argument");
    reject(node.name, `${name}() takes ${wanted}, not ${args.length}`);
    return;
  }
  for (const [index, arg] of args.entries()) {
    const parameter = parameters[index] ?? "metric";
    // LogQL accepts a plain number wherever it accepts a metric query.
    expect(arg, parameter === "metric" ? ["metric", "number"] : [parameter], `${name}()`, reject);
  }

  const last = args.at(-1);
  if (name === "label_replace" && last?.kind === "string") checkRegexp(last.token, reject);
  const unwrap = last && unwrapIn(last);
  if (unwrap && overRange?.input === "lines")
    reject(unwrap.first, `${name}() counts lines, and takes no unwrap; remove it`);
  if (!unwrap && overRange?.input === "values")
    reject(node.name, `${name}() needs values; end the pipeline with | unwrap and a label`);
}
