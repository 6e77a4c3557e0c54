import { ALERTS, ALERTS_FOR_STATE } from "../../analysis/metric-index.js";
import { ALERT_NAME } from "../../analysis/metric-reads.js";
import { Labels, perSeries } from "../../evaluate/labels.js";
import { QueryError, type Sample, type Vector } from "../../evaluate/values.js";
import { METRIC_NAME } from "../../languages/promql/literals.js";
import { callsQuery, isStable, type RuleText, type RunnableRule } from "../rules/model.js";
import type { Expand } from "./templates.js";

export interface Alert {
  readonly labels: Labels;
  readonly activeSince: number;
  isFiring: boolean;
  /** `sample` is the query's latest result for this alert, and `seenAt` is the time of that result. */
  sample: Sample;
  seenAt: number;
  /** This is the time when the query stopped returning the alert, which `keep_firing_for` keeps. */
  goneSince?: number;
  /** The annotations are undefined until their templates are first expanded. */
  annotations?: ReadonlyMap<string, string>;
}

/** Holds the pending and firing alerts of one alerting rule. */
export class AlertState {
  readonly active = new Map<string, Alert>();
  readonly labelsFor: (sample: Sample, time: number) => Labels;

  constructor(
    readonly rule: RunnableRule,
    private readonly expandText: Expand,
  ) {
    const expandAll = (sample: Sample, time: number): Labels =>
      sample.labels.with([
        [METRIC_NAME, ""],
        ...this.expand(rule.labels, sample, time),
        [ALERT_NAME, rule.name],
      ]);
    const ofSeries = perSeries((labels) => expandAll({ labels, value: NaN }, NaN));
    this.labelsFor = rule.labels.every(isStable) ? ({ labels }) => ofSeries(labels) : expandAll;
  }

  /**
   * Returns the labels of an alert's `ALERTS` series (pending, firing) and `ALERTS_FOR_STATE`
   * (since). A label that expands to "" gets its template's source there.
   */
  readonly seriesOf = perSeries((ofAlert) => {
    const sources = this.rule.labels.map(({ name, source }) => [name, source] as const);
    const labels = Labels.of([...sources, ...ofAlert.pairs]);
    const inState = (state: string): Labels =>
      labels.with([
        [METRIC_NAME, ALERTS],
        ["alertstate", state],
      ]);
    return {
      pending: inState("pending"),
      firing: inState("firing"),
      since: labels.with([[METRIC_NAME, ALERTS_FOR_STATE]]),
    };
  });

  /** Updates the alerts from a query result, and returns the `ALERTS` and `ALERTS_FOR_STATE` samples. */
  update(result: Vector, time: number, isObserved: boolean): Vector {
    const { rule } = this;
    // Annotations are expanded lazily, except those that call `query`, whose result can change
    // later.
    const expandsNow = (isObserved || rule.keepFiringFor > 0) && rule.annotations.some(callsQuery);
    for (const sample of result) {
      const alert = this.activate(sample, time);
      if (expandsNow) this.annotationsOf(alert);
    }
    const samples: Sample[] = [];
    for (const [key, alert] of this.active) {
      if (alert.seenAt < time && !this.keepsFiring(alert, time)) {
        this.active.delete(key);
        continue;
      }
      alert.isFiring = time - alert.activeSince >= rule.for;
      const { pending, firing, since } = this.seriesOf(alert.labels);
      samples.push(
        { labels: alert.isFiring ? firing : pending, value: 1 },
        { labels: since, value: Math.floor(alert.activeSince / 1000) },
      );
    }
    return samples;
  }

  annotationsOf(alert: Alert): ReadonlyMap<string, string> {
    alert.annotations ??= new Map(this.expand(this.rule.annotations, alert.sample, alert.seenAt));
    return alert.annotations;
  }

  private activate(sample: Sample, time: number): Alert {
    const labels = this.labelsFor(sample, time);
    const known = this.active.get(labels.key);
    if (known?.seenAt === time)
      throw new QueryError(
        `vector contains metrics with the same labelset after applying alert labels: ${labels.toString()}`,
      );
    const { activeSince = time, isFiring = false } = known ?? {};
    const alert = { labels, sample, activeSince, isFiring, seenAt: time };
    this.active.set(labels.key, alert);
    return alert;
  }

  private keepsFiring(alert: Alert, time: number): boolean {
    alert.goneSince ??= time;
    return alert.isFiring && time - alert.goneSince < this.rule.keepFiringFor;
  }

  private expand(texts: readonly RuleText[], sample: Sample, time: number): [string, string][] {
    return texts.map((text) => [text.name, this.expandText(text, this.rule.name, sample, time)]);
  }
}
