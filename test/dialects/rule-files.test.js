import test from "ava";
import { formatRuleFile, lintRuleFile } from "rulefmt";
import { project } from "../support/cli.js";
import { partsLoaded } from "../support/loading.js";
import { copyOfCorpus, corpusFiles, testWith } from "../support/outside.js";
import { format, prettierProject } from "../support/prettier.js";
import { formattedFile, lines, ruleFile, UNTIDY } from "../support/rules.js";

const METRICSQL = ["rate(a)DEFAULT 0>1", "rate(a) default 0 > 1"];
const LOGQL = ['rate({a="b"}|="c"[5m])>1', 'rate({a="b"} |= "c" [5m]) > 1'];

const indented = (text, spaces) => text.replace(/^(?=.)/gm, " ".repeat(spaces));
const manifest = (apiVersion, kind) => (file) =>
  lines(`apiVersion: ${apiVersion}`, `kind: ${kind}`, "spec:") + indented(file, 2);
const vmRule = manifest("operator.victoriametrics.com/v1beta1", "VMRule");
const lokiRule = manifest("loki.grafana.com/v1", "AlertingRule");
const prometheusRule = manifest("monitoring.coreos.com/v1", "PrometheusRule");
const withGroupKey = (key) => (file) => file.replace("    rules:", `    ${key}\n    rules:`);
const lokiConfigMap = (file) =>
  lines("apiVersion: v1", "kind: ConfigMap", "metadata:", "  labels: { loki_rule: 'yes' }") +
  lines("data:", "  a.yml: |") +
  indented(file, 4);
const plain = (file) => file;

const PLACES = [
  ["a VMRule", vmRule, METRICSQL],
  ["a group with a key of vmalert", withGroupKey("concurrency: 2"), METRICSQL],
  ["a group of the type prometheus", withGroupKey("type: prometheus"), METRICSQL],
  ["a plain file with a pipeline", plain, LOGQL],
  ["a PrometheusRule with a pipeline", prometheusRule, LOGQL],
  ["a manifest of Loki", lokiRule, ['rate(({a="b"})[5m])>1', 'rate(({a="b"})[5m]) > 1']],
  ["a ConfigMap for Loki", lokiConfigMap, ['rate(({a="b"})[5m])>1', 'rate(({a="b"})[5m]) > 1']],
  ["a function of LogQL", plain, ['bytes_rate({a="b"}[5m])>1', 'bytes_rate({a="b"}[5m]) > 1']],
  [
    "a pipeline with templates of its own",
    plain,
    [
      'rate({a="b"}|="${jndi:"|line_format "{{.c}}"[5m])>1',
      'rate({a="b"} |= "${jndi:" | line_format "{{.c}}" [5m]) > 1',
    ],
  ],
];

const problems = (text, options) =>
  lintRuleFile(text, { edition: 2, ...options })
    .diagnostics.filter(({ severity }) => severity !== "info")
    .map(({ severity, code }) => `${severity} ${code}`);

for (const [place, wrap, [input, output]] of PLACES)
  test(`auto reads ${place}, in the formatter, lint and the plugin`, async (t) => {
    const [text, expected] = [wrap(ruleFile(input)), wrap(formattedFile(output))];
    t.deepEqual(formatRuleFile(text, { edition: 2 }), { text: expected, diagnostics: [] });
    t.deepEqual(problems(text), []);
    t.is(await format(text, { promqlEdition: 2, singleQuote: true }), expected);
  });

test("MetricsQL in a rule for Prometheus is an error that names the setting", (t) => {
  for (const wrap of [plain, prometheusRule]) {
    const folder = project({ "a.yml": wrap(ruleFile(METRICSQL[0])) });
    t.like(folder.rulefmt("--edition", "2", "--check", "a.yml"), { status: 2 });
    for (const command of [[], ["lint"]]) {
      const { stderr } = folder.rulefmt(...command, "--edition", "2", "a.yml");
      t.regex(stderr, /(?:error|fatal): .*`dialect: metricsql`/);
    }
  }
  const messageOf = (query, options) =>
    lintRuleFile(ruleFile(query), { edition: 2, ...options }).diagnostics[0].message;
  t.regex(messageOf("lag(a) > 1"), /unknown function.*`dialect: metricsql`/);
  t.notRegex(messageOf("rate(a) > 1"), /metricsql/i);
  t.notRegex(messageOf("ratee(a[5m]) > 1"), /metricsql/i);
  t.notRegex(messageOf("rate(a) > 1", { dialect: "promql" }), /metricsql/i);
});

