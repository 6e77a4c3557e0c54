import { asFileError, FileError } from "../../io/file-error.js";
import { readSource, readSourceIf, readStandardInput } from "../../io/read.js";
import { mayHoldYamlRules } from "../../containers/recognise.js";
import { count, quote } from "../../text/words.js";
import type { Coverage } from "../../unit-test/coverage.js";
import { looksLikeSuite } from "../../unit-test/suite/model.js";
import { Configs } from "../../project/config/config.js";
import { findFiles, type FoundFile } from "../../project/files/find.js";
import type { TestRulesArguments } from "../flags/test-rules.js";
import { Reporter } from "../reporter.js";
import { STANDARD_INPUT_NAME } from "../../project/sources.js";
import { EXIT, printable, type Terminal } from "../terminal.js";
import { renderJunit } from "../../reports/junit.js";
import { readOptions } from "../test-rules/options.js";
import { Printer } from "../test-rules/printer.js";
import { TestRun } from "../../project/unit-test/run.js";

export async function run(args: TestRulesArguments, terminal: Terminal): Promise<number> {
  const printer = new Printer(terminal);
  const reporter = new Reporter(terminal, true);
  const options = readOptions(args, (message) => {
    printer.warnOfRun(message);
  });
  const { coverageThreshold } = options;
  const tests = new TestRun(options, printer);
  const fail = (error: FileError): void => {
    reporter.fileError(error);
    tests.addUnreadable(error);
  };

  const handle = ({ path, isNamed }: FoundFile): void => {
    const suite = isNamed ? readSource(path) : readSourceIf(path, looksLikeSuite);
    if (suite) tests.runFile(suite);
    // A rule file for which nobody has written a suite lowers the coverage too.
    else if (coverageThreshold !== undefined && readSourceIf(path, mayHoldYamlRules))
      tests.coverage.addRules(tests.ruleFiles.read(path));
  };

  const paths = args.paths.length > 0 ? args.paths : ["."];
  if (paths.includes("-")) tests.runFile(await readStandardInput(STANDARD_INPUT_NAME));
  const files = await findFiles(
    paths.filter((path) => path !== "-"),
    new Configs(),
    fail,
  );
  for (const [done, file] of files.entries()) {
    terminal.progress(done, files.length);
    try {
      handle(file);
    } catch (error) {
      fail(asFileError(file.path, error));
    }
  }
  if (tests.reports.length === 0)
    throw new FileError(
      paths.join(", "),
      'found no suite; a suite is a YAML file with "rule_files" and "tests"',
    );
  if (args.run.length > 0 && tests.passed + tests.failed === 0)
    printer.warnOfRun("--run matches the name of no test");

  const isCovered =
    coverageThreshold === undefined ||
    printCoverage(tests.coverage, coverageThreshold, printer, terminal);
  terminal.message(tests.summary);
  if (args.junit !== undefined)
    (await import("../../io/write.js")).writeReport(args.junit, renderJunit(tests.reports));
  if (tests.isIncomplete) return EXIT.failed;
  return tests.failed > 0 || !isCovered ? EXIT.found : EXIT.done;
}

/** Returns whether the threshold is met. */
function printCoverage(
  { total, missed }: Coverage,
  threshold: number,
  printer: Printer,
  terminal: Terminal,
): boolean {
  for (const rule of missed) {
    const what = rule.isAlert ? "the alert" : "the recording rule";
    terminal.result(
      `${printable(`${printer.placeOf(rule)}: no test exercises ${what} ${quote(rule.name)}`)}\n`,
    );
  }
  const exercised = total - missed.length;
  const percentage = total === 0 ? 0 : (100 * exercised) / total;
  const shortfall = percentage < threshold ? `, below the threshold of ${threshold}%` : "";
  // Rounding down keeps a figure that falls short from looking like one that does not.
  terminal.result(
    `coverage: ${exercised} of ${count(total, "rule")} (${Math.floor(percentage * 10) / 10}%)${shortfall}\n`,
  );
  return percentage >= threshold;
}
