import type { UnreadFile } from "../../containers/container.js";
import { YamlContainer } from "../../containers/yaml/container.js";
import { containerOf } from "../../containers/yaml/read.js";
import { LATEST_EDITION } from "../../editions.js";
import { parseYaml } from "../../languages/yaml/parse.js";
import { isNull, pairOf, resolve, type YamlNode } from "../../languages/yaml/tree.js";
import { firstKeyOf, YamlFields } from "../../containers/yaml/fields.js";
import { type Rule, type RuleFile, type RuleSet } from "../../rules/model.js";
import {
  isHelmValues,
  readQueries,
  readRuleFile,
  type ReadOptions,
} from "../../rules/read-file.js";
import { readRules } from "../../rules/read-rules.js";
import { attempt, SourceError, spanAt } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { sourceSpan } from "../../text/located-text.js";
import type { Location, NamedText, Remark } from "../remark.js";

/** Holds the rules of one file, or of one file that is embedded in it. */
export interface RulePart {
  readonly set: RuleSet;
  /** The groups of `set` that Prometheus would load. `rules` is filtered in the same way. */
  readonly groups: RuleSet["groups"];
  readonly rules: readonly Rule[];
  /** This field is true for a file that promtool could load as it is, which is then validated as strictly. */
  readonly isPlain: boolean;
  readonly locate: (span: Span) => Location;
}

export interface FoundRules {
  readonly file: NamedText;
  readonly parts: RulePart[];
  readonly errors: Remark[];
  readonly warnings: Remark[];
  /** In a file without rules, this marks content that is not a Kubernetes object, for an error to point at. */
  foreignAt?: Span;
}

const ADVICE: Readonly<Partial<Record<UnreadFile["kind"], string>>> = {
  template:
    "this is a template, not yet a rule file; render it, as with `helm template`, and name the output",
  legacy: "Prometheus 2 and later cannot load 1.x syntax; convert the file with `rulefmt migrate`",
};

export function findRules(file: NamedText, dialect?: ReadOptions["dialect"]): FoundRules {
  const found: FoundRules = { file, parts: [], errors: [], warnings: [] };
  const whole = readAsPromtoolWould(file, dialect);
  collect(whole, (at) => ({ file, at }), found);
  const hasRules = found.parts.some(
    ({ set }) => set.roots.length + set.rules.filter(isNamed).length > 0,
  );
  const foreign = documentsOf(whole).find(isForeign);
  const isOtherContainer = whole.kind === "readable" && !(whole.container instanceof YamlContainer);
  if (!hasRules && (foreign || isOtherContainer))
    found.foreignAt = foreign?.kind === "map" ? firstKeyOf(foreign) : spanAt(foreign?.start ?? 0);
  return found;
}

export const isNamed = (rule: Rule): boolean => rule.kind !== "query";

const documentsOf = (file: RuleFile): readonly YamlNode[] =>
  file.kind === "readable" && file.container instanceof YamlContainer
    ? file.container.yaml.documents
    : [];

function isForeign(document: YamlNode): boolean {
  const value = resolve(document);
  return value.kind === "map"
    ? value.pairs.length > 0 && !pairOf(value, "apiVersion")
    : !isNull(value);
}

/** Reads a plain rule file as YAML, even when a string in it looks like another tool's template. */
function readAsPromtoolWould(
  { path, text }: NamedText,
  dialect: ReadOptions["dialect"] = "auto",
): RuleFile {
  const file = readRuleFile(text, path, {
    edition: LATEST_EDITION,
    dialect,
    leavesTemplates: true,
  });
  const yaml = file.kind === "template" ? attempt(() => parseYaml(text)) : undefined;
  const rules = yaml && !(yaml instanceof SourceError) ? containerOf(yaml) : undefined;
  return rules?.outline.roots[0]?.isDocument ? readQueries(rules) : file;
}

function collect(file: RuleFile, locate: RulePart["locate"], found: FoundRules): void {
  if ("finding" in file) {
    found.errors.push({
      ...locate(file.finding.at),
      message: ADVICE[file.kind] ?? file.finding.message,
    });
    return;
  }
  const { path } = found.file;
  const isWholeFile = !file.isEmbedded;
  const isRelaxed = isWholeFile && isHelmValues(path, file);
  const set = attempt(() => readRules(file, { path, isRelaxed }));
  if (set instanceof SourceError) {
    found.errors.push({ ...locate(set.at), message: set.message });
    return;
  }
  const [first, second] = documentsOf(file);
  const isPlain = set.roots.some(
    ({ fields }) => fields instanceof YamlFields && fields.map === first,
  );
  const end = isPlain ? (second?.start ?? Infinity) : Infinity;
  const counts = ({ at }: { at: Span }): boolean => at.start < end;
  const ignored = set.rules.find((rule) => !counts(rule));
  if (ignored) {
    const message =
      "Prometheus reads only the first document of a rule file, so the rules from here on are not run";
    found.warnings.push({ ...locate(ignored.at), message });
  }
  // Prometheus takes no rule from under a key that it does not know.
  const groups = set.groups.filter((group) => counts(group) && (!isPlain || group.isStrict));
  const rules = set.rules.filter((rule) => counts(rule) && (!isPlain || rule.isStrict));
  const forVmalert = rules.find(({ dialect }) => dialect === "metricsql");
  if (forVmalert) {
    const message =
      "test-rules is for PromQL only, and evaluates these MetricsQL rules as Prometheus would; VictoriaMetrics can give other results";
    found.warnings.push({ ...locate(forVmalert.at), message });
  }
  found.parts.push({ set, groups, rules, locate, isPlain: isPlain && isWholeFile });
  for (const { site, file: inner } of isPlain ? [] : file.embedded)
    collect(inner, (span) => locate(sourceSpan(site.text, span)), found);
}