test("a sign holds for its own document only", (t) => {
  const text = [vmRule, prometheusRule].map((wrap) => wrap(ruleFile(METRICSQL[0]))).join("---\n");
  t.deepEqual(problems(text), ["fatal promql/syntax"]);
});

test("a query of both languages is PromQL, unless it stands beside LogQL", (t) => {
  const shared = ruleFile('sum(rate({a="b"}[5m]))');
  t.true(problems(shared).includes("warning alerts/comparison"));
  t.deepEqual(problems(shared + lines("      - alert: B", `        expr: ${LOGQL[0]}`)), []);
});

test("a dialect that is set holds in either edition, and edition 1 guesses none", (t) => {
  for (const [dialect, [input, output]] of Object.entries({ metricsql: METRICSQL, logql: LOGQL })) {
    t.is(formatRuleFile(ruleFile(input), { dialect }).text, formattedFile(output));
    t.is(formatRuleFile(vmRule(ruleFile(input))).text, vmRule(ruleFile(input)));
    const { diagnostics } = formatRuleFile(ruleFile(input), { edition: 2, dialect: "promql" });
    t.like(diagnostics, [{ severity: "error", code: "syntax" }]);
  }
  const folder = project({ "a.yml": ruleFile(LOGQL[0]) });
  t.regex(folder.rulefmt("--check", "a.yml").stderr, /edition 2 reaches more/);
});

test("overrides set the dialect by path, for every command and the plugin", (t) => {
  const files = {
    ".rulefmt.yml": lines("edition: 2", "overrides:", "  - files: [vm/]", "    dialect: metricsql"),
    "vm/a.yml": ruleFile(METRICSQL[0]),
    "vm/a.promql": METRICSQL[0],
    "other/a.yml": ruleFile(METRICSQL[0]),
  };
  const [command, plugin] = [project(files), prettierProject(files)];
  t.is(command.rulefmt("lint", "vm").status, 0);
  t.is(command.rulefmt("lint", "other").status, 1);
  t.is(command.rulefmt("--write", "vm/a.yml", "vm/a.promql").status, 0);
  t.is(plugin.prettier("--write", "vm").status, 0);
  for (const folder of [command, plugin]) {
    t.is(folder.read("vm/a.yml"), formattedFile(METRICSQL[1]));
    t.is(folder.read("vm/a.promql"), `${METRICSQL[1]}\n`);
  }
});

test("groups in other languages are left with a note, whatever the dialect", (t) => {
  for (const type of ["graphite", "vlogs"])
    for (const dialect of ["auto", "metricsql"]) {
      const text = vmRule(withGroupKey(`type: ${type}`)(ruleFile("error | stats count()")));
      const expected = { text, diagnostics: [{ severity: "note", code: "other-language" }] };
      t.like(formatRuleFile(text, { edition: 2, dialect }), expected);
      t.deepEqual(problems(text, { dialect }), []);
    }
});

test("a // comment that YAML folds is reported", (t) => {
  const text = ruleFile(">", '  rate({a="b"} |= "c" [5m]) // errors', "  > 1");
  t.deepEqual(problems(text), ["bug promql/swallowed-lines"]);
});

test("expr reads the dialects", (t) => {
  const expr = (...args) => project().rulefmt("expr", "--edition", "2", ...args);
  t.like(expr(LOGQL[0]), { status: 0, stdout: `${LOGQL[1]}\n`, stderr: "" });
  t.like(expr("--dialect", "metricsql", METRICSQL[0]), { status: 0, stdout: `${METRICSQL[1]}\n` });
  t.regex(expr(METRICSQL[0]).stderr, /error: .*--dialect metricsql/);
});

test("--simplify and the promtool style say once that they are for PromQL", (t) => {
  const twice = (file) => file + file.replace("groups:\n", "").replace("ovens", "more");
  const folder = project({ "a.yml": vmRule(twice(ruleFile('a{b=~"c"}>1.0'))) });
  const flags = ["--edition", "2", "--simplify", "--style", "promtool"];
  const { status, stdout, stderr } = folder.rulefmt(...flags, "a.yml");
  t.deepEqual([status, stdout], [0, vmRule(twice(formattedFile('a{b=~"c"} > 1.0')))]);
  const warnings = ["--simplify is for PromQL only", "the promtool style is for PromQL only"];
  t.deepEqual(stderr.match(/(?<=warning: ).* only/g), warnings);
  t.deepEqual(
    folder.rulefmt("expr", ...flags, LOGQL[0]).stderr.match(/(?<=warning: ).* only/g),
    warnings,
  );
});

