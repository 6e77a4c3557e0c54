import type { FileError } from "../../project/errors.js";
import type { TestListener, TestResult } from "../../project/unit-test/run.js";
import type { CaseReport, SuiteReport } from "../../reports/junit.js";
import { count, quote } from "../../text/words.js";
import type { Remark } from "../../unit-test/remark.js";
import type { Reporter } from "../reporter.js";
import type { Printer } from "./printer.js";

/** Prints each result as it comes in, and keeps the counts for the summary and the JUnit report. */
export class Scoreboard implements TestListener {
  readonly reports: SuiteReport[] = [];
  passed = 0;
  failed = 0;
  /** This is true if a suite or a part of a test could not be read, or went beyond a limit. */
  isIncomplete = false;
  private unreadableSuites = 0;
  private testsWithoutRuleFiles = 0;
  private casesOfSuite: CaseReport[] = [];

  constructor(
    private readonly printer: Printer,
    private readonly reporter: Reporter,
    readonly onProgress: TestListener["onProgress"],
  ) {}

  readonly onError = (error: FileError): void => {
    this.reporter.fileError(error);
    this.addUnreadable(error.path, error.message);
  };

  onSuiteRefused(path: string, errors: readonly Remark[]): void {
    this.printer.remarks("error", errors);
    const lines = errors.map((error) => `${this.printer.placeOf(error)}: ${error.message}`);
    this.addUnreadable(path, lines.join("\n"));
  }

  onSuite(path: string, warnings: readonly Remark[]): void {
    this.printer.remarks("warning", warnings);
    this.casesOfSuite = [];
    this.reports.push({ path, startedAt: new Date(), cases: this.casesOfSuite });
  }

  onTest(result: TestResult): void {
    const { path, test, index, problems, warnings, storage, conclusion } = result;
    if (result.lacksRuleFiles) this.testsWithoutRuleFiles++;
    const name = test.name || `unnamed#${index}`;
    this.printer.remarks("warning", warnings);
    if (storage) this.printer.dump(`test ${name} in ${path}`, storage);
    if (problems.length === 0) {
      this.passed++;
      this.casesOfSuite.push({ name });
      return;
    }
    this.failed++;
    this.isIncomplete ||= problems.some(({ kind }) => kind !== "failure");
    const title = test.name ? quote(test.name) : `test ${index + 1}`;
    const text = this.printer.failure(path, title, problems, conclusion);
    const hasVerdict = problems.some(({ kind }) => kind !== "limit");
    this.casesOfSuite.push(hasVerdict ? { name, failure: text } : { name, error: text });
  }

  get summary(): string {
    const { unreadableSuites, testsWithoutRuleFiles } = this;
    const failed = this.failed > 0 ? `, ${this.failed} failed` : "";
    const suites = count(this.reports.length - unreadableSuites, "suite");
    const unreadable =
      unreadableSuites > 0 ? `; ${count(unreadableSuites, "suite")} could not be read` : "";
    const theirs = testsWithoutRuleFiles === 1 ? "its" : "their";
    const withoutRules =
      testsWithoutRuleFiles > 0
        ? `; ${count(testsWithoutRuleFiles, "test")} ran without ${theirs} rule files`
        : "";
    return `${count(this.passed, "test")} passed${failed} in ${suites}${withoutRules}${unreadable}`;
  }

  private addUnreadable(path: string, error: string): void {
    this.isIncomplete = true;
    this.unreadableSuites++;
    this.reports.push({ path, startedAt: new Date(), cases: [{ name: "unknown", error }] });
  }
}
