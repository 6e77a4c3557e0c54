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
import { FileFinder, type FoundFile } from "../files/find.js";
import { STANDARD_INPUT_NAME, type Snapshot } from "../snapshot.js";
import type { Listener, Selection } from "../sources.js";
import { RuleFiles } from "./rule-files.js";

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
  /** For a failing test, this note says if it would pass on the other major version of Prometheus. */
  readonly versionNote: Remark | undefined;
}

/** Runs the suites one after the other, and returns which rules their tests have exercised. */
export async function testRules(
  { snapshot }: RequestContext,
  { paths, standardInput, options }: TestRequest,
  listener: TestListener,
): Promise<Coverage> {
  const runner = new TestRunner(snapshot, options, listener);
  if (standardInput) runner.runFile(await standardInput.read(STANDARD_INPUT_NAME));
  const { files, configs } = snapshot;
  const found = await new FileFinder(files, configs.excludes, listener.onError).find(paths);
  for (const [done, file] of found.entries()) {
    listener.onProgress?.(done, found.length);
    try {
      runner.visit(file);
    } catch (error) {
      listener.onError(asFileError(file.path, error));
    }
  }
  return runner.coverage;
}

class TestRunner {
  readonly coverage = new Coverage();
  private readonly ruleFiles: RuleFiles;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly options: TestOptions,
    private readonly listener: TestListener,
  ) {
    this.ruleFiles = new RuleFiles(snapshot);
  }

  visit({ path, isNamed }: FoundFile): void {
    const { files } = this.snapshot;
    const suite = isNamed ? files.read(path) : files.readIf(path, looksLikeSuite);
    if (suite) this.runFile(suite);
    else if (this.options.measuresCoverage && files.readIf(path, mayHoldYamlRules))
      this.coverage.addRules(this.ruleFiles.read(path));
  }

  runFile(file: NamedText): void {
    const refuse = (errors: readonly Omit<Remark, "file">[]): void => {
      const remarks = errors.map(({ at, message }) => ({ file, at, message }));
      this.listener.onSuiteRefused(
        file.path,
        remarks.sort((a, b) => a.at.start - b.at.start),
      );
    };
    const suite = readSuite(file);
    if (Array.isArray(suite)) refuse(suite);
    else if (this.options.targetsPrometheus2 && suite.refusalsOfPrometheus2.length > 0)
      refuse(suite.refusalsOfPrometheus2);
    else this.runSuite(suite);
  }

  private runSuite(suite: Suite): void {
    const { file, tests } = suite;
    const { files, warnings } = this.ruleFiles.namedBy(suite);
    const run = new SuiteRun(suite, files, this.options);
    const chosen = [...tests.entries()].filter(([, { name }]) => this.options.runsTest(name));
    this.listener.onSuite(file.path, [
      ...warnings,
      ...run.warningsAbout(chosen.map(([, test]) => test)),
      ...(tests.length === 0 ? [{ file, at: spanAt(0), message: "this suite has no tests" }] : []),
    ]);
    for (const ruleFile of files) this.coverage.addRules(ruleFile);
    for (const [index, test] of chosen) {
      const outcome = run.run(test);
      this.coverage.addTest(test, outcome, run.setup);
      const versionNote =
        outcome.problems.length > 0 ? run.explainByVersion(test, outcome) : undefined;
      this.listener.onTest({ ...outcome, path: file.path, test, index, versionNote });
    }
  }
}
