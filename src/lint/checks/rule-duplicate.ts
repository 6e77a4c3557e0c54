import type { Group, Rule } from "../../rules/model.js";
import type { Finding } from "../../text/diagnostic.js";
import { canHoldTogether, type Condition } from "../../analysis/alert-condition.js";
import { problem, type BuiltInCheck, type Settings } from "../check.js";

/** A summary holds the facts about a rule that are needed to compare later rules with it. */
export interface RuleSummary {
  readonly path: string;
  readonly line: number;
  /** Each format is deployed differently, so one server seldom loads copies from two formats. */
  readonly format: "rule file" | "manifest" | "template" | "other";
  /** Most rules are never compared, since no other has their identity, so these values are lazy. */
  readonly shape: () => string;
  readonly condition: () => Condition | undefined;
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

function overlap(first: RuleSummary, second: RuleSummary): boolean {
  const [a, b] = [first.condition(), second.condition()];
  return !!a && !!b && canHoldTogether(a, b);
}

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
} satisfies BuiltInCheck;

/** Reports a rule that repeats or overlaps one of the `earlier` rules, which have the same identity. */
export function compareWithEarlier(
  { at, isInValues }: Rule,
  own: RuleSummary,
  earlier: readonly RuleSummary[],
  { shareServer }: Settings,
): Finding[] {
  const byPolicy = ({ path }: RuleSummary): boolean | undefined => shareServer(own.path, path);
  // One `rule_files` pattern usually loads a whole folder. Other folders, and the sections of a
  // chart's values, may be for other servers.
  const isTogether = (other: RuleSummary): boolean =>
    byPolicy(other) ?? (!isInValues && folderOf(other.path) === folderOf(own.path));
  const isSure = (other: RuleSummary): boolean =>
    byPolicy(other) ?? (isTogether(other) && areLoadedTogether(own, other));
  const candidates = earlier.filter((other) => byPolicy(other) !== false);
  const copies = candidates.filter(({ shape }) => shape() === own.shape());
  const copy = copies.find(isTogether) ?? copies[0];
  if (copy) {
    const same = `the same name, labels and query are at ${copy.path}:${copy.line}`;
    const severity = copies.some(isSure) ? "warning" : "info";
    return isTogether(copy)
      ? [problem(severity, at, `${same}; remove one of the two`, "duplicate-nearby")]
      : [
          problem(
            "info",
            at,
            `${same}; remove one, if one server loads both`,
            "duplicate-elsewhere",
          ),
        ];
  }
  const other = candidates.find((each) => isTogether(each) && overlap(own, each));
  if (!other) return [];
  const message = `the alert at ${other.path}:${other.line} has the same name and labels, and can fire for the same series; add a label that tells them apart`;
  // The same alert with other thresholds in another file is most often for another environment.
  const warns = byPolicy(other) ?? (own.path === other.path && isSure(other));
  return [problem(warns ? "warning" : "info", at, message, "duplicate-elsewhere")];
}
