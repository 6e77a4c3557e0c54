// These tests are about keys that only some servers have: `metadata`, and those outside the operator's CRD.
import { recordOf, testCheck } from "../../support/lint.js";

const withMetadata = (value) => recordOf("sum(up)", `metadata: ${value}`);

testCheck("yaml/parse", withMetadata, [
  ["{help: Ovens that are off., type: gauge, unit: ovens}"],
  ["{type: ''}"],
  ["null"],
  ["{units: seconds}", "fatal: units", /did you mean "unit"/],
  ["{owner: bakery}", "fatal: owner"],
  ["{type: Gauge}", "fatal: Gauge", /use one of counter, gauge/],
  ["{help: [a]}", "fatal: [a]"],
  ["gauge", "fatal: gauge"],
]);

testCheck("promql/features", withMetadata, [
  ["{unit: seconds}", "info: metadata", /^metadata needs Prometheus 3.17$/],
]);

const manifest = (kind) => (group) =>
  `{apiVersion: monitoring.coreos.com/v1, kind: ${kind}, spec: {groups: [{name: g, ${group}}]}}`;

for (const edition of [1, 2])
  testCheck(
    "yaml/parse",
    manifest("PrometheusRule"),
    [
      ["interval: 1m, query_offset: 1m, limit: 5, labels: {a: b}, partial_response_strategy: warn"],
      ["concurrency: 2", "warning: concurrency", /kubectl refuses/],
      ["source_tenants: [a]", "warning: source_tenants"],
      [
        "rules: [{record: a, expr: b, debug: true, metadata: {}}]",
        "warning: debug",
        "warning: metadata",
      ],
      ["made_up: 2", "fatal: made_up"],
    ],
    { edition },
  );

testCheck("yaml/parse", manifest("VMRule"), [["concurrency: 2"]]);
