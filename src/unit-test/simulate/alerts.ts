import { ALERTS, ALERTS_FOR_STATE } from "../../analysis/metric-index.js";
import { ALERT_NAME } from "../../analysis/metric-reads.js";
import { Labels, perSeries } from "../../evaluate/labels.js";
import { QueryError, type Sample, type Vector } from "../../evaluate/values.js";
import { METRIC_NAME } from "../../languages/promql/literals.js";
import { asksStorage, isSteady, type RuleText, type RunnableRule } from "../rules/model.js";
import type { Templates } from "./templates.js";

export interface Alert {
  readonly labels: Labels;
  readonly activeSince: number;
  isFiring: boolean;
  /** The latest result of the query for this alert, and when that was. */
  sample: Sample;
  seenAt: number;
  /** Set while only `keep_firing_for` keeps it. */
  goneSince?: number;
  /** Set once they are expanded. */
  annotations?: ReadonlyMap<string, string>;
}

/** The labels of the series that Prometheus writes about an alert. */
export interface StateSeries {
  readonly pending: Labels;
  readonly firing: Labels;
  readonly since: Labels;
}

/** The pending and firing alerts of one rule. */
export class AlertState {
  readonly active = new Map<string, Alert>();
  readonly labelsFor: (sample: Sample, time: number) => Labels;

  constructor(
    readonly rule: RunnableRule,
    private readonly templates: Templates,
  ) {
    const expandAll = (sample: Sample, time: number): Labels =>
      sample.labels.with([
        [METRIC_NAME, ""],
        ...this.expand(rule.labels, sample, time),
        [ALERT_NAME, rule.name],
      ]);
    const ofSeries = perSeries((labels) => expandAll({ labels, value: NaN }, NaN));
    this.labelsFor = rule.labels.every(isSteady) ? ({ labels }) => ofSeries(labels) : expandAll;
  }

  /** A label whose template gives nothing is not on the alert, but these series get its source. */
  readonly seriesOf = perSeries((ofAlert): StateSeries => {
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

  /** Takes the query's result at a tick, and returns the samples to store about the alerts. */
  update(result: Vector, time: number, isObserved: boolean): Vector {
    const { rule } = this;
    // Annotations are expanded only when a case looks at them, but a query cannot wait for that.
    const expandsNow = (isObserved || rule.keepFiringFor > 0) && rule.annotations.some(asksStorage);
    for (const sample of result) {
      const alert = this.see(sample, time);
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

  private see(sample: Sample, time: number): Alert {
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
    const { templates, rule } = this;
    return texts.map((text) => [text.name, templates.expand(text, rule.name, sample, time)]);
  }
}
