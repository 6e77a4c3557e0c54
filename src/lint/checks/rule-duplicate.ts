import { shapeOf } from "../../promql/compare.js";
import { matcherValues, metricNameOf, type MatcherValue } from "../../promql/literals.js";
import { nodesOfKind, type Query } from "../../promql/tree.js";
import { problem, type Problem, type Settings } from "../check.js";
import type { Rule } from "../model/rule.js";
import { excludeEachOther } from "../regexp.js";

/** What is kept of a rule for comparing later ones with it. */
export interface Sighting {
  readonly path: string;
  readonly line: number;
  readonly shape: string;
  /** For an alert on one selector: its metric and operators, and its matchers. */
  readonly subject: { readonly test: string; readonly matchers: MatcherValue[] } | undefined;
}

/** Rules can only collide when this is the same. */
export const identityOf = ({ kind, name, labels }: Rule): string =>
  JSON.stringify([kind, name, labels.map(({ key, value }) => [key.value, value.value]).sort()]);

export function sightingOf({ kind, path }: Rule, { expr }: Query, line: number): Sighting {
  const [selector, second] = nodesOfKind(expr, "selector");
  const metric = kind === "alert" && selector && !second ? metricNameOf(selector) : undefined;
  const operators = nodesOfKind(expr, "chain").flatMap(({ links }) =>
    links.map((link) => link.operator.text),
  );
  const functions = nodesOfKind(expr, "call").map(({ name }) => name.text);
  // Two tests for equality never hold together.
  const subject =
    selector && metric !== undefined && !operators.includes("==")
      ? { test: [metric, ...operators, ...functions].join(" "), matchers: matcherValues(selector) }
      : undefined;
  return { path, line, shape: shapeOf(expr, true), subject };
}

/** Of two different patterns on one label nothing is known. */
const agree = (a: MatcherValue, b: MatcherValue): boolean =>
  a.label !== b.label ||
  (a.operator === b.operator && a.value === b.value) ||
  ((a.operator === "=" || b.operator === "=") && !excludeEachOther(a, b));

const overlap = ({ subject: a }: Sighting, { subject: b }: Sighting): boolean =>
  !!a && a.test === b?.test && a.matchers.every((m) => b.matchers.every((n) => agree(m, n)));

const folderOf = (path: string): string => path.replace(/[^\\/]*$/, "");

export const ruleDuplicate = {
  name: "rule/duplicate",
  /** `earlier` are the rules so far that have this rule's identity. */
  compare(rule: Rule, own: Sighting, earlier: readonly Sighting[], settings: Settings): Problem[] {
    const rivals = earlier.filter(({ path }) => settings.shareServer(own.path, path) !== false);
    // One pattern usually loads all files of a folder; other folders may be for other servers.
    const isTogether = ({ path }: Sighting): boolean =>
      settings.shareServer(own.path, path) ?? folderOf(path) === folderOf(own.path);
    const twins = rivals.filter(({ shape }) => shape === own.shape);
    const twin = twins.find(isTogether) ?? twins[0];
    if (twin) {
      const same = `the same name, labels and query are at ${twin.path}:${twin.line}`;
      return isTogether(twin)
        ? [problem("bug", rule.at, `${same}; remove one of the two`)]
        : [problem("warning", rule.at, `${same}; remove one, if one server loads both files`)];
    }
    const rival = rivals.find((other) => isTogether(other) && overlap(own, other));
    if (!rival) return [];
    const message = `the alert at ${rival.path}:${rival.line} has the same name and labels, and can fire for the same series; add a label that tells them apart`;
    return [problem("warning", rule.at, message)];
  },
};
