import { metricNameOf } from "../../../languages/promql/literals.js";
import { outputsOf } from "../../../analysis/labels/outputs.js";
import {
  childrenOf,
  functionNameOf,
  keywordOf,
  nodesOfKind,
  type Expr,
  type Link,
  type Selector,
} from "../../../languages/promql/tree.js";
import { quote } from "../../../text/words.js";
import { problem } from "../../check.js";
import { askAboutQuery, askEach, type BuiltInLiveCheck } from "../../live/live-check.js";
import { isCounter, requireMetadata, typesOf } from "../../live/metric-types.js";

/** These functions are safe on a counter, as they read only its changes or whether it exists. */
const SAFE_FUNCTIONS = [
  ...["rate", "irate", "increase", "changes", "resets", "timestamp", "count", "group"],
  ...["absent", "absent_over_time", "present_over_time", "count_over_time"],
];

export const promqlCounter = {
  name: "promql/counter",
  description: "Finds a counter whose raw value is used.",
  reason:
    "The value only says how much has happened since the process started, so an alert on it fires until the next restart.",
  reports: {
    warning: ["A metric that all its targets declare as a counter, outside `rate` and its like."],
  },
  notes:
    "It needs a server. It lets pass a counter that is only tested for being there, or compared with its own past.",
  example: {
    wrong: `
      - alert: KilnBusy
        expr: kiln_firings_total > 10`,
    right: `
      - alert: KilnBusy
        expr: increase(kiln_firings_total[1h]) > 10`,
  },
  withServer: askAboutQuery(({ expr }, { server }) => {
    const shiftedMetrics = nodesOfKind(expr, "modifier").flatMap(rawSelectorsIn).map(metricNameOf);
    const selectors = rawSelectorsIn(expr);
    const isComparedWithPast = (metric: string): boolean =>
      shiftedMetrics.includes(metric) &&
      selectors.filter((each) => metricNameOf(each) === metric).length > 1;
    return askEach(selectors, async (selector) => {
      const metric = metricNameOf(selector);
      if (metric === undefined || isComparedWithPast(metric)) return [];
      await requireMetadata(server.api);
      if (!isCounter(await typesOf(metric, server.api))) return [];
      const message = `${quote(metric)} is a counter on ${server.title}, so its value depends on when its process started; use rate() or increase()`;
      return [problem("warning", selector, message)];
    });
  }),
} satisfies BuiltInLiveCheck;

function rawSelectorsIn(node: Expr): Selector[] {
  if (node.kind === "selector") return [node];
  const isFunction = node.kind === "call" || node.kind === "aggregation";
  if (isFunction && SAFE_FUNCTIONS.includes(functionNameOf(node))) return [];
  if (node.kind !== "chain") return childrenOf(node).flatMap(rawSelectorsIn);
  const operands = node.links.filter(readsValue).map(({ operand }) => operand);
  return [node.first, ...operands].flatMap(rawSelectorsIn);
}

function readsValue({ operator, operand }: Link): boolean {
  if (keywordOf(operator) === "unless") return false;
  return keywordOf(operator) !== "and" || outputsOf(operand).some(({ isFiltered }) => isFiltered);
}
