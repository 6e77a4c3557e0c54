import { findRepeated, perSeries, type Labels, type Relabel } from "../../evaluate/labels.js";
import { evaluateQuery } from "../../evaluate/query.js";
import type { Storage } from "../../evaluate/storage.js";
import { QueryError, type Vector } from "../../evaluate/values.js";
import { METRIC_NAME } from "../../languages/promql/literals.js";
import { count } from "../../text/words.js";
import type { RunnableRule } from "../rules/model.js";
import { AlertState } from "./alerts.js";
import type { Expand } from "./templates.js";
import type { TickRange } from "./timeline.js";

/** Evaluates one rule during one test, and keeps the rule's state between evaluations. */
export class RuleRun {
  /** This is the state of the rule's alerts, or undefined for a recording rule. */
  readonly alerts: AlertState | undefined;
  /** Maps the labels of a query result to the labels under which the recording rule stores it. */
  readonly recordedAs: Relabel;
  private written: Vector = [];

  constructor(
    readonly rule: RunnableRule,
    expand: Expand,
    private readonly storage: Storage,
    /** The rule is still to be evaluated at these ticks. The next range is last, so it can be popped. */
    public dueTicks: TickRange[],
  ) {
    this.alerts = rule.kind === "alert" ? new AlertState(rule, expand) : undefined;
    const own = rule.labels.map(({ name, source }) => [name, source] as const);
    this.recordedAs = perSeries((labels) => labels.with([[METRIC_NAME, rule.name], ...own]));
  }

  /** Evaluates the rule and stores its samples. Throws a `QueryError` where Prometheus fails the rule. */
  evaluate(time: number, isObserved: boolean): void {
    const { query, queryOffset, limit } = this.rule;
    const result = evaluateQuery(query, this.storage, time - queryOffset);
    const samples = this.alerts
      ? this.alerts.update(result, time, isObserved)
      : this.record(result);
    const amount = this.alerts ? this.alerts.active.size : samples.length;
    if (limit > 0 && amount > limit)
      throw new QueryError(
        `exceeded the group's limit of ${limit} with ${count(amount, "result")}`,
      );
    this.store(samples, time - queryOffset);
  }

  private record(result: Vector): Vector {
    const samples = result.map(({ labels, value }) => ({ labels: this.recordedAs(labels), value }));
    const repeated = findRepeated(samples);
    if (!repeated) return samples;
    throw new QueryError(
      `vector contains metrics with the same labelset after applying rule labels: ${repeated.toString()}`,
    );
  }

  private store(samples: Vector, time: number): void {
    const isTooOld = this.storage.isTooOld(time);
    for (const { labels, value } of samples) {
      const refusal = isTooOld
        ? "its time is out of bounds"
        : this.storage.append(labels, time, value);
      if (refusal) throw new QueryError(`cannot store ${labels.toString()}: ${refusal}`);
    }
    // Another rule may have written the series by now, so a refused staleness marker is no error.
    for (const labels of this.missingFrom(samples)) this.storage.append(labels, time, "stale");
    this.written = samples;
  }

  private missingFrom(samples: Vector): Labels[] {
    if (this.written.every(({ labels }, index) => labels.key === samples[index]?.labels.key))
      return [];
    const present = new Set(samples.map(({ labels }) => labels.key));
    return this.written.map(({ labels }) => labels).filter(({ key }) => !present.has(key));
  }
}
