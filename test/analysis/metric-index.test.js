import test from "ava";
import { MetricIndex } from "../../dist/src/analysis/metric-index.js";
import { positionOf, readsInQuery } from "../../dist/src/analysis/metric-reads.js";
import { readRuleFile } from "../../dist/src/rules/read-file.js";
import { readRules } from "../../dist/src/rules/read-rules.js";
import { readSuite } from "../../dist/src/unit-test/suite/read.js";

const RULES = String.raw`groups:
  - name: kiln
    rules:
      - record: kiln:max
        expr: max(celsius)
        labels: { site: north }
      - record: kiln:max
        expr: max(info(celsius))
        labels: { site: south }
      - alert: Hot
        expr: "1300 < kiln:max{site=\"north\"}"
        annotations:
          escaped: '{{ query "up{a=\"\u00e9\"} + kiln:max{site=\"south\"}" | first | value }}'
          piped: '{{ ${"`sum(celsius)`"} | query | first | value }}'
          broken: '{{ query "celsius +" }}'
      - alert: Many
        expr: count(ALERTS{alertname=~"H.*"}) > count({site="north"})
`;

const SUITE = `tests:
  - input_series:
      - { series: 'celsius{site="north"}', values: 1 }
      - { series: "{", values: 1 }
    alert_rule_test:
      - alertname: Hot
    promql_expr_test:
      - expr: 2 * {__name__=~"kiln:.*"}
`;

const { rules } = readRules(readRuleFile(RULES, "rules.yml", { edition: 2 }), {
  path: "rules.yml",
});
const [north, south, hot, many] = rules;
const { tests } = readSuite({ path: "test.yml", text: SUITE });
const index = new MetricIndex(rules, tests);

/** Returns the kind of each read, with the text at its position. */
const written = (reads) =>
  reads.map((read) => {
    const { start, end } = positionOf(read);
    return `${read.kind}: ${(rules.includes(read.reader) ? RULES : SUITE).slice(start, end)}`;
  });
const positions = (found) => found.map((rule) => rules.indexOf(rule));

test("finds a metric in queries, annotations and input series", (t) => {
  const reads = index.readsOfMetric("celsius");
  t.deepEqual(written(reads), [
    "selector: celsius",
    "selector: celsius",
    "selector: celsius",
    'input series: celsius{site="north"}',
  ]);
  t.deepEqual(positions(reads.map(({ reader }) => reader)), [0, 1, 2, -1]);
});

test("tells rules of one name apart by their labels, through YAML's and Go's escapes", (t) => {
  const inTest = 'selector: {__name__=~"kiln:.*"}';
  t.deepEqual(written(index.readsOfRule(north)), ['selector: kiln:max{site=\\"north\\"}', inTest]);
  t.deepEqual(written(index.readsOfRule(south)), ['selector: kiln:max{site=\\"south\\"}', inTest]);
});

test("finds an alert in ALERTS selectors and in test cases", (t) => {
  t.deepEqual(written(index.readsOfRule(hot)), [
    'selector: ALERTS{alertname=~"H.*"}',
    "alert name: Hot",
  ]);
  t.deepEqual(index.readsOfRule(many), []);
});

test("knows that info() reads target_info", (t) => {
  t.deepEqual(written(index.readsOfMetric("target_info")), ["info call: info"]);
});

test("a selector without a name may read many rules, but depends on none", (t) => {
  const [, nameless] = readsInQuery(many);
  t.deepEqual(positions(index.writersOf(nameless.matchers)), [0, 2, 3]);
  t.deepEqual(index.dependenciesOf(nameless), []);
});

test("reads no query and no template until readers are asked for", (t) => {
  const touched = new Set();
  const watched = new Proxy(north, {
    get: (rule, key) => (touched.add(key), rule[key]),
  });
  t.is(new MetricIndex([watched]).recordersOf("kiln:max").length, 1);
  t.deepEqual([...touched].sort(), ["kind", "name"]);
});
