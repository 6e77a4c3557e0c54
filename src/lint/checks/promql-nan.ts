import { valuesOf } from "../../analysis/values/query-values.js";
import { signedValue } from "../../languages/promql/literals.js";
import { isBitwise } from "../../languages/promql/precedence.js";
import {
  functionNameOf,
  keywordOf,
  nodesOfKind,
  walk,
  withoutParens,
  type Chain,
  type Expr,
} from "../../languages/promql/tree.js";
import type { Finding } from "../../text/diagnostic.js";
import { onQuery, problem, type BuiltInCheck } from "../check.js";

/** One NaN or Inf in the input of these aggregations makes their whole result NaN or Inf. */
const MIXES_VALUES = /^(?:sum|avg|stddev|stdvar)$/;

function canBeZero(divisor: Expr): boolean {
  const node = withoutParens(divisor);
  const last = node.kind === "chain" ? node.links.at(-1) : undefined;
  if (last?.operator.text === "!=" && !last.bool && signedValue(last.operand) === 0) return false;
  const { range, isVector } = valuesOf(node);
  return isVector && range.min <= 0 && range.max >= 0;
}

const checkBitwise = (chain: Chain): Finding[] =>
  chain.links.flatMap((link, index) => {
    const operands = index === 0 ? [chain.first, link.operand] : [link.operand];
    const message = `${keywordOf(link.operator)} works on whole numbers, and this is none; write one`;
    return (isBitwise(link.operator) ? operands : [])
      .filter((operand) => !Number.isInteger(signedValue(operand, true) ?? 0))
      .map((operand) => problem("info", operand, message));
  });

export const promqlNan = {
  name: "promql/nan",
  description: "Finds an operation that can turn a whole result into NaN or Inf.",
  reason:
    "One series that gives NaN or Inf spoils an aggregation of all, and NaN passes no threshold.",
  reports: {
    info: [
      "A fraction, NaN or Inf as an operand of `bitand`, `bitor` or `bitxor`.",
      "`/` or `%` under `sum`, `avg`, `stddev` or `stdvar`, unless a filter or a clamp keeps the divisor from zero.",
    ],
  },
  notes: "A division in a recording rule that another rule aggregates is not followed.",
  example: {
    wrong: `
      - record: kiln:cracked:avg_ratio
        expr: avg(kiln_pots_cracked / kiln_pots)`,
    right: `
      - record: kiln:cracked:avg_ratio
        expr: avg(kiln_pots_cracked / (kiln_pots > 0))`,
  },
  // VictoriaMetrics drops NaN values before it aggregates.
  notFor: ["metricsql"],
  rule: onQuery(({ expr }) => {
    const problems = nodesOfKind(expr, "chain").flatMap(checkBitwise);
    walk(expr, (node, ancestors) => {
      const links = node.kind === "chain" ? node.links : [];
      const divisions = links.filter(({ operator }) => "/%".includes(operator.text));
      if (divisions.length === 0) return;
      const aggregation = ancestors.findLast((each) => each.kind === "aggregation");
      if (!aggregation || !MIXES_VALUES.test(functionNameOf(aggregation))) return;
      const message = `where this is 0, all of ${functionNameOf(aggregation)}() becomes NaN or Inf; leave such series out with "(… > 0)"`;
      for (const { operand } of divisions)
        if (canBeZero(operand)) problems.push(problem("info", operand, message));
    });
    return problems;
  }),
} satisfies BuiltInCheck;
