import { outputsBehind } from "../../analysis/labels/gates.js";
import { outputsOf } from "../../analysis/labels/outputs.js";
import { nodesOfKind, withoutParens, type Expr } from "../../languages/promql/tree.js";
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

/** Reports `$value` for `hour() > 7 and on () a > 0`, where it prints the hour and not the value of `a`. */
export function checkValueOfGate({ values }: References, { query }: Rule): Finding[] {
  if (!query || values.length === 0) return [];
  const [only, other] = outputsOf(query.expr);
  if (!only || other || only.origin.kind !== "call") return [];
  const gate = only.origin;
  const readsSeries = nodesOfKind(gate, "selector").length > 0;
  if (readsSeries || !outputsBehind(gate, query.expr).some(({ selector }) => selector)) return [];
  const message = `this prints the value of ${gate.name.text}(); swap the sides of "and", which returns the labels and values of its left side`;
  return values.map(({ at }) => problem("info", at, message, "value-of-gate"));
}
