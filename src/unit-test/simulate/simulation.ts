import type { Settings } from "../../evaluate/plan.js";
import { Storage } from "../../evaluate/storage.js";
import { TemplateLimitError } from "../../evaluate/template/limits.js";
import { LimitError } from "../../evaluate/limit-error.js";
import { QueryError } from "../../evaluate/values.js";
import { quote } from "../../text/words.js";
import { TestError, type Location } from "../remark.js";
import type { RunnableRule } from "../rules/model.js";
import type { InputSeries } from "../suite/input.js";
import { durationOf, type Test } from "../suite/model.js";
import { InputFeed } from "./input-feed.js";
import { RuleRun } from "./rule-run.js";
import { templateExpander } from "./templates.js";
import { Timeline } from "./timeline.js";

/** Simulates the Prometheus server of one test, with its storage, input series and rules. */
export class Simulation {
  readonly storage = new Storage();
  readonly timeline: Timeline;
  readonly feed: InputFeed;
  readonly runs: readonly RuleRun[];
  private readonly largestOffset: number;
  private dueRuns: readonly RuleRun[];
  private nextTick = 0;

  constructor(
    test: Test,
    readonly input: readonly InputSeries[],
    rules: readonly RunnableRule[],
    readonly settings: Settings,
  ) {
    const step = settings.defaultStep;
    const interval =
      test.interval || (settings.prometheus2Behaviour.has("noDefaultInterval") ? 0 : step);
    this.timeline = new Timeline(test.start, step, durationOf(test));
    this.feed = new InputFeed(input, interval, this.timeline, this.storage);
    const expand = templateExpander(test, this.storage, settings);
    const everyTick = { from: 0, to: this.timeline.lastTick };
    this.runs = rules.map((rule) => new RuleRun(rule, expand, this.storage, [everyTick]));
    this.dueRuns = this.runs;
    this.largestOffset = rules.reduce((largest, rule) => Math.max(largest, rule.queryOffset), 0);
  }

  /** Runs the scheduled evaluations through `lastTick`. Throws a `TestError` if a rule fails. */
  advanceTo(lastTick: number): void {
    for (;;) {
      this.dueRuns = this.dueRuns.filter(({ dueTicks }) => dueTicks.length > 0);
      let firstDue = Infinity;
      for (const { dueTicks } of this.dueRuns)
        firstDue = Math.min(firstDue, dueTicks.at(-1)?.from ?? Infinity);
      const tick = Math.max(this.nextTick, firstDue);
      if (tick > lastTick) break;
      this.runTick(tick, tick === lastTick);
      this.nextTick = tick + 1;
    }
    this.feed.storeUpTo(this.timeline.timeOf(lastTick));
  }

  private runTick(tick: number, isObserved: boolean): void {
    const time = this.timeline.timeOf(tick);
    this.feed.storeUpTo(time);
    this.storage.settledBefore = time - this.largestOffset;
    for (const run of this.dueRuns) {
      const range = run.dueTicks.at(-1);
      if (!range || tick < range.from) continue;
      // Alerts from before the skipped ticks are out of date.
      if (tick === range.from) run.alerts?.active.clear();
      if (tick === range.to) run.dueTicks.pop();
      try {
        run.evaluate(time, isObserved);
      } catch (error) {
        const { rule } = run;
        if (!(error instanceof QueryError)) throw asTestError(error, rule);
        const message = `the rule ${quote(rule.name)} fails at ${this.timeline.describe(time)}: ${error.message}`;
        throw new TestError("failure", error.at ? rule.locate(error.at) : rule, message);
      }
    }
  }
}

/** Turns an error about one of rulefmt's limits into a `TestError`. Other errors are returned as is. */
export function asTestError(error: unknown, location: Location): unknown {
  const isLimit = error instanceof LimitError || error instanceof TemplateLimitError;
  return isLimit ? new TestError("limit", location, error.message) : error;
}
