import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { migrateRuleFile } from "rulefmt";
import { parse } from "yaml";
import { project, ROOT, rulefmt } from "../support/cli.js";
import { promtool3, testWith } from "../support/outside.js";

const yamlWith = (scalar) =>
  `groups:\n  - name: a\n    rules:\n      - alert: Slow\n        expr: |\n          up > 0\n        annotations:\n          a: ${scalar}\n`;
const FILES = {
  "1.x": (text) => `ALERT Slow IF up > 0 ANNOTATIONS { a = ${JSON.stringify(text)} }\n`,
  double: (text) => yamlWith(JSON.stringify(text)),
  single: (text) => yamlWith(`'${text.replaceAll("'", "''")}'`),
  block: (text) => yamlWith(`|-\n            ${text}`),
};
const annotationOf = (text) => parse(text).groups[0].rules[0].annotations.a;
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);

const REWRITTEN = [
  ['{{ query "count_scalar(up)" }}', '{{ query "scalar(count(up) or vector(0))" }}'],
  ['{{ query `a{le="1"}` }}', '{{ query `a{le=~"1(\\\\.0)?"}` }}'],
  ['{{ "a{le=\\"1\\"}" | query }}', '{{ "a{le=~\\"1(\\\\\\\\.0)?\\"}" | query }}'],
  [
    `{{ printf "count_scalar(a{job='%s',%s}[%s]) %% %d" $labels.job $labels.b $labels.c 2 | query }}`,
    `{{ printf "scalar(count(a{job='%s',%s}[%s]) or vector(0)) %% %d" $labels.job $labels.b $labels.c 2 | query }}`,
  ],
  [
    '{{ $q := print "count_scalar(" $labels.a ")" }}{{ query $q }}{{ query $q }}',
    '{{ $q := print "scalar(count(" $labels.a ") or vector(0))" }}{{ query $q }}{{ query $q }}',
  ],
  [
    '{{ query "holt_winters(a[1h], 0.5, 0.5)" }}',
    '{{ query "double_exponential_smoothing(a[1h], 0.5, 0.5)" }}',
  ],
];
const REPORTED = [
  `{{ query (printf "a{le='%d'}" 1) }}`,
  `{{ query (printf "a{le='%s'}" "1") }}`,
  '{{ reReplaceAll "X" $labels.a "count_scalar(X)" | query }}',
];
const UNCHANGED = [
  `Not count_scalar(a): {{ printf "a{le='%s'}" $labels.le | query }}`,
  `{{ query "a{le='0.5',b=~'^c$'}" }}`,
];

for (const [name, fileWith] of Object.entries(FILES)) {
  test(`${name}: a query in an annotation is rewritten once`, (t) => {
    for (const [old, expected] of REWRITTEN) {
      const result = migrateRuleFile(fileWith(old));
      t.is(annotationOf(result.text), expected);
      t.true(result.diagnostics.length > 0 && !codesOf(result).includes("needs-person"), old);
      t.deepEqual(migrateRuleFile(result.text), { text: result.text, diagnostics: [] });
    }
  });

  test(`${name}: old syntax that cannot be rewritten is reported, and no other text`, (t) => {
    for (const text of [...REPORTED, ...UNCHANGED]) {
      const result = migrateRuleFile(fileWith(text));
      t.is(annotationOf(result.text), text);
      t.deepEqual(codesOf(result), REPORTED.includes(text) ? ["needs-person"] : [], text);
    }
  });
}

test("an annotation in a ConfigMap is rewritten, and an aliased one is reported", (t) => {
  const [old, expected] = REWRITTEN[1];
  const configMap = (text) =>
    `kind: ConfigMap\ndata:\n  rules.yml: |\n${FILES.single(text).replace(/^(?=.)/gm, "    ")}`;
  t.is(migrateRuleFile(configMap(old)).text, configMap(expected));
  const aliased = yamlWith(`&shared '${old}'\n          b: *shared`);
  t.is(migrateRuleFile(aliased).text, aliased);
  t.deepEqual(codesOf(migrateRuleFile(aliased)), ["needs-person"]);
});

testWith("peers")("the migrated annotations run in Prometheus 3", (t) => {
  const cwd = join(ROOT, "test/cases/faults/query-in-annotation");
  const [name] = readdirSync(cwd);
  const { status, stdout } = rulefmt(["migrate", "-"], { input: readFileSync(join(cwd, name)) });
  t.is(status, 0);
  const series = ["api_slow", "up", 'api_seconds_bucket{le="1.0"}'];
  const alert = { exp_annotations: { up: "1", fast: "7" } };
  const tests = [
    {
      input_series: series.map((each) => ({ series: each, values: "7" })),
      alert_rule_test: [{ eval_time: "0m", alertname: "Slow", exp_alerts: [alert] }],
    },
  ];
  const suite = JSON.stringify({ rule_files: ["rules.yml"], tests });
  const { root } = project({ "rules.yml": stdout, "suite.yml": suite });
  const result = promtool3(["test", "rules", "suite.yml"], { cwd: root });
  t.is(result.status, 0, result.stderr);
});