test("migrate leaves the dialects, and says why", (t) => {
  const text = vmRule(ruleFile("holt_winters(a[5m], 0.5, 0.5)>1"));
  const { status, stdout, stderr } = project({ "a.yml": text }).rulefmt(
    "migrate",
    "--edition",
    "2",
    "a.yml",
  );
  t.deepEqual([status, stdout], [0, text]);
  t.regex(stderr, /migrate is for PromQL only, and this is MetricsQL/);
});

test("test-rules says that it is for PromQL", (t) => {
  const suite = lines(
    "rule_files: [a.yml]",
    "tests:",
    "  - alert_rule_test:",
    "      - { eval_time: 1m, alertname: OvenOff }",
  );
  const testRules = (text) => {
    const { status, stdout, stderr } = project({ "a.yml": text, "t.yml": suite }).rulefmt(
      "test-rules",
      "t.yml",
    );
    t.regex(stdout + stderr, /test-rules is for PromQL only/);
    return status;
  };
  t.not(testRules(ruleFile(LOGQL[0])), 0);
  t.not(testRules(ruleFile(METRICSQL[0])), 0);
  t.not(testRules(vmRule(ruleFile(METRICSQL[0]))), 0);
  t.is(testRules(vmRule(ruleFile("a > 1"))), 0);
});

const SUMMARY = ["annotations:", "  summary: '{{ $labels.pod }}'"];

const LINK = ["annotations:", "  link: '{{ $expr | queryEscape }}{{ $activeAt.Unix }}{{ .For }}'"];
const recording = (file) => file.replace("alert: OvenOff", "record: a:b");
const forVmalert = withGroupKey("concurrency: 2");

/** The file, and what lint finds in it. */
const LINTED = [
  [vmRule(ruleFile("ratee(a) > 1")), "fatal promql/syntax"],
  [vmRule(ruleFile("rate(a")), "fatal promql/syntax"],
  [vmRule(ruleFile("a / sum(a) > 1"))],
  [vmRule(ruleFile("holt_winters(a[5m], 0.5, 0.5) > mad_over_time(a[5m])"))],
  [vmRule(ruleFile("rate(a[5m])")), "warning alerts/comparison"],
  [vmRule(ruleFile('rate(a{code="5.."}) > 1')), "warning promql/regexp"],
  [vmRule(ruleFile('WITH (x = "5..") rate(a{code=~x}) > 1'))],
  [vmRule(ruleFile("sum(a) > 1", ...SUMMARY)), "warning alerts/template"],
  [vmRule(ruleFile('label_set(sum(a), "pod", "b") > 1', ...SUMMARY))],
  [vmRule(withGroupKey("interval: 0.5m")(ruleFile("a > 1", "for: 1.5h", "keep_firing_for: '90'")))],
  [vmRule(ruleFile("a > 1", ...LINK))],
  [vmRule(ruleFile("a > 1", "annotations:", "  a: '{{ $activeat }}'")), "fatal alerts/template"],
  [vmRule(recording(ruleFile("a", ...SUMMARY)))],
  [`${forVmalert(ruleFile("a > 1"))}---\n${ruleFile("b > 1").replace("ovens", "more")}`],
  [ruleFile("histogram_quantile(0.9, sum by (vmrange) (rate(a_bucket[5m]))) > 1")],
  [ruleFile('rate({a="b"}[5m]) > 1')],
  [vmRule(ruleFile("a > 1", "for: soon")), "fatal alerts/for"],
  [ruleFile('increase({a="b"} |= "c" [5m]) > 1'), "fatal promql/syntax"],
  [lokiRule(ruleFile("up == 0")), "fatal promql/syntax"],
  [ruleFile(`'{a="b"} |= "c"'`), "bug promql/syntax"],
  [ruleFile('rate({a="b"} |= "c" [5m])')],
  [ruleFile('rate({a="b"} | json [5m]) > 1', ...SUMMARY)],
  [ruleFile('sum(rate({a="b"} | json [5m])) > 1', ...SUMMARY), "warning alerts/template"],
  [
    ruleFile(LOGQL[0]) + lines("      - alert: OvenOff", `        expr: ${LOGQL[1]}`),
    "warning rule/duplicate",
  ],
];

