import {
  PROMETHEUS_2_BEHAVIOURS,
  PROMETHEUS_2,
  type Engine,
  type Prometheus2Behaviour,
} from "../evaluate/versions.js";
import type { YamlScalar } from "../languages/yaml/tree.js";
import { listOf, quote, suggest } from "../text/words.js";
import type { Remark } from "./remark.js";
import type { FoundRules } from "./rules/find.js";
import { loadRules, type LoadedRules, type LoadOptions } from "./rules/load.js";
import type { RunnableGroup } from "./rules/model.js";
import { RunnableIndex } from "./rules/rule-index.js";
import { runTest, type Outcome, type Setup, type TestOptions } from "./run-test.js";
import type { Suite, Test } from "./suite/model.js";

export interface SuiteOptions extends TestOptions {
  readonly engine: Engine;
  readonly ignoresUnknownFields: boolean;
}

/** Caches compiled rule files by their options, because several suites can name the same file. */
const loaded = new WeakMap<FoundRules, Map<string, LoadedRules>>();

function loadOnce(file: FoundRules, options: LoadOptions): LoadedRules {
  const key = JSON.stringify(options, (_, value: unknown) =>
    value instanceof Set ? Array.from(value) : value,
  );
  const known = loaded.get(file) ?? new Map<string, LoadedRules>();
  const rules = known.get(key) ?? loadRules(file, options);
  loaded.set(file, known.set(key, rules));
  return rules;
}

/** Runs the tests of one suite against its rule files. */
export class SuiteRun {
  readonly setup: Setup;

  constructor(
    private readonly suite: Suite,
    private readonly ruleFiles: readonly FoundRules[],
    private readonly options: SuiteOptions,
  ) {
    this.setup = this.setUp(options.engine);
  }

  run(test: Test): Outcome {
    return runTest(test, this.setup, this.options);
  }

  /** Warns of alert and group names that match no rule or group. promtool ignores them silently. */
  warningsAbout(tests: readonly Test[]): Remark[] {
    const { rules, index, problems } = this.setup;
    if (problems.length > 0) return [];
    const { file, groupOrder } = this.suite;
    const unknown = (what: string, names: readonly YamlScalar[], known: Set<string>): Remark[] =>
      [...new Map(names.toReversed().map((name) => [name.value, name])).values()]
        .filter(({ value }) => value !== "" && !known.has(value))
        .map((at) => {
          const advice = known.size > 0 ? `; ${suggest(at.value, [...known])}` : "";
          return { file, at, message: `no ${what} is named ${quote(at.value)}${advice}` };
        });
    const groups = new Set(rules.map(({ groupName }) => groupName));
    const alerts = new Set(index.alertNames);
    const tested = tests.flatMap(({ alertCases }) => alertCases.map(({ name }) => name));
    const warnings = [...unknown("group", groupOrder, groups), ...unknown("alert", tested, alerts)];
    return warnings.sort((a, b) => a.at.start - b.at.start);
  }

  /** Returns a note if a failed test would pass on Prometheus 2, naming the behaviours that matter. */
  explainByVersion(test: Test, { problems }: Outcome): Remark | undefined {
    const { engine } = this.options;
    const canPass =
      this.suite.refusalsOfPrometheus2.length === 0 &&
      problems.every(({ kind }) => kind !== "limit");
    const passesWith = (behaviours: readonly Prometheus2Behaviour[]): boolean => {
      const setup = this.setUp({ features: new Set(), prometheus2Behaviour: new Set(behaviours) });
      const outcome = runTest(test, setup, { showsDiff: false, keepsAllSeries: false });
      return outcome.problems.length === 0;
    };
    if (engine.prometheus2Behaviour.size > 0 || !canPass || !passesWith(PROMETHEUS_2))
      return undefined;

    const single = PROMETHEUS_2.find((behaviour) => passesWith([behaviour]));
    const causes = single
      ? [single]
      : PROMETHEUS_2.reduce((needed, behaviour) => {
          const others = needed.filter((each) => each !== behaviour);
          return passesWith(others) ? others : needed;
        }, PROMETHEUS_2);
    const descriptions = causes.map((behaviour) => PROMETHEUS_2_BEHAVIOURS[behaviour]);
    const why = causes.length > 0 ? `: ${listOf(descriptions, "and")}` : "";
    const message = `this test passes with --target 2${why}`;
    return { file: this.suite.file, at: test.at, message };
  }

  private setUp(engine: Engine): Setup {
    const { suite } = this;
    const settings = { ...engine, defaultStep: suite.evaluationInterval };
    const { ignoresUnknownFields } = this.options;
    const options = { ...settings, ignoresUnknownFields };
    const files = this.ruleFiles.map((file) => loadOnce(file, options));
    const order = suite.groupOrder.map(({ value }) => value);
    // A group missing from `group_eval_order` ranks with the first. promtool orders such ties at
    // random.
    const rankOf = ({ name }: RunnableGroup): number => Math.max(0, order.indexOf(name));
    const groups = files.flatMap((file) => file.groups).sort((a, b) => rankOf(a) - rankOf(b));
    const rules = groups.flatMap((group) => group.rules);
    const problems = files.flatMap((file) => file.problems);
    return { suite, settings, rules, index: new RunnableIndex(rules), problems };
  }
}
