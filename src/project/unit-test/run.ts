import { mayHoldYamlRules } from "../../containers/recognise.js";
import { spanAt } from "../../text/diagnostic.js";
import { Coverage } from "../../unit-test/coverage.js";
import type { NamedText, Remark } from "../../unit-test/remark.js";
import { SuiteRun, type SuiteOptions } from "../../unit-test/run-suite.js";
import type { Outcome } from "../../unit-test/run-test.js";
import { looksLikeSuite, type Suite, type Test } from "../../unit-test/suite/model.js";
import { readSuite } from "../../unit-test/suite/read.js";
import type { RequestContext } from "../context.js";
import { asFileError } from "../errors.js";
import { FileFinder } from "../files/find.js";
import { STANDARD_INPUT_NAME } from "../snapshot.js";
import type { Listener, Selection } from "../sources.js";
import { RuleFiles, type NamedRules } from "./rule-files.js";

export interface TestOptions extends SuiteOptions {
  /** With this set, a suite is refused if the promtool of Prometheus 2 would refuse it. */
  readonly targetsPrometheus2: boolean;
  readonly runsTest: (name: string) => boolean;
  /** With this set, rule files that no suite names also count towards the coverage. */
  readonly measuresCoverage: boolean;
}

export interface TestRequest extends Selection {
  readonly options: TestOptions;
}

export interface TestListener extends Listener {
  /** This is called for a suite that promtool would not load, with the reasons in source order. */
  readonly onSuiteRefused: (path: string, errors: readonly Remark[]) => void;
  /** This is called before the first test of each suite. */
  readonly onSuite: (path: string, warnings: readonly Remark[]) => void;
  readonly onTest: (result: TestResult) => void;
}

export interface TestResult extends Outcome {
  readonly path: string;
  readonly test: Test;
  /** The first test of a suite has the index 0. */
  readonly index: number;
  /** This is true if an entry of the suite's `rule_files` matches no file. */
  readonly lacksRuleFiles: boolean;
  /** For a failing test, this note names a likely cause: Prometheus's version, or a missing file. */
  readonly conclusion: Remark | undefined;
}

/** Runs the suites one after the other, and returns which rules their tests have exercised. */
export async function testRules(
  { snapshot }: RequestContext,
  { paths, standardInput, options }: TestRequest,
  listener: TestListener,
): Promise<Coverage> {
  const { files, configs } = snapshot;
  const coverage = new Coverage();
  const ruleFiles = new RuleFiles(snapshot);
  const runFile = (file: NamedText): void => {
    const suite = readSuite(file);
    if (Array.isArray(suite)) refuse(file, suite, listener);
    else if (options.targetsPrometheus2 && suite.refusalsOfPrometheus2.length > 0)
      refuse(file, suite.refusalsOfPrometheus2, listener);
    else runSuite(suite, ruleFiles.namedBy(suite), options, coverage, listener);
  };

  if (standardInput) runFile(await standardInput.read(STANDARD_INPUT_NAME));
  const found = await new FileFinder(files, configs.excludes, listener.onError).find(paths);
  for (const [done, { path, isNamed }] of found.entries()) {
    listener.onProgress?.(done, found.length);
    try {
      const suite = isNamed ? files.read(path) : files.readIf(path, looksLikeSuite);
      if (suite) runFile(suite);
      else if (options.measuresCoverage && files.readIf(path, mayHoldYamlRules))
        coverage.addRules(ruleFiles.read(path));
    } catch (error) {
      listener.onError(asFileError(path, error));
    }
  }
  return coverage;
}

function refuse(
  file: NamedText,
  errors: readonly Omit<Remark, "file">[],
  listener: TestListener,
): void {
  const remarks = errors.map(({ at, message }) => ({ file, at, message }));
  remarks.sort((a, b) => a.at.start - b.at.start);
  listener.onSuiteRefused(file.path, remarks);
}

function runSuite(
  suite: Suite,
  { files, warnings, missing }: NamedRules,
  options: TestOptions,
  coverage: Coverage,
  listener: TestListener,
): void {
  const { file, tests } = suite;
  const run = new SuiteRun(suite, files, options);
  const chosen = [...tests.entries()].filter(([, { name }]) => options.runsTest(name));
  listener.onSuite(file.path, [
    ...warnings,
    ...run.warningsAbout(chosen.map(([, test]) => test)),
    ...(tests.length === 0 ? [{ file, at: spanAt(0), message: "this suite has no tests" }] : []),
  ]);
  for (const ruleFile of files) coverage.addRules(ruleFile);
  const lacksRuleFiles = missing.length > 0;
  for (const [index, test] of chosen) {
    const outcome = run.run(test);
    coverage.addTest(test, outcome, run.setup);
    const conclusion =
      outcome.problems.length > 0
        ? (run.explainByVersion(test, outcome) ?? explainByMissingFiles(suite, test, missing))
        : undefined;
    // With no rule loaded, the notes would blame `input_series` for the series that rules record.
    const problems =
      lacksRuleFiles && files.length === 0
        ? outcome.problems.map((problem) => ({ ...problem, notes: [] }))
        : outcome.problems;
    const { path } = file;
    listener.onTest({ ...outcome, problems, path, test, index, lacksRuleFiles, conclusion });
  }
}

function explainByMissingFiles(
  { file }: Suite,
  { at }: Test,
  missing: readonly string[],
): Remark | undefined {
  if (missing.length === 0) return undefined;
  return { file, at, message: `this test ran without its rule files: ${missing.join("; ")}` };
}
