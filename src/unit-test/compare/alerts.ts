import { ALERT_NAME } from "../../analysis/metric-reads.js";
import { formatLabels, Labels } from "../../evaluate/labels.js";
import { formatTime, formatValue } from "../../evaluate/values.js";
import { quoteString } from "../../languages/promql/literals.js";
import type { Span } from "../../text/edits.js";
import { count } from "../../text/words.js";
import { explainMissingAlert, explainPending, explainUnexpected } from "../explain/alert.js";
import type { CaseContext } from "../explain/case-context.js";
import { problem, type Problem } from "../remark.js";
import type { Alert, AlertState } from "../simulate/alerts.js";
import { textsOf, type AlertCase, type ExpectedAlert, type WrittenMap } from "../suite/model.js";
import { describeDifference, differingNames } from "./differences.js";
import { pairUp, takeNearest } from "./pair-up.js";

interface ActiveAlert {
  readonly alert: Alert;
  readonly state: AlertState;
  /** These are the alert's labels without `alertname`, which a test need not list. */
  readonly labels: ReadonlyMap<string, string>;
}

const annotationsOf = ({ alert, state }: ActiveAlert): ReadonlyMap<string, string> =>
  state.annotationsOf(alert);

function withoutAlertName(expectation: ExpectedAlert): ExpectedAlert {
  const entries = new Map(expectation.labels.entries);
  entries.delete(ALERT_NAME);
  return { ...expectation, labels: { ...expectation.labels, entries } };
}

/** Compares the alerts that fire now with the alerts that an `alert_rule_test` case expects. */
export function checkAlerts(alertCase: AlertCase, context: CaseContext): Problem[] {
  const { isPartial, name } = alertCase;
  const { timeline, runs } = context.simulation;
  const states = runs.flatMap(({ rule, alerts }) =>
    alerts && rule.name === name.value ? alerts : [],
  );
  const active = states.flatMap((state) =>
    [...state.active.values()].map((alert) => ({
      alert,
      state,
      labels: new Map(alert.labels.without([ALERT_NAME]).pairs),
    })),
  );
  const firing = active.filter(({ alert }) => alert.isFiring);
  const pending = active.filter(({ alert }) => !alert.isFiring);
  const expected = alertCase.expected.map(withoutAlertName);

  const labelDistance = (expectation: ExpectedAlert, actual: ActiveAlert): number =>
    differingNames(expectation.labels, actual.labels, isPartial).length;
  const fits = (expectation: ExpectedAlert, actual: ActiveAlert): boolean =>
    labelDistance(expectation, actual) === 0 &&
    differingNames(expectation.annotations, annotationsOf(actual), isPartial).length === 0;
  const { missing, unexpected } = pairUp(expected, firing, fits);

  const prefix = `${name.value} at ${formatTime(alertCase.time)}`;
  const failure = (at: Span, message: string): Problem =>
    problem("failure", { file: context.file, at }, `${prefix}: ${message}`);
  const tally = `expected ${count(expected.length, "alert")}, got ${firing.length}`;

  // Each missing alert is paired with an actual one: first by equal labels, then by similar labels.
  const counterparts = new Map<ExpectedAlert, ActiveAlert>();
  for (const [candidates, tolerance] of [
    [unexpected, 0],
    [pending, 0],
    [unexpected, Infinity],
  ] as const) {
    for (const expectation of missing.filter((each) => !counterparts.has(each))) {
      const nearest = takeNearest(candidates, (actual) => {
        const distance = labelDistance(expectation, actual);
        return distance <= tolerance ? distance : Infinity;
      });
      if (nearest) counterparts.set(expectation, nearest);
    }
  }

  const differences = (
    what: "label" | "annotation",
    written: WrittenMap,
    actuals: Texts,
  ): Problem[] =>
    differingNames(written, actuals, isPartial).map((key) => {
      const { at, message, details } = describeDifference(what, key, written, actuals.get(key));
      return { ...failure(at, message), details };
    });
  const problems = missing.flatMap((expectation): Problem[] => {
    const counterpart = counterparts.get(expectation);
    if (counterpart?.alert.isFiring) {
      return [
        ...differences("label", expectation.labels, counterpart.labels),
        ...differences("annotation", expectation.annotations, annotationsOf(counterpart)),
      ];
    }
    const wanted = Labels.of(textsOf(expectation.labels));
    const notes = counterpart
      ? [explainPending(counterpart.alert, counterpart.state.rule, timeline)]
      : explainMissingAlert(alertCase, wanted, states, context);
    return [{ ...failure(expectation.at, `this alert does not fire (${tally})`), notes }];
  });
  for (const { alert, state, labels } of unexpected) {
    const which = `${formatLabels([...labels])} fires with the value ${formatValue(alert.sample.value)}`;
    const notes = explainUnexpected(alert, state.rule, timeline);
    problems.push({ ...failure(alertCase.at, `the unexpected alert ${which} (${tally})`), notes });
  }

  const last = problems.at(-1);
  if (!last || !context.showsDiff) return problems;
  const sides = {
    expected: asYaml(expected.map((each) => [textsOf(each.labels), textsOf(each.annotations)])),
    actual: asYaml(firing.map((each) => [each.labels, annotationsOf(each)])),
  };
  return problems.with(-1, { ...last, sides });
}

type Texts = ReadonlyMap<string, string>;

/** Prints alerts in the form of `exp_alerts`, sorted so that two such lists can be diffed. */
function asYaml(alerts: readonly (readonly [labels: Texts, annotations: Texts])[]): string {
  const lines = (texts: Texts): string =>
    [...texts]
      .map(([name, text]) => `    ${name}: ${quoteString(text)}\n`)
      .sort()
      .join("");
  const items = alerts.map(
    ([labels, annotations]) =>
      `- exp_labels:\n${lines(labels)}  exp_annotations:\n${lines(annotations)}`,
  );
  return items.sort().join("");
}
