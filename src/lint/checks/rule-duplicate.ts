import { meaningOf } from "../../languages/promql/compare.js";
import type { Query } from "../../languages/promql/tree.js";
import type { Group, Rule } from "../../rules/model.js";
import type { Finding } from "../../text/diagnostic.js";
import { canHoldTogether, conditionOf, type Condition } from "../../analysis/alert-condition.js";
import { once } from "../../text/once.js";
import { problem, type BuiltInCheck, type LintSeverity, type Settings } from "../check.js";

/** What is kept of a rule for comparing later ones with it. */
export interface RuleSummary {
  readonly path: string;
  readonly line: number;
  /** Each is deployed in a way of its own, so one rule in two formats is seldom loaded twice. */
  readonly format: "rule file" | "manifest" | "template" | "other";
  readonly shape: string;
  readonly condition: Condition | undefined;
}

/** Mimir and VictoriaMetrics can point a group at the data of other tenants. */
const tenantsOf = ({ tenant, sourceTenants }: Group): string[] =>
  [tenant, ...sourceTenants.map(({ name }) => name)].filter((name) => name !== undefined);

/** Rules can only collide when this is the same. */
export const identityOf = ({ kind, name, labels, group, dialect }: Rule): string =>
  JSON.stringify([
    [kind, name, dialect, group ? tenantsOf(group) : []],
    labels.map(({ key, value }) => [key.value, value.value]).sort(),
  ]);

export function summarise(
  { kind, path }: Rule,
  query: Query,
  { line, format }: Pick<RuleSummary, "line" | "format">,
): RuleSummary {
  const hasCondition = kind === "alert" && query.dialect === "promql";
  // Most rules are never compared, since no other has their identity, so both values are lazy.
  const shape = once(() => meaningOf(query));
  const condition = once(() => (hasCondition ? conditionOf(query) : undefined));
  return {
    path,
    line,
    format,
    get shape() {
      return shape();
    },
    get condition() {
      return condition();
    },
  };
}

const overlap = ({ condition: a }: RuleSummary, { condition: b }: RuleSummary): boolean =>
  !!a && !!b && canHoldTogether(a, b);

const folderOf = (path: string): string => path.replace(/[^\\/]*$/, "");

/** Files that are shown, tested or run once through promtool, and that no server loads. */
const EXAMPLE_PATH =
  /(?<![a-z])(?:examples?|samples?|demos?|testdata|fixtures?|back[_-]?fill)(?![a-z])/i;

/** Short of a policy's word, this is as sure as it gets that one server loads both. */
function areLoadedTogether(a: RuleSummary, b: RuleSummary): boolean {
  if (a.format !== b.format) return false;
  return a.path === b.path || (a.format !== "other" && !EXAMPLE_PATH.test(`${a.path} ${b.path}`));
}

export const ruleDuplicate = {
  name: "rule/duplicate",
  description: "Finds two rules that give the same series or the same alert.",
  reason: "One of the two is wasted work, and a later change is likely to miss it.",
  reports: {
    warning: [
      "The same name, labels and query in one file, or in files of one folder and one format.",
      "In one file, two alerts with the same name and labels whose conditions plainly overlap.",
    ],
    info: [
      "The same across folders, formats or examples, and in Helm values, which may be for different servers.",
      "Alerts that overlap in two files of one folder.",
    ],
  },
  notes:
    "The `prometheus` blocks of a pint configuration settle which files share a server. Groups that read different tenants are not compared. Each rule is compared with the 200 before it that have its name and labels. `# pint disable rule/duplicate(SERVER)` holds for all servers.",
  example: {
    wrong: `
      - alert: KilnCold
        expr: kiln_celsius < 200
      - alert: KilnCold
        expr: kiln_celsius < 100`,
    right: `
      - alert: KilnCold
        expr: kiln_celsius < 200
        labels: { severity: ticket }
      - alert: KilnCold
        expr: kiln_celsius < 100
        labels: { severity: page }`,
  },
  /** `earlier` are the rules so far that have this rule's identity. */
  compare(
    rule: Rule,
    own: RuleSummary,
    earlier: readonly RuleSummary[],
    settings: Settings,
  ): Finding[] {
    const candidates = earlier.filter(({ path }) => settings.shareServer(own.path, path) !== false);
    if (candidates.length === 0) return [];
    // One pattern usually loads all files of a folder. Other folders, and the parts of a chart's
    // values, may be for other servers.
    const isTogether = ({ path }: RuleSummary): boolean =>
      settings.shareServer(own.path, path) ??
      (!rule.isInValues && folderOf(path) === folderOf(own.path));
    const severityAmong = (others: readonly RuleSummary[]): LintSeverity => {
      const isSure = (other: RuleSummary): boolean =>
        settings.shareServer(own.path, other.path) ??
        (isTogether(other) && areLoadedTogether(own, other));
      return others.some(isSure) ? "warning" : "info";
    };
    const copies = candidates.filter(({ shape }) => shape === own.shape);
    const copy = copies.find(isTogether) ?? copies[0];
    if (copy) {
      const same = `the same name, labels and query are at ${copy.path}:${copy.line}`;
      return isTogether(copy)
        ? [
            problem(
              severityAmong(copies),
              rule.at,
              `${same}; remove one of the two`,
              "duplicate-nearby",
            ),
          ]
        : [
            problem(
              "info",
              rule.at,
              `${same}; remove one, if one server loads both`,
              "duplicate-elsewhere",
            ),
          ];
    }
    const overlapping = candidates.find((other) => isTogether(other) && overlap(own, other));
    if (!overlapping) return [];
    const message = `the alert at ${overlapping.path}:${overlapping.line} has the same name and labels, and can fire for the same series; add a label that tells them apart`;
    // One alert with other limits in another file is most often for another environment.
    const isSure =
      settings.shareServer(own.path, overlapping.path) ?? own.path === overlapping.path;
    return [
      problem(
        isSure ? severityAmong([overlapping]) : "info",
        rule.at,
        message,
        "duplicate-elsewhere",
      ),
    ];
  },
} satisfies BuiltInCheck & { compare: unknown };
