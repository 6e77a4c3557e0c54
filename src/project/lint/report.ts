import { ruleFinder } from "../../lint/find-rule.js";
import { keyOf, locate, type Diagnostic, type Fix } from "../../text/diagnostic.js";
import { byStart } from "../../text/edits.js";
import type { FileError } from "../errors.js";
import type { Files } from "../files/files.js";
import type { LintedFile } from "./linted-file.js";
import type { LintResult } from "./request.js";

/** A finding with its file, line and column, as the reports and the review comments take it. */
export interface Entry extends Diagnostic {
  readonly path: string;
  /** This is the name of the alert or the recording rule in which the finding stands. */
  readonly ruleName?: string | undefined;
  /** This is undefined if the entry says that the file could not be linted. */
  readonly file?: LintedFile;
  readonly fix?: Fix | undefined;
}

export interface Report extends Pick<LintResult, "coverage" | "uncheckedRules" | "unread"> {
  readonly files: Files;
  /** These are the paths of all linted files in order, whether they have findings or not. */
  readonly paths: readonly string[];
  readonly entries: readonly Entry[];
  /** Each line names checks that were asked for and could not run, with the reason. */
  readonly notRun: readonly string[];
  /** This is true if an error, such as a file that cannot be read, ends the run with exit code 2. */
  readonly hasErrors: boolean;
}

export const FAILURE_CODE = "rulefmt/failed";

/** Lists a file's findings in source order. Naming their rules makes a cached file be parsed again. */
export function entriesOf(file: LintedFile, namesRules = true): Entry[] {
  if (file.findings.length === 0) return [];
  const { path, text } = file.source;
  const ruleAt = ruleFinder(namesRules ? file.review.rules : []);
  const distinct = new Map(file.findings.map((found) => [keyOf(found), found]));
  const inOrder = [...distinct.values()].sort((a, b) => byStart(a.at, b.at));
  return locate(text, inOrder).map((diagnostic, index) => {
    const found = inOrder[index];
    const ruleName = found && ruleAt(found.at)?.rule.name;
    return { path, ...diagnostic, ruleName, file, fix: found?.fix };
  });
}

/** Turns an error into fatal findings, so that a file which was not linted does not look clean. */
export function entriesOfFailure({ path, message, details }: FileError): Entry[] {
  const whole = { message, line: 1, column: 1, endLine: 1, endColumn: 1 };
  return (details?.diagnostics ?? [whole]).map((diagnostic) => {
    return { path, ...diagnostic, severity: "fatal", code: FAILURE_CODE };
  });
}