for (const [text, ...expected] of LINTED)
  test(`lint finds ${expected.join() || "nothing"} in ${JSON.stringify(text.replace(/^[^]*?expr: /, ""))}`, (t) => {
    t.deepEqual(problems(text), expected);
  });

test("a finding that another server would not have names the setting", (t) => {
  const first = (text, options) => lintRuleFile(text, { edition: 2, ...options }).diagnostics[0];
  const [forVictoriaMetrics, forLoki] = [
    ruleFile("a > 1", ...LINK),
    ruleFile('rate({a="b"}[5m]) > 1'),
  ];
  t.is(first(forVictoriaMetrics).severity, "fatal");
  t.regex(first(forVictoriaMetrics).message, /"\$expr".*`dialect: metricsql`/);
  t.notRegex(first(forVictoriaMetrics, { dialect: "promql" }).message, /metricsql/);
  t.regex(first(forLoki).message, /`dialect: logql`/);
  t.like(first(forLoki, { dialect: "promql" }), { severity: "warning", code: "rule/labelset" });
});

test("lint --fix rewrites no dialect", (t) => {
  const text = vmRule(ruleFile('a{b=~"c"}>1'));
  const folder = project({ "a.yml": text });
  t.is(folder.rulefmt("lint", "--edition", "2", "--fix", "a.yml").status, 0);
  t.is(folder.read("a.yml"), text);
});

test("promruval's validations of LogQL", (t) => {
  const types = [
    "expressionIsValidLogQL",
    "logQlExpressionUsesRangeAggregation",
    "logQlExpressionUsesFiltersFirst",
  ];
  const [valid, range, filters] = types;
  const validations = types.map((type) => `{type: ${type}}`);
  const policy = `validationRules: [{name: a, scope: All rules, validations: [${validations}]}]`;
  const violated = (query, flags = ["--edition", "2"]) => {
    const folder = project({ "v.yaml": policy, "a.yml": formattedFile(query) });
    const { stderr } = folder.rulefmt("lint", ...flags, "--policy", "v.yaml", "a.yml");
    t.is(stderr.includes("not run"), flags.length === 0);
    return stderr.match(/(?<=\[promruval\/)\w+/g)?.sort() ?? [];
  };
  t.deepEqual(violated('rate({a="b"} |= "c" != "d" | json [5m]) > 1'), []);
  t.deepEqual(violated('rate({a="b"}[5m]) > 1'), []);
  t.deepEqual(violated("rate(a[5m]) > 1"), [valid, filters, range]);
  t.deepEqual(violated('{a="b"} |= "c"'), [range]);
  t.deepEqual(violated('rate({a="b"} |= "c" | json |= "d" [5m]) > 1'), [filters]);
  t.deepEqual(violated('{a="b"} |= "c"', ["--dialect", "logql"]), [range]);
  t.deepEqual(violated('{a="b"} |= "c"', []), []);
});

test("a run loads only the grammars that it needs", (t) => {
  const parts = {
    metricsql: "languages/metricsql/dialect.ts",
    logql: "languages/logql/dialect.ts",
  };
  const loaded = (text, command) => partsLoaded(parts, [command, "--edition", "2"], text);
  for (const command of ["--check", "lint"]) {
    t.deepEqual(loaded(UNTIDY, command), []);
    t.deepEqual(
      loaded(prometheusRule(ruleFile('a{b!="{{ .Values.c | d }}"}>{{ .Values.e }}')), command),
      [],
    );
    t.deepEqual(loaded(vmRule(UNTIDY), command), ["metricsql"]);
    t.deepEqual(loaded(ruleFile(LOGQL[0]), command), ["logql"]);
  }
});

testWith("corpus")(
  "every real rule of Loki and VictoriaMetrics is formatted, and none is fatal",
  (t) => {
    const folder = copyOfCorpus(corpusFiles("other-dialects"));
    const written = folder.rulefmt("--edition", "2", "--write", ".");
    t.is(written.status, 0);
    t.regex(written.stderr, /^129 rules formatted, 0 already clean$/m);
    t.is(folder.rulefmt("--edition", "2", "--check", ".").status, 0);
    const linted = folder.rulefmt("lint", "--edition", "2", ".");
    t.is(linted.status, 0);
    t.notRegex(linted.stderr, /fatal|not checked/);
  },
);
