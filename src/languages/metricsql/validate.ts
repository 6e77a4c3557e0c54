import { tokens } from "../../generated/metricsql.js";
import type { Finding } from "../../text/diagnostic.js";
import { quote } from "../../text/words.js";
import { isQuoted } from "../promql/literals.js";
import { isComparison, isSetOperator } from "../promql/precedence.js";
import {
  childrenOf,
  keywordOf,
  type Expr,
  type Link,
  type List,
  type Query,
  type Token,
} from "../promql/tree.js";
import type { Reject } from "../promql/types/validate-selector.js";
import { nameOf } from "./literals.js";
import { checkTemplateUses } from "./templates.js";
import { asMetricsQL, type Definition } from "./tree.js";
import { checkSuffixes, splitSuffixes, type Position } from "./validate-suffixes.js";

/**
 * Reports what VictoriaMetrics's parser refuses in a query that matches the grammar. Argument types
 * and counts of functions are not checked, because that parser does not check them.
 */
export function validate({ expr }: Query): Finding[] {
  const errors = new Map<string, Finding>();
  // Errors are keyed by position and message, because a template is checked again at each use.
  const reject: Reject = ({ start, end }, message) => {
    errors.set(`${start} ${message}`, { at: { start, end }, message });
  };
  checkStructure(expr, reject);
  checkTemplateUses(expr, reject);
  return [...errors.values()];
}

const STANDALONE: Position = { followsOperator: false, signs: 0 };

/** Checks the rules that need no template expansion, so they also apply in unused templates. */
function checkStructure(node: Expr, reject: Reject, position = STANDALONE): void {
  const own = node.kind === "dialect" ? asMetricsQL(node) : undefined;
  const { subject, suffixes } = splitSuffixes(node);
  if (suffixes.length > 0) {
    checkSuffixes(subject, suffixes, position, reject);
    for (const inner of [subject, ...suffixes.flatMap(({ value }) => value ?? [])])
      checkStructure(inner, reject);
  } else if (node.kind === "unary") {
    checkStructure(node.expr, reject, { ...position, signs: position.signs + 1 });
  } else if (node.kind === "chain") {
    checkStructure(node.first, reject, position);
    for (const link of node.links) {
      checkLink(link, reject);
      checkStructure(link.operand, reject, { followsOperator: true, signs: 0 });
    }
  } else if (own?.type === "with") {
    checkDefinitions(own.definitions.items, reject);
    for (const { value } of own.definitions.items) checkStructure(value, reject);
    checkStructure(own.body, reject, position);
  } else {
    if (node.kind === "aggregation") checkLabels(node.grouping?.labels, reject);
    if (node.kind === "number") checkNumber(node.token, reject);
    for (const child of childrenOf(node)) checkStructure(child, reject);
  }
}

function checkDefinitions(definitions: readonly Definition[], reject: Reject): void {
  const names = definitions.map(({ name }) => name);
  checkUnique(names, reject);
  for (const { parameters } of definitions) {
    checkUnique(parameters?.items ?? [], reject);
    checkLabels(parameters, reject);
  }
}

function checkLink({ operator, bool, matching, group, fills }: Link, reject: Reject): void {
  const name = keywordOf(operator);
  if (bool && !isComparison(operator)) reject(bool, "only a comparison takes bool; remove it");
  if (group && ["and", "or", "unless"].includes(name))
    reject(group.keyword, `${quote(name)} takes no ${keywordOf(group.keyword)}; remove it`);
  if (fills[0] && isSetOperator(operator))
    reject(fills[0].keyword, `${quote(name)} takes no fill value; remove it`);
  checkLabels(matching?.labels, reject);
  checkLabels(group?.labels, reject);
}

function checkLabels(labels: List<Token> | undefined, reject: Reject): void {
  for (const label of labels?.items.filter(isQuoted) ?? []) {
    if (tokens.metricWord(label.text, 1) < 0)
      reject(label, "even in quotes, this name must start with a letter, _ or :");
  }
}

function checkNumber(token: Token, reject: Reject): void {
  const hasBase = tokens.integerWithBase(token.text, 0) === token.text.length;
  const digits = token.text.replaceAll("_", "");
  const isTooLarge = hasBase
    ? BigInt(digits.replace(/^0(?=\d)/, "0o")) >= 2n ** 63n
    : parseFloat(digits) === Infinity;
  if (isTooLarge) reject(token, `${quote(token.text)} is too large`);
}

function checkUnique(names: readonly Token[], reject: Reject): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(nameOf(name))) reject(name, `${quote(name.text)} is defined twice; rename one`);
    seen.add(nameOf(name));
  }
}
