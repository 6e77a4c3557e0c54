import { outputsOf } from "../../analysis/labels/outputs.js";
import { withoutParens, type Expr } from "../../languages/promql/tree.js";
import type { Rule } from "../../rules/model.js";
import type { Finding } from "../../text/diagnostic.js";
import { problem } from "../check.js";
import type { References } from "../../analysis/template-references.js";

// These checks look at the places where a template prints the alert's value.

export function checkValueInLabel({ values }: References): Finding[] {
  const message =
    "each new value makes this a new alert, which restarts its timer; move it to an annotation";
  return values.map(({ at }) => problem("warning", at, message, "value-in-label"));
}

const isRate = (node: Expr): boolean =>
  node.kind === "call" && /^(?:i?rate|deriv)$/.test(node.name.text);

function isAggregatedRate(node: Expr): boolean {
  if (node.kind !== "aggregation" || /^(?:count|group)/i.test(node.name.text)) return false;
  return node.args.items.map(withoutParens).some(isRate);
}

export function checkRawValue({ values }: References, { query }: Rule): Finding[] {
  const raw = values.filter(({ isRounded }) => !isRounded);
  const origins = query && raw.length > 0 ? outputsOf(query.expr).map(({ origin }) => origin) : [];
  if (!origins.some((origin) => isRate(origin) || isAggregatedRate(origin))) return [];
  const kind = origins.some(isRate) ? undefined : "aggregated-rate";
  return raw.map(({ at }) =>
    problem("info", at, 'a rate prints with many digits; add "| humanize"', kind),
  );
}
