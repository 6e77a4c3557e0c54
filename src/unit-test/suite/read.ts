import { parseYaml } from "../../languages/yaml/parse.js";
import type { YamlNode } from "../../languages/yaml/tree.js";
import { suiteRefusedByGo } from "../../rules/validate/go-yaml.js";
import { attempt, SourceError, type Finding } from "../../text/diagnostic.js";
import { quote } from "../../text/words.js";
import type { NamedText } from "../remark.js";
import { Fields, Reading } from "./fields.js";
import { textsOf, type AlertCase, type QueryCase, type Suite, type Test } from "./model.js";

const DEFAULT_INTERVAL = 60_000;

const KEYS = {
  suite: ["rule_files", "evaluation_interval", "group_eval_order", "fuzzy_compare", "tests"],
  test: [
    "name",
    "interval",
    "start_timestamp",
    "input_series",
    "alert_rule_test",
    "promql_expr_test",
    "external_labels",
    "external_url",
  ],
  series: ["series", "values"],
  alertCase: ["eval_time", "alertname", "exp_alerts", "partial"],
  alert: ["exp_labels", "exp_annotations"],
  queryCase: ["expr", "eval_time", "exp_samples"],
  sample: ["labels", "value", "histogram"],
} as const;

/** Parses a suite of unit tests, or returns the errors for which promtool would refuse the file. */
export function readSuite(file: NamedText): Suite | Finding[] {
  const reading = new Reading();
  const suite = attempt(() => readRoot(file, reading));
  if (suite instanceof SourceError) return [suite.toFinding()];
  return reading.errors.length > 0 ? reading.errors : suite;
}

function readRoot(file: NamedText, reading: Reading): Suite {
  const yaml = parseYaml(file.text);
  for (const { at, message } of suiteRefusedByGo(yaml)) reading.refuse(at, message);
  const empty = { kind: "map", flow: false, pairs: [], merged: [], start: 0, end: 0 } as const;
  const fields = new Fields(reading, yaml.documents[0] ?? empty, "a suite", KEYS.suite);
  const groupOrder = fields.list("group_eval_order", (node) => reading.text(node));
  const listed = new Set<string>();
  for (const name of groupOrder) {
    if (listed.has(name.value))
      reading.refuse(name, `the group ${quote(name.value)} is listed twice; remove one`);
    listed.add(name.value);
  }
  return {
    file,
    groupOrder,
    ruleFiles: fields.list("rule_files", (node) => reading.text(node)),
    evaluationInterval: fields.duration("evaluation_interval") || DEFAULT_INTERVAL,
    isFuzzy: fields.boolean("fuzzy_compare"),
    tests: fields.list("tests", readTest),
    refusalsOfPrometheus2: reading.refusalsOfPrometheus2,
  };
}

function readTest(node: YamlNode, reading: Reading): Test {
  const fields = new Fields(reading, node, "a test", KEYS.test);
  return {
    at: fields.at,
    externalLabels: textsOf(fields.map("external_labels", "replaces")),
    name: fields.text("name").value,
    interval: fields.duration("interval"),
    start: fields.timestamp("start_timestamp"),
    externalUrl: fields.text("external_url").value,
    input: fields.list("input_series", (item) => {
      const series = new Fields(reading, item, "a series", KEYS.series);
      return { series: series.text("series"), values: series.text("values") };
    }),
    alertCases: fields.list("alert_rule_test", readAlertCase),
    queryCases: fields.list("promql_expr_test", readQueryCase),
  };
}

function readAlertCase(node: YamlNode, reading: Reading): AlertCase {
  const fields = new Fields(reading, node, "a case", KEYS.alertCase);
  return {
    at: fields.keyAt("exp_alerts") ?? fields.at,
    time: fields.duration("eval_time"),
    name: fields.text("alertname"),
    isPartial: fields.boolean("partial"),
    expected: fields.list("exp_alerts", (item) => {
      const alert = new Fields(reading, item, "an expected alert", KEYS.alert);
      return {
        at: alert.at,
        labels: alert.map("exp_labels", "adds"),
        annotations: alert.map("exp_annotations", "adds"),
      };
    }),
  };
}

function readQueryCase(node: YamlNode, reading: Reading): QueryCase {
  const fields = new Fields(reading, node, "a case", KEYS.queryCase);
  return {
    time: fields.duration("eval_time"),
    expr: fields.text("expr"),
    expected: fields.list("exp_samples", (item) => {
      const sample = new Fields(reading, item, "an expected sample", KEYS.sample);
      return {
        labels: sample.text("labels"),
        value: sample.number("value"),
        valueAt: sample.keyAt("value") ?? sample.at,
        histogram: sample.text("histogram"),
      };
    }),
  };
}
