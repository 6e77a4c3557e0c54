import { FileError } from "../../io/file-error.js";
import { count, quote } from "../../text/words.js";
import { Coverage } from "../../unit-test/coverage.js";
import type { NamedText } from "../../unit-test/remark.js";
import { SuiteRun } from "../../unit-test/run-suite.js";
import type { Suite, Test } from "../../unit-test/suite/model.js";
import { readSuite } from "../../unit-test/suite/read.js";
import { spanAt } from "../../text/diagnostic.js";
import { RuleFiles } from "./rule-files.js";
import type { CaseReport, SuiteReport } from "../../reports/junit.js";
import type { Options } from "../../cli/test-rules/options.js";
import type { Printer } from "../../cli/test-rules/printer.js";

/** Runs suites one after the other, prints what fails, and keeps the score. */
export class TestRun {
  readonly reports: SuiteReport[] = [];
  readonly ruleFiles = new RuleFiles();
  readonly coverage = new Coverage();
  passed = 0;
  failed = 0;
  /** Whether a part of some test could not be read, or passed one of our limits. */
  isIncomplete = false;
  private unreadableSuites = 0;

  constructor(
    private readonly options: Options,
    private readonly printer: Printer,
  ) {}

  runFile(file: NamedText): void {
    const startedAt = new Date();
    const suite = readSuite(file);
    const refusals = Array.isArray(suite)
      ? suite
      : this.options.isOlder
        ? suite.refusalsOfPrometheus2
        : [];
    if (Array.isArray(suite) || refusals.length > 0) {
      const errors = refusals
        .map(({ at, message }) => ({ file, at, message }))
        .sort((a, b) => a.at.start - b.at.start);
      this.printer.remarks("error", errors);
      const text = errors
        .map((error) => `${this.printer.placeOf(error)}: ${error.message}`)
        .join("\n");
      this.addUnreadable(new FileError(file.path, text));
    } else {
      this.reports.push({ path: file.path, startedAt, cases: this.runSuite(suite) });
    }
  }

  addUnreadable({ path, message }: FileError): void {
    this.isIncomplete = true;
    this.unreadableSuites++;
    this.reports.push({
      path,
      startedAt: new Date(),
      cases: [{ name: "unknown", failures: [], error: message }],
    });
  }

  get summary(): string {
    const failed = this.failed > 0 ? `, ${this.failed} failed` : "";
    const unreadable =
      this.unreadableSuites > 0
        ? `; ${count(this.unreadableSuites, "suite")} could not be read`
        : "";
    return `${count(this.passed, "test")} passed${failed} in ${count(this.reports.length - this.unreadableSuites, "suite")}${unreadable}`;
  }

  private runSuite(suite: Suite): CaseReport[] {
    const { files, warnings } = this.ruleFiles.namedBy(suite);
    const run = new SuiteRun(suite, files, this.options);
    const chosen = [...suite.tests.entries()].filter(([, { name }]) => this.options.runsTest(name));
    this.printer.remarks("warning", [
      ...warnings,
      ...run.warningsAbout(chosen.map(([, test]) => test)),
    ]);
    if (suite.tests.length === 0)
      this.printer.remarks("warning", [
        { file: suite.file, at: spanAt(0), message: "this suite has no tests" },
      ]);
    for (const file of files) this.coverage.addRules(file);
    return chosen.map(([index, test]) => this.runTest(test, index, run));
  }

  private runTest(test: Test, index: number, run: SuiteRun): CaseReport {
    const { path } = run.setup.suite.file;
    const name = test.name || `unnamed#${index}`;
    const title = test.name ? quote(test.name) : `test ${index + 1}`;
    const outcome = run.run(test);
    const { problems, warnings, storage } = outcome;
    this.coverage.addTest(test, outcome, run.setup);
    this.printer.remarks("warning", warnings);
    if (storage) this.printer.dump(`test ${name} in ${path}`, storage);
    if (problems.length === 0) {
      this.passed++;
      return { name, failures: [] };
    }
    this.failed++;
    this.isIncomplete ||= problems.some(({ kind }) => kind !== "failure");
    const text = this.printer.failure(path, title, problems, run.explainByVersion(test, outcome));
    const hasVerdict = problems.some(({ kind }) => kind !== "limit");
    return hasVerdict ? { name, failures: [text] } : { name, failures: [], error: text };
  }
}
