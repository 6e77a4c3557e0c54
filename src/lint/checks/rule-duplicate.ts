import { meaningOf } from "../../languages/promql/compare.js";
import type { Query } from "../../languages/promql/tree.js";
import type { Group, Rule } from "../../rules/model.js";
import type { Finding } from "../../text/diagnostic.js";
import { canHoldTogether, conditionOf, type Condition } from "../../analysis/alert-condition.js";
import { once } from "../../text/once.js";
import { problem, type BuiltInCheck, type LintSeverity, type Settings } from "../check.js";

/** A summary holds the facts about a rule that are needed to compare later rules with it. */
export interface RuleSummary {
  readonly path: string;
  readonly line: number;
  /** Each format is deployed differently, so one server seldom loads copies from two formats. */
  readonly format: "rule file" | "manifest" | "template" | "other";
  readonly shape: string;
  readonly condition: Condition | undefined;
}

/** Mimir and VictoriaMetrics can point a group at the data of other tenants. */
const tenantsOf = ({ tenant, sourceTenants }: Group): string[] =>
  [tenant, ...sourceTenants.map(({ name }) => name)].filter((name) => name !== undefined);

/** Returns a key of the rule's kind, name, tenants and labels. Only rules with equal keys can collide. */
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

/** Matches the paths of examples, test data and backfills, which no server is expected to load. */
const EXAMPLE_PATH =
  /(?<![a-z])(?:examples?|samples?|demos?|testdata|fixtures?|back[_-]?fill)(?![a-z])/i;

/** Guesses from the paths and formats whether one server loads both rules, where no policy says. */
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
  /** Reports a rule that repeats or overlaps one of the `earlier` rules, which have the same identity. */
  compare(
    rule: Rule,
    own: RuleSummary,
    earlier: readonly RuleSummary[],
    settings: Settings,
  ): Finding[] {
    const candidates = earlier.filter(({ path }) => settings.shareServer(own.path, path) !== false);
    if (candidates.length === 0) return [];
    // One `rule_files` pattern usually loads a whole folder. Other folders, and the sections of a
    // chart's values, may be for other servers.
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
      const [severity, advice, kind] = isTogether(copy)
        ? ([severityAmong(copies), "remove one of the two", "duplicate-nearby"] as const)
        : (["info", "remove one, if one server loads both", "duplicate-elsewhere"] as const);
      return [problem(severity, rule.at, `${same}; ${advice}`, kind)];
    }
    const overlapping = candidates.find((other) => isTogether(other) && overlap(own, other));
    if (!overlapping) return [];
    const message = `the alert at ${overlapping.path}:${overlapping.line} has the same name and labels, and can fire for the same series; add a label that tells them apart`;
    // The same alert with other thresholds in another file is most often for another environment.
    const isSure =
      settings.shareServer(own.path, overlapping.path) ?? own.path === overlapping.path;
    const severity = isSure ? severityAmong([overlapping]) : "info";
    return [problem(severity, rule.at, message, "duplicate-elsewhere")];
  },
} satisfies BuiltInCheck & { compare: unknown };
