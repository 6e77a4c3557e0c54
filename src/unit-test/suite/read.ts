import { parseYaml } from "../../languages/yaml/parse.js";
import type { YamlNode } from "../../languages/yaml/tree.js";
import { refusedByGo } from "../../rules/validate/go-yaml.js";
import { attempt, SourceError, type Finding } from "../../text/diagnostic.js";
import { quote } from "../../text/words.js";
import type { NamedText } from "../remark.js";
import { Fields, Reading } from "./fields.js";
import type {
  AlertCase,
  ExpectedAlert,
  ExpectedSample,
  QueryCase,
  Suite,
  Test,
  WrittenSeries,
} from "./model.js";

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

/** promtool 2.42 does not know these keys. */
const NEWER_KEYS: readonly string[] = ["fuzzy_compare", "start_timestamp", "histogram"];

/** Parses a suite of unit tests, or returns the errors for which promtool would refuse the file. */
export function readSuite(file: NamedText): Suite | Finding[] {
  const reader = new SuiteReader();
  const suite = attempt(() => reader.suite(file));
  if (suite instanceof SourceError) return [suite.toFinding()];
  return reader.reading.errors.length > 0 ? reader.reading.errors : suite;
}

class SuiteReader {
  readonly reading = new Reading();
  private readonly refusalsOfPrometheus2: Finding[] = [];

  suite(file: NamedText): Suite {
    const yaml = parseYaml(file.text);
    for (const { at, message } of refusedByGo(yaml)) this.reading.refuse(at, message);
    const empty = { kind: "map", flow: false, pairs: [], merged: [], start: 0, end: 0 } as const;
    const fields = this.fields(yaml.documents[0] ?? empty, "a suite", KEYS.suite);
    const groupOrder = fields.list("group_eval_order").map((node) => this.reading.text(node));
    const listed = new Set<string>();
    for (const name of groupOrder) {
      if (listed.has(name.value))
        this.reading.refuse(name, `the group ${quote(name.value)} is listed twice; remove one`);
      listed.add(name.value);
    }
    return {
      file,
      groupOrder,
      ruleFiles: fields.list("rule_files").map((node) => this.reading.text(node)),
      evaluationInterval: fields.duration("evaluation_interval") || DEFAULT_INTERVAL,
      isFuzzy: fields.boolean("fuzzy_compare"),
      tests: fields.list("tests").map((node) => this.test(node)),
      refusalsOfPrometheus2: this.refusalsOfPrometheus2,
    };
  }

  private test(node: YamlNode): Test {
    const fields = this.fields(node, "a test", KEYS.test);
    const externalLabels = [...fields.map("external_labels", "replaces").entries];
    return {
      at: fields.at,
      name: fields.text("name").value,
      interval: fields.duration("interval"),
      start: fields.timestamp("start_timestamp"),
      externalLabels: new Map(externalLabels.map(([name, { value }]) => [name, value])),
      externalUrl: fields.text("external_url").value,
      input: fields.list("input_series").map((item) => this.series(item)),
      alertCases: fields.list("alert_rule_test").map((item) => this.alertCase(item)),
      queryCases: fields.list("promql_expr_test").map((item) => this.queryCase(item)),
    };
  }

  private series(node: YamlNode): WrittenSeries {
    const fields = this.fields(node, "a series", KEYS.series);
    return { series: fields.text("series"), values: fields.text("values") };
  }

  private alertCase(node: YamlNode): AlertCase {
    const fields = this.fields(node, "a case", KEYS.alertCase);
    return {
      at: fields.keyAt("exp_alerts") ?? fields.at,
      time: fields.duration("eval_time"),
      name: fields.text("alertname"),
      isPartial: fields.boolean("partial"),
      expected: fields.list("exp_alerts").map((item) => this.alert(item)),
    };
  }

  private alert(node: YamlNode): ExpectedAlert {
    const fields = this.fields(node, "an expected alert", KEYS.alert);
    return {
      at: fields.at,
      labels: fields.map("exp_labels", "adds"),
      annotations: fields.map("exp_annotations", "adds"),
    };
  }

  private queryCase(node: YamlNode): QueryCase {
    const fields = this.fields(node, "a case", KEYS.queryCase);
    return {
      time: fields.duration("eval_time"),
      expr: fields.text("expr"),
      expected: fields.list("exp_samples").map((item) => this.sample(item)),
    };
  }

  private sample(node: YamlNode): ExpectedSample {
    const fields = this.fields(node, "an expected sample", KEYS.sample);
    return {
      labels: fields.text("labels"),
      value: fields.number("value"),
      valueAt: fields.keyAt("value") ?? fields.at,
      histogram: fields.text("histogram"),
    };
  }

  private fields<Key extends string>(
    node: YamlNode,
    what: string,
    keys: readonly Key[],
  ): Fields<Key> {
    const fields = new Fields(this.reading, node, what, keys);
    for (const key of keys.filter((each) => NEWER_KEYS.includes(each))) {
      const at = fields.keyAt(key);
      const message = `promtool 2.42 does not know ${quote(key)}`;
      if (at) this.refusalsOfPrometheus2.push({ at, message });
    }
    return fields;
  }
}
