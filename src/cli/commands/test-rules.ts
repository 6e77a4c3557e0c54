import { readStandardInput } from "../../io/standard-input.js";
import { FileError } from "../../project/errors.js";
import { renderJunit } from "../../reports/junit.js";
import type { Run } from "../flags/flag.js";
import type { TestRulesArguments } from "../flags/test-rules.js";
import { Reporter } from "../reporter.js";
import { EXIT } from "../terminal.js";
import { readOptions } from "../test-rules/options.js";
import { Printer } from "../test-rules/printer.js";
import { Scoreboard } from "../test-rules/scoreboard.js";

export const run: Run<TestRulesArguments> = async (args, terminal, project) => {
  const reporter = new Reporter(terminal, true);
  const printer = new Printer(terminal);
  const score = new Scoreboard(printer, reporter, terminal.progress);
  const options = readOptions(args, reporter.warning);
  const given = args.paths.length > 0 ? args.paths : ["."];
  const paths = given.filter((path) => path !== "-");
  const standardInput = given.includes("-") ? { read: readStandardInput } : undefined;

  const coverage = await project.testRules({ paths, standardInput, options }, score);
  if (score.reports.length === 0) {
    const message = 'found no suite; a suite is a YAML file with "rule_files" and "tests"';
    throw new FileError(given.join(", "), message);
  }
  if (args.run.length > 0 && score.passed + score.failed === 0)
    reporter.warning("--run matches the name of no test");

  const { coverageThreshold } = options;
  const isCovered =
    coverageThreshold === undefined || printer.coverage(coverage, coverageThreshold);
  terminal.message(score.summary);
  if (args.junit !== undefined)
    (await import("../../io/write.js")).writeReport(args.junit, renderJunit(score.reports));
  if (score.isIncomplete) return EXIT.failed;
  return score.failed > 0 || !isCovered ? EXIT.found : EXIT.done;
};
