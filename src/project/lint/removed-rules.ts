import { resolve } from "node:path";
import { realPathOf } from "../../io/disk.js";
import { isBelow } from "../files/paths.js";
import type { ReviewedFile } from "../../lint/changes/old-findings.js";
import type { RuleStates } from "../../lint/changes/rule-states.js";
import {
  findReadsOfRemoved,
  ruleDependency,
  type Removal,
} from "../../lint/checks/rule-dependency.js";
import { MetricIndex } from "../../analysis/metric-index.js";
import { embeddedIn, type Rule, type RuleFile } from "../../rules/model.js";
import { mayHoldRules } from "../../containers/recognise.js";
import type { LintedFile } from "./linted-file.js";
import type { SideReader } from "./context-reader.js";

interface Surroundings {
  readonly oldFiles: readonly ReviewedFile[];
  readonly changedElsewhere: readonly ReviewedFile[];
  readonly states: RuleStates;
  readonly reader: SideReader;
  /** Those of the call. */
  readonly paths: readonly string[];
  readonly root: string;
}

/**
 * Adds a finding to each rule that reads a removed one. Any file of the repository can read or replace
 * such a rule, so this returns the files beyond the call's paths that have findings.
 */
export async function checkRemovedRules(
  files: readonly LintedFile[],
  { oldFiles, changedElsewhere, states, reader, paths, root }: Surroundings,
): Promise<LintedFile[]> {
  const changed = oldFiles
    .flatMap(({ review }) => review.rules)
    .filter(
      ({ rule, isOn }) => rule.kind !== "query" && states.hasChanged(rule) && isOn(ruleDependency),
    )
    .map(({ rule }) => rule);
  if (changed.length === 0) return [];

  const linted = new Set(files.map(({ path }) => realPathOf(path)));
  const names = [...new Set(changed.map(({ name }) => name))];
  const others = await reader.readFiles([root], {
    only: (path) => !linted.has(realPathOf(path)),
    isWanted: (text) => mayHoldRules(text) && names.some((name) => text.includes(name)),
  });
  const reviews = [...files, ...changedElsewhere, ...others].map(({ review }) => review);
  const now = new MetricIndex(reviews.flatMap(({ rules }) => rules.map(({ rule }) => rule)));
  const unread = reviews.flatMap(({ file }) => unreadTextsIn(file));
  const gone = changed.filter((rule) => !unread.some((text) => seemsToDefine(text, rule)));

  const isInCall = ({ path }: Rule): boolean =>
    linted.has(realPathOf(path)) || paths.some((given) => isBelow(resolve(given), resolve(path)));
  const inCall = { before: new MetricIndex(gone.filter(isInCall)), now };
  const anywhere = { before: new MetricIndex(gone), now };
  for (const file of files) addFindings(file, anywhere);
  const beyond = others.map((file): LintedFile => ({ ...file, rulesToCheck: [], findings: [] }));
  for (const file of beyond) addFindings(file, inCall);
  return beyond.filter(({ findings }) => findings.length > 0);
}

function addFindings({ review, setup, findings }: LintedFile, removal: Removal): void {
  findings.push(...findReadsOfRemoved(review.rules, removal, setup.settings));
}

const unreadTextsIn = (file: RuleFile): string[] =>
  "finding" in file ? [file.text] : embeddedIn(file).flatMap((inner) => unreadTextsIn(inner.file));

/** A rule is not gone just because its file has become a template, or has a syntax error. */
const seemsToDefine = (text: string, { kind, name }: Rule): boolean =>
  text.includes(name) &&
  [...text.matchAll(/\b(alert|record)["']?:\s*["']?([^\s"',}]+)/g)].some(
    ([, key, value = ""]) => key === kind && value === name.split(" ")[0],
  );
