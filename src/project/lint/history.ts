import { findingsByState } from "../../lint/changes/any-state.js";
import { OldFindings } from "../../lint/changes/old-findings.js";
import type { RuleStates } from "../../lint/changes/rule-states.js";
import type { Setup } from "../../lint/setup.js";
import type { Files } from "../files/files.js";
import { hasRuleFileName } from "../files/find.js";
import type { Changes } from "../history/changes.js";
import { DUPLICATES, runPass } from "./compare-files.js";
import type { ContextReader } from "./context-reader.js";
import { rulesIn, type LintedFile } from "./linted-file.js";
import { checkRemovedRules } from "./removed-rules.js";
import type { LintResult } from "./request.js";

/** Compares the rules with those of the base for `lint --changed`, and keeps only the new findings. */
export class History {
  /** These are the files among the request's paths that are the same as in the base. */
  unchanged: LintedFile[] = [];
  /** These are the changed and the deleted files, as they were in the base. */
  oldFiles: LintedFile[] = [];
  /** These are the changed files outside the request's paths. A rule can have moved to or from them. */
  changedElsewhere: LintedFile[] = [];

  constructor(
    readonly files: Files,
    readonly changes: Changes,
    readonly states: RuleStates,
    readonly paths: readonly string[],
    readonly reader: ContextReader,
  ) {}

  /** Reads both sides, and pairs each rule of the base with the rule that it has become. */
  async load(): Promise<void> {
    const { files, changes, reader, paths } = this;
    this.unchanged = await reader.readFiles(paths, { only: (path) => !changes.includes(path) });
    const changed = await reader.readFiles(paths, { only: changes.includes });
    const spellings = new Map(changed.map(({ path }) => [files.realPathOf(path), path]));
    const asRequested = (path: string): string | undefined => spellings.get(files.realPathOf(path));

    this.oldFiles = changes
      .oldFiles((path) => hasRuleFileName(path) || asRequested(path) !== undefined)
      .flatMap(({ path, text }) =>
        reader.readText(asRequested(path) ?? path, text, { runsChecks: true }),
      );
    runPass(DUPLICATES, [...this.unchanged, ...this.oldFiles]);
    this.changedElsewhere = changes.paths
      .filter((path) => hasRuleFileName(path) && asRequested(path) === undefined)
      .flatMap((path) => reader.readText(path, files.readIfPossible(path) ?? ""));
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
    return [...files, ...(await checkRemovedRules(files, this))];
  }

  get summary(): LintResult["changes"] {
    return { rules: this.states.changeCount, baseName: this.changes.base.name };
  }
}
