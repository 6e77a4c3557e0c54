import { MetricIndex } from "../../analysis/metric-index.js";
import { mayHoldRules } from "../../containers/recognise.js";
import type { RuleStates } from "../../lint/changes/rule-states.js";
import {
  findReadsOfRemoved,
  ruleDependency,
  type Removal,
} from "../../lint/checks/rule-dependency.js";
import type { Rule, RuleFile } from "../../rules/model.js";
import type { Files } from "../files/files.js";
import { isBelow } from "../files/paths.js";
import type { Changes } from "../history/changes.js";
import type { ContextReader } from "./context-reader.js";
import { rulesIn, type LintedFile } from "./linted-file.js";

/** The parts of the `History` that this check needs. */
interface Comparison {
  readonly files: Files;
  readonly changes: Changes;
  readonly oldFiles: readonly LintedFile[];
  readonly changedElsewhere: readonly LintedFile[];
  readonly states: RuleStates;
  readonly reader: ContextReader;
  readonly paths: readonly string[];
}

/**
 * Adds a finding to each rule that reads the output of a removed rule. Any file of the repository can
 * read or replace that rule, so this also returns the files outside the request that have findings.
 */
export async function checkRemovedRules(
  requested: readonly LintedFile[],
  { oldFiles, changedElsewhere, states, reader, paths, changes, files }: Comparison,
): Promise<LintedFile[]> {
  const changed = oldFiles
    .flatMap(({ review }) => review.rules)
    .filter(
      ({ rule, isOn }) => rule.kind !== "query" && states.hasChanged(rule) && isOn(ruleDependency),
    )
    .map(({ rule }) => rule);
  if (changed.length === 0) return [];

  const linted = new Set(requested.map(({ path }) => files.realPathOf(path)));
  const names = [...new Set(changed.map(({ name }) => name))];
  const others = await reader.readFiles([changes.repositoryRoot], {
    only: (path) => !linted.has(files.realPathOf(path)),
    isWanted: (text) => mayHoldRules(text) && names.some((name) => text.includes(name)),
  });
  const current = [...requested, ...changedElsewhere, ...others];
  const now = new MetricIndex(rulesIn(current));
  const unread = current.flatMap(({ review }) => unreadTextsIn(review.file));
  const gone = changed.filter((rule) => !unread.some((text) => seemsToDefine(text, rule)));

  const isRequested = ({ path }: Rule): boolean =>
    linted.has(files.realPathOf(path)) ||
    paths.some((given) => isBelow(files.absolute(given), files.absolute(path)));
  const inRequest = { before: new MetricIndex(gone.filter(isRequested)), now };
  const anywhere = { before: new MetricIndex(gone), now };
  for (const file of requested) addFindings(file, anywhere);
  const beyond = others.map((file): LintedFile => ({ ...file, rulesToCheck: [], findings: [] }));
  for (const file of beyond) addFindings(file, inRequest);
  return beyond.filter(({ findings }) => findings.length > 0);
}

function addFindings({ review, setup, findings }: LintedFile, removal: Removal): void {
  findings.push(...findReadsOfRemoved(review.rules, removal, setup.settings));
}

const unreadTextsIn = (file: RuleFile): string[] =>
  "finding" in file ? [file.text] : file.embedded.flatMap((inner) => unreadTextsIn(inner.file));

/** A rule is not gone just because its file has become a template, or has a syntax error. */
const seemsToDefine = (text: string, { kind, name }: Rule): boolean =>
  text.includes(name) &&
  [...text.matchAll(/\b(alert|record)["']?:\s*["']?([^\s"',}]+)/g)].some(
    ([, key, value = ""]) => key === kind && value === name.split(" ")[0],
  );
