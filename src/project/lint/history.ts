import { MetricIndex } from "../../analysis/metric-index.js";
import { mayHoldRules } from "../../containers/recognise.js";
import { findingsByState } from "../../lint/changes/any-state.js";
import { OldFindings } from "../../lint/changes/old-findings.js";
import type { RuleStates } from "../../lint/changes/rule-states.js";
import { findReadsOfRemoved, ruleDependency } from "../../lint/checks/rule-dependency.js";
import type { Setup } from "../../lint/setup.js";
import type { Rule, RuleFile } from "../../rules/model.js";
import { count } from "../../text/words.js";
import type { Files } from "../files/files.js";
import { hasRuleFileName } from "../files/find.js";
import { isBelow } from "../files/paths.js";
import type { Base } from "../history/base.js";
import type { Changes } from "../history/changes.js";
import { DUPLICATES, runPass } from "./compare-files.js";
import type { ContextReader } from "./context-reader.js";
import { rulesIn, type LintedFile } from "./linted-file.js";
import type { LintResult } from "./request.js";

/** A note names at most this many files. */
const MAX_NAMED_FILES = 5;

/** Compares the rules with those of the base for `lint --changed`, and keeps only the new findings. */
export class History {
  /** These are the files among the request's paths that are the same as in the base. */
  unchanged: LintedFile[] = [];
  /** These are the changed and the deleted files, as they were in the base. */
  private oldFiles: LintedFile[] = [];
  /** These are the changed files outside the request's paths. A rule can have moved to or from them. */
  private changedElsewhere: LintedFile[] = [];

  constructor(
    readonly files: Files,
    readonly changes: Changes,
    readonly states: RuleStates,
    readonly paths: readonly string[],
    readonly reader: ContextReader,
  ) {}

  /** Reads the old and the new files, and pairs each rule of the base with the rule it has become. */
  async load(): Promise<void> {
    const { files, changes, reader, paths } = this;
    this.unchanged = await reader.readFiles(paths, { only: (path) => !changes.includes(path) });
    const changed = await reader.readFiles(paths, { only: changes.includes });
    const spellings = new Map(changed.map(({ path }) => [files.realPathOf(path), path]));
    const asRequested = (path: string): string | undefined => spellings.get(files.realPathOf(path));

    const { versions, unavailable } = changes.readVersions(
      (path) => hasRuleFileName(path) || asRequested(path) !== undefined,
    );
    if (unavailable.length > 0) reader.note(describeUnavailable(unavailable, changes.base));
    this.oldFiles = versions.flatMap(({ path, oldText }) =>
      oldText === undefined
        ? []
        : reader.readText(asRequested(path) ?? path, oldText, { runsChecks: true }),
    );
    runPass(DUPLICATES, [...this.unchanged, ...this.oldFiles]);
    this.changedElsewhere = versions
      .filter(({ path }) => asRequested(path) === undefined)
      .flatMap(({ path, newText = "" }) => reader.readText(path, newText));
    this.states.pair(rulesIn(this.oldFiles), rulesIn([...changed, ...this.changedElsewhere]));
  }

  /** Turns every check off for the rules that have not changed, so that `--fix` leaves them alone. */
  onlyChangedRules(setup: Setup): Setup {
    const allows: Setup["allows"] = (check, rule) =>
      (!rule || this.states.hasChanged(rule)) && setup.allows(check, rule);
    return { ...setup, allows };
  }

  /** Returns the changed files and then the other files, each with only the findings to report. */
  async keepNewFindings(changed: readonly LintedFile[]): Promise<LintedFile[]> {
    const { states } = this;
    const old = new OldFindings(this.oldFiles, states, (path) => this.files.exists(path));
    const narrow = (file: LintedFile, isChanged: boolean): LintedFile => ({
      ...file,
      rulesToCheck: file.review.rules.filter(({ rule }) => states.hasChanged(rule)),
      findings: [
        ...(isChanged ? old.newFindingsOf(file) : []),
        ...findingsByState(file.review, file.setup),
      ],
    });
    const files = [
      ...changed.map((file) => narrow(file, true)),
      ...this.unchanged.map((file) => narrow(file, false)),
    ];
    return [...files, ...(await this.checkRemovedRules(files))];
  }

  /**
   * Adds a finding to each rule that reads the output of a removed rule. Any file of the repository can
   * read or replace that rule, so this also returns the files outside the request that have findings.
   */
  private async checkRemovedRules(requested: readonly LintedFile[]): Promise<LintedFile[]> {
    const { oldFiles, changedElsewhere, states, reader, paths, changes, files } = this;
    const changed = oldFiles
      .flatMap(({ review }) => review.rules)
      .filter(
        ({ rule, isOn }) =>
          rule.kind !== "query" && states.hasChanged(rule) && isOn(ruleDependency),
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

    if (gone.some((rule) => states.stateOf(rule) === "removed")) this.noteUnsearchedFiles();

    const isRequested = ({ path }: Rule): boolean =>
      linted.has(files.realPathOf(path)) ||
      paths.some((given) => isBelow(files.absolute(given), files.absolute(path)));
    const addFindings = (readers: readonly LintedFile[], removed: readonly Rule[]): void => {
      const removal = { before: new MetricIndex(removed), now };
      for (const { review, setup, findings } of readers)
        findings.push(...findReadsOfRemoved(review.rules, removal, setup.settings));
    };
    addFindings(requested, gone);
    const beyond = others.map((file): LintedFile => ({ ...file, rulesToCheck: [], findings: [] }));
    addFindings(beyond, gone.filter(isRequested));
    return beyond.filter(({ findings }) => findings.length > 0);
  }

  private noteUnsearchedFiles(): void {
    const unsearched = [...this.changes.notCheckedOut()].filter(hasRuleFileName);
    if (unsearched.length === 0) return;
    this.reader.note(
      `rule/dependency did not look for readers of removed rules in ${count(unsearched.length, "file")} outside the sparse checkout: ${nameSome(unsearched)}`,
    );
  }

  get summary(): LintResult["changes"] {
    return { rules: this.states.changeCount, baseName: this.changes.base.name };
  }
}

const nameSome = (paths: readonly string[]): string =>
  paths.slice(0, MAX_NAMED_FILES).join(", ") + (paths.length > MAX_NAMED_FILES ? ", …" : "");

const describeUnavailable = (paths: readonly string[], { name, commit }: Base): string =>
  `could not compare ${count(paths.length, "file")} with ${name}, since a version is not in this clone or is too large: ${nameSome(paths)}; ` +
  "all rules that are checked out there count as added, and no rule as removed; " +
  `in a partial clone, run \`git diff --stat ${commit.slice(0, 12)}\` first, which fetches the versions`;

const unreadTextsIn = (file: RuleFile): string[] =>
  "finding" in file ? [file.text] : file.embedded.flatMap((inner) => unreadTextsIn(inner.file));

/** A rule is not gone just because its file has become a template, or has a syntax error. */
const seemsToDefine = (text: string, { kind, name }: Rule): boolean =>
  text.includes(name) &&
  [...text.matchAll(/\b(alert|record)["']?:\s*["']?([^\s"',}]+)/g)].some(
    ([, key, value = ""]) => key === kind && value === name.split(" ")[0],
  );
