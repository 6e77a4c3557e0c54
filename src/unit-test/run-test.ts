import type { Settings } from "../evaluate/plan.js";
import { prepareQuery, type PreparedQuery } from "../evaluate/query.js";
import type { Storage } from "../evaluate/storage.js";
import { limitingLongTexts } from "../evaluate/text-limits.js";
import { checkAlerts } from "./compare/alerts.js";
import { checkSamples } from "./compare/samples.js";
import { problem, TestError, type Location, type Problem, type Remark } from "./remark.js";
import type { RunnableRule } from "./rules/model.js";
import type { RunnableIndex } from "./rules/rule-index.js";
import { planTicks } from "./schedule/plan-ticks.js";
import { asTestError, Simulation } from "./simulate/simulation.js";
import { readInput, within } from "./suite/input.js";
import type { QueryCase, Suite, Test } from "./suite/model.js";

const MAX_EVALUATIONS = 20_000_000;
const NO_ALERT_NAME = 'this case names no alert; add "alertname"';

/** A setup holds the rules of a suite, as one version of Prometheus loads them. */
export interface Setup {
  readonly suite: Suite;
  readonly settings: Settings;
  /** The rules are in the order in which they are evaluated. */
  readonly rules: readonly RunnableRule[];
  readonly index: RunnableIndex;
  /** These problems stop the rule files from loading, and fail every test of the suite. */
  readonly problems: readonly Problem[];
}

export interface TestOptions {
  readonly showsDiff: boolean;
  /** When this is true, no evaluation is skipped, so the storage gets every series that promtool's gets. */
  readonly keepsAllSeries: boolean;
}

export interface Outcome {
  /** This list is empty if the test passes. */
  readonly problems: Problem[];
  readonly warnings: Remark[];
  /** These are the compiled queries of the test's `promql_expr_test` cases. */
  readonly queries: PreparedQuery[];
  storage?: Storage;
}

export function runTest(test: Test, setup: Setup, options: TestOptions): Outcome {
  const outcome: Outcome = { problems: [...setup.problems], warnings: [], queries: [] };
  if (outcome.problems.length > 0) return outcome;
  collect(outcome, { file: setup.suite.file, at: test.at }, () => {
    limitingLongTexts(() => {
      simulate(test, setup, options, outcome);
    });
    return [];
  });
  return outcome;
}

/** Adds the problems that `check` returns to the outcome, or the problem of a `TestError` it throws. */
function collect(outcome: Outcome, location: Location, check: () => Problem[]): void {
  try {
    for (const each of check()) outcome.problems.push(each);
  } catch (caught) {
    const error = asTestError(caught, location);
    if (!(error instanceof TestError)) throw error;
    outcome.problems.push(error.problem);
  }
}

function simulate(test: Test, setup: Setup, options: TestOptions, outcome: Outcome): void {
  const { suite, settings, rules, index } = setup;
  const { file, isFuzzy } = suite;
  const [input, warnings] = readInput(test, file, settings);
  for (const warning of warnings) outcome.warnings.push(warning);
  const nameless = test.alertCases.find(({ name }) => name.value === "");
  if (nameless) throw new TestError("invalid", { file, at: nameless.name }, NO_ALERT_NAME);

  const queries = new Map<QueryCase, PreparedQuery>();
  for (const queryCase of test.queryCases) {
    const query = prepareQuery(queryCase.expr.value, settings);
    if ("plan" in query) queries.set(queryCase, query);
    else {
      const location = { file, at: within(queryCase.expr, query.at) };
      const kind = query.code === "limit" ? "limit" : "failure";
      outcome.problems.push(problem(kind, location, query.message));
    }
  }
  for (const query of queries.values()) outcome.queries.push(query);

  const simulation = new Simulation(test, input, rules, settings);
  const { timeline } = simulation;
  if (!options.keepsAllSeries) planTicks(simulation, index, test.alertCases, queries);
  if (evaluationsIn(simulation) > MAX_EVALUATIONS) {
    const message =
      'the test needs more than the limit of 20 million evaluations of rules; raise "evaluation_interval"';
    throw new TestError("limit", { file, at: test.at }, message);
  }
  if (options.keepsAllSeries) outcome.storage = simulation.storage;

  const context = { file, simulation, index, isFuzzy, showsDiff: options.showsDiff };
  for (const alertCase of test.alertCases.toSorted((a, b) => a.time - b.time)) {
    simulation.advanceTo(timeline.tickAt(timeline.start + alertCase.time));
    collect(outcome, { file, at: alertCase.name }, () => checkAlerts(alertCase, context));
  }
  // As in promtool, `promql_expr_test` queries run only after all rule evaluations.
  simulation.advanceTo(timeline.lastTick);
  for (const [queryCase, query] of queries)
    collect(outcome, { file, at: queryCase.expr }, () => checkSamples(queryCase, query, context));
}

const evaluationsIn = ({ runs }: Simulation): number =>
  runs.flatMap(({ dueTicks }) => dueTicks).reduce((sum, { from, to }) => sum + to - from + 1, 0);
