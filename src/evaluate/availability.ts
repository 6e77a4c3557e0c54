import { isDurationText, signedValue } from "../languages/promql/literals.js";
import { isSetOperator } from "../languages/promql/precedence.js";
import {
  functionNameOf,
  keywordOf,
  walk,
  type Expr,
  type Link,
  type Query,
  type Token,
} from "../languages/promql/tree.js";
import { EXPERIMENTAL_FUNCTIONS } from "../languages/promql/types/functions.js";
import type { Finding } from "../text/diagnostic.js";
import type { Span } from "../text/edits.js";
import { quote } from "../text/words.js";
import { isKnownOperator } from "./operators/values.js";
import type { Engine, Feature } from "./versions.js";

// rulefmt reads the PromQL of every version. This finds what one promtool would not take.

/** The stable functions that came after Prometheus 2.42. */
const NEWER_FUNCTIONS = new Set([
  "first_over_time",
  "histogram_avg",
  "histogram_stddev",
  "histogram_stdvar",
]);

/** A part of a query that Prometheus 2.42 lacks. */
interface Novelty {
  readonly at: Span;
  readonly what: string;
  /** What Prometheus 3.16 needs for it, if anything. */
  readonly needs?: Feature | "a later version" | undefined;
}

function ofName(token: Token): Novelty[] {
  if (/^["'`]/.test(token.text)) return [{ at: token, what: "a name in quotes" }];
  if (/^[\w:]+$/.test(token.text)) return [];
  return [
    { at: token, what: `the bare name ${quote(token.text)}`, needs: "promql-unquoted-utf8-names" },
  ];
}

function ofLink({ operator, matching, group, fills }: Link): Novelty[] {
  const names = [matching, group].flatMap((clause) => clause?.labels?.items ?? []);
  const found = names.flatMap(ofName);
  for (const { keyword } of fills)
    found.push({ at: keyword, what: quote(keyword.text), needs: "promql-binop-fill-modifiers" });
  const what = `the operator ${quote(operator.text)}`;
  if (/^[<>]\/$/.test(operator.text)) found.push({ at: operator, what });
  if (!isSetOperator(operator) && !isKnownOperator(keywordOf(operator)))
    found.push({ at: operator, what, needs: "a later version" });
  return found;
}

function ofDuration(node: Expr | undefined): Novelty[] {
  const literal = node?.kind === "unary" && node.sign.text === "-" ? node.expr : node;
  if (!node || (literal?.kind === "number" && isDurationText(literal.token.text))) return [];
  const what =
    signedValue(node) === undefined ? "a computed duration" : "a duration without a unit";
  return [{ at: node, what }];
}

function ofCall(at: Span, name: string): Novelty[] {
  const what = `${name}()`;
  if (EXPERIMENTAL_FUNCTIONS.has(name))
    return [{ at, what, needs: "promql-experimental-functions" }];
  return NEWER_FUNCTIONS.has(name) ? [{ at, what }] : [];
}

function noveltiesOf(node: Expr): Novelty[] {
  switch (node.kind) {
    case "number":
      if (isDurationText(node.token.text)) return [{ at: node, what: "a duration as a number" }];
      return node.token.text.includes("_") ? [{ at: node, what: 'a number with "_"' }] : [];
    case "selector":
      return [node.name ?? [], node.matchers?.items.map(({ name }) => name) ?? []]
        .flat()
        .flatMap(ofName);
    case "chain":
      return node.links.flatMap(ofLink);
    case "call":
      return ofCall(node.name, functionNameOf(node));
    case "aggregation":
      return [
        ...ofCall(node.name, functionNameOf(node)),
        ...(node.grouping?.labels?.items ?? []).flatMap(ofName),
      ];
    case "range":
      return [node.duration, node.step].flatMap(ofDuration);
    case "modifier":
      if (!node.value) return [{ at: node.keyword, what: quote(node.keyword.text) }];
      return keywordOf(node.keyword) === "offset" ? ofDuration(node.value) : [];
    case "string":
    case "unary":
    case "paren":
    case "dialect":
      return [];
  }
}

export function unavailableIn(
  { expr }: Query,
  { prometheus2Behaviour, features }: Engine,
): Finding[] {
  const findings: Finding[] = [];
  walk(expr, (node) => {
    for (const { at, what, needs } of noveltiesOf(node)) {
      if (prometheus2Behaviour.has("olderLanguage"))
        findings.push({ at, message: `Prometheus 2.42 does not know ${what}` });
      else if (needs === "a later version")
        findings.push({ at, message: `Prometheus 3.16 does not know ${what}` });
      else if (needs && !features.has(needs))
        findings.push({ at, message: `${what} needs --enable-feature=${needs}` });
    }
  });
  return findings;
}
