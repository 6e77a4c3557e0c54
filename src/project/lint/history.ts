import { exists, readIfPossible, realPathOf } from "../../io/disk.js";
import { findingsByState } from "../../lint/changes/any-state.js";
import { OldFindings, type ReviewedFile } from "../../lint/changes/old-findings.js";
import type { RuleStates } from "../../lint/changes/rule-states.js";
import type { Setup } from "../../lint/setup.js";
import type { Rule } from "../../rules/model.js";
import { count } from "../../text/words.js";
import type { Changes } from "../history/changes.js";
import { hasRuleFileName } from "../files/find.js";
import type { LintArguments } from "../../cli/flags/lint.js";
import type { Terminal } from "../../cli/terminal.js";
import { addDuplicates, type LintedFile } from "./linted-file.js";
import { checkRemovedRules } from "./removed-rules.js";
import { SideReader, type SetupFor } from "./context-reader.js";

const rulesIn = (files: readonly ReviewedFile[]): Rule[] =>
  files.flatMap(({ review }) => review.rules.map(({ rule }) => rule));

/** What `lint --changed` knows of the base, and of the files that it has left as they were. */
export class History {
  private readonly reader: SideReader;
  unchanged: LintedFile[] = [];
  private oldFiles: ReviewedFile[] = [];
  /** The changed files that the call's paths leave out. A rule can have moved to or from them. */
  private changedElsewhere: ReviewedFile[] = [];

  constructor(
    private readonly changes: Changes,
    private readonly states: RuleStates,
    private readonly args: LintArguments,
    terminal: Terminal,
    setupFor: SetupFor,
  ) {
    this.reader = new SideReader(args, terminal, setupFor);
  }

  /**
   * Pairs the rules. The unchanged files go into `seenRules` first, so that of two duplicates the
   * changed one is reported.
   */
  async load(): Promise<void> {
    const { changes, reader } = this;
    const { paths } = this.args;
    this.unchanged = await reader.readFiles(paths, { only: (path) => !changes.includes(path) });
    const changed = await reader.readFiles(paths, { only: changes.includes });
    const spellings = new Map(changed.map(({ path }) => [realPathOf(path), path]));
    const asGiven = (path: string): string | undefined => spellings.get(realPathOf(path));

    const oldFiles = changes
      .oldFiles((path) => hasRuleFileName(path) || asGiven(path) !== undefined)
      .flatMap(({ path, text }) => reader.readText(asGiven(path) ?? path, text, true) ?? []);
    addDuplicates([...this.unchanged, ...oldFiles]);
    this.oldFiles = oldFiles;
    this.changedElsewhere = changes.paths
      .filter((path) => hasRuleFileName(path) && asGiven(path) === undefined)
      .flatMap((path) => reader.readText(path, readIfPossible(path) ?? "") ?? []);
    this.states.pair(rulesIn(this.oldFiles), rulesIn([...changed, ...this.changedElsewhere]));
  }

  /** Fixes only the rules that have changed. */
  forFixes(setup: Setup): Setup {
    const allows: Setup["allows"] = (check, rule) =>
      (!rule || this.states.hasChanged(rule)) && setup.allows(check, rule);
    return { ...setup, allows };
  }

  /** Takes the changed files, and returns all files, each with the findings that are to be reported. */
  async complete(changed: readonly LintedFile[]): Promise<LintedFile[]> {
    const { changes, states, reader, oldFiles, changedElsewhere } = this;
    const old = new OldFindings(oldFiles, states, exists);
    const narrow = (file: LintedFile, isChanged: boolean): LintedFile => ({
      ...file,
      rulesToCheck: file.review.rules.filter(({ rule }) => states.hasChanged(rule)),
      findings: [
        ...(isChanged ? old.leaveOutOf(file) : []),
        ...findingsByState(file.review, file.setup),
      ],
    });
    const files = [
      ...changed.map((file) => narrow(file, true)),
      ...this.unchanged.map((file) => narrow(file, false)),
    ];
    const { paths } = this.args;
    const others = await checkRemovedRules(files, {
      oldFiles,
      changedElsewhere,
      states,
      reader,
      paths,
      root: changes.root,
    });
    return [...files, ...others];
  }

  get summary(): string {
    return `${count(this.states.changeCount, "rule")} changed since ${this.changes.base.name}`;
  }
}
