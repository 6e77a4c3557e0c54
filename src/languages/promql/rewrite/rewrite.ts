import { finding, type Finding } from "../../../text/diagnostic.js";
import type { Edit } from "../../../text/edits.js";
import { isAbsent } from "../absent.js";
import { matcherValue, quoteString, type MatcherValue } from "../literals.js";
import { walk, type Expr, type Matcher, type Query, type Token } from "../tree.js";

/** A rewrite holds edits to a query, notes that explain them, and warnings about manual work. */
export interface Rewrite {
  readonly edits: readonly Edit[];
  readonly findings: readonly Finding[];
}

export type Rewriter = (query: Pick<Query, "expr">) => Rewrite;

export const combine =
  (...rewriters: readonly Rewriter[]): Rewriter =>
  (query) => {
    const rewrites = rewriters.map((rewriter) => rewriter(query));
    return {
      edits: rewrites.flatMap(({ edits }) => edits),
      findings: rewrites.flatMap(({ findings }) => findings),
    };
  };

export interface MatcherRule {
  readonly code: string;
  readonly reason: string;
  /** Returns the rewritten matcher, or an equal matcher when the rule does not apply. */
  apply(matcher: MatcherValue): MatcherValue;
}

/** Writes `value` as a string literal with the same kind of quotes as `original`. */
function requote(original: Token, value: string): string {
  const mark = original.text.charAt(0);
  return mark === "`" ? `\`${value}\`` : quoteString(value, mark === "'" ? "'" : '"');
}

/** A step is one rule's change to a matcher. Inside `absent`, a new operator is not applied. */
export interface Step {
  readonly rule: MatcherRule;
  /** This is the matcher's text after the change, for use in a message. */
  readonly shown: string;
  readonly isApplied: boolean;
}

/** Applies the rules to one matcher in order, each to the result of the previous rule. */
export function rewriteMatcher(
  matcher: Matcher,
  ancestors: readonly Expr[],
  rules: readonly MatcherRule[],
): { edits: Edit[]; steps: Step[] } {
  const { name, operator, value } = matcher;
  if (!operator || !value) return { edits: [], steps: [] };
  const original = matcherValue(matcher);
  const literal = (m: MatcherValue): string =>
    m.value === original.value ? value.text : requote(value, m.value);
  const steps: Step[] = [];
  let current = original;
  for (const rule of rules) {
    const next = rule.apply(current);
    if (next.operator === current.operator && next.value === current.value) continue;
    const isApplied = next.operator === current.operator || !ancestors.some(isAbsent);
    steps.push({ rule, shown: name.text + next.operator + literal(next), isApplied });
    if (isApplied) current = next;
  }
  const edits = [
    { ...operator, text: current.operator },
    { ...value, text: literal(current) },
  ];
  return { edits: current === original ? [] : edits, steps };
}

function describe({ rule, shown, isApplied }: Step, matcher: Matcher): Finding {
  if (isApplied)
    return finding("note", rule.code, matcher, `${rule.reason}; rewritten as ${shown}`);
  const message = `${rule.reason}, but ${shown} could change the labels that absent() returns; change it by hand`;
  return finding("warning", rule.code, matcher, message);
}

export const rewriteMatchers =
  (rules: readonly MatcherRule[]): Rewriter =>
  (query) => {
    const edits: Edit[] = [];
    const findings: Finding[] = [];
    walk(query.expr, (node, ancestors) => {
      if (node.kind !== "selector") return;
      for (const matcher of node.matchers?.items ?? []) {
        const rewrite = rewriteMatcher(matcher, ancestors, rules);
        edits.push(...rewrite.edits);
        findings.push(...rewrite.steps.map((step) => describe(step, matcher)));
      }
    });
    return { edits, findings };
  };
