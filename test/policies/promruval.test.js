import test from "ava";
import { project } from "../support/cli.js";
import { alertOn, recordOf } from "../support/lint.js";
import { lintWith, testPolicies, testRefusals } from "../support/policy.js";

const alert = (...more) => alertOn("a > 1", ...more);
const labels = (text) => alert(`labels: {${text}}`);
const notes = (text) => alert(`annotations: {${text}}`);
const group = (line, file = alert()) => file.replace("    rules:", `    ${line}\n$&`);
const isFromPolicy = ({ code }) => code.startsWith("promruval/");

/** "type params" as a whole configuration. */
const inScope =
  (scope, more = "") =>
  (text) => {
    const [, type, params] = /^(\w+) ?(.*)/.exec(text);
    return `validationRules: [{name: house, scope: ${scope}, ${more} validations: [{type: ${type}, params: {${params}}}]}]`;
  };

const testScope = (scope, rows) => testPolicies("v.yaml", inScope(scope), isFromPolicy, rows);

testScope("All rules", [
  [
    "hasLabels labels: [a, b]",
    labels("a: 1, b: 2"),
    labels("a: 1"),
    "bug: OvenOff",
    /"b" is required.*\(house\)$/,
  ],
  [
    "hasLabels labels: [b], searchInExpr: true",
    recordOf("sum by (b) (a)"),
    recordOf("sum(a)"),
    "bug: oven:off",
  ],
  ["doesNotHaveLabels labels: [b]", recordOf('a{b="c"}'), labels("b: c"), "bug: b"],
  [
    "doesNotHaveLabels labels: [b], searchInExpr: true",
    alert(),
    recordOf('a{b="c"}'),
    'bug: b="c"',
  ],
  ["hasAnyOfLabels labels: [a, b]", labels("b: 1"), labels("c: 1"), "bug: OvenOff"],
  ["labelMatchesRegexp label: a, regexp: b+", labels("a: bb"), labels("a: bc"), "bug: bc"],
  ["labelMatchesRegexp label: a, regexp: b+, negative: true", alert(), labels("a: bb"), "bug: bb"],
  [
    "labelHasAllowedValue label: a, allowedValues: [b]",
    alert(),
    labels("a: '{{ 1 }}'"),
    "bug: '{{ 1 }}'",
  ],
  [
    "labelHasAllowedValue label: a, allowedValues: [b], ignoreTemplatedValues: true",
    labels("a: '{{ 1 }}'"),
    labels("a: c"),
    "bug: c",
  ],
  [
    "labelHasAllowedValue label: a, allowedValues: [b, c], commaSeparatedValue: true",
    labels("a: 'b,c'"),
    labels("a: 'b,d'"),
    "bug: 'b,d'",
  ],
  ["nonEmptyLabels", labels("a: b"), labels("a: ''"), "bug: a"],
  ["exclusiveLabels firstLabel: a, secondLabel: b", labels("a: 1"), labels("a: 1, b: 2"), "bug: b"],
  [
    "exclusiveLabels firstLabel: a, firstLabelValue: 1, secondLabel: b, secondLabelValue: 2",
    labels("a: 1, b: 3"),
    labels("a: 1, b: 2"),
    "bug: b",
  ],
  [
    "doesNotContainTypos maxLevenshteinDistance: 1, wellKnownRuleLabels: [team], wellKnownAnnotations: [title]",
    labels("team: a, tier: b"),
    alert("labels: {tem: a}", "annotations: {Title: b}"),
    "bug: tem",
    "bug: Title",
  ],
  [
    "doesNotContainTypos maxDifferenceRatio: 0.2, wellKnownSeriesLabels: [cluster, pod]",
    recordOf("sum by (pods) (a)"),
    recordOf("sum by (clustr) (a)"),
    "bug: clustr",
  ],
  [
    "hasSourceTenantsForMetrics sourceTenants: {k8s: [{regexp: kube_.*}]}",
    group("source_tenants: [k8s]", recordOf("kube_a")),
    recordOf("kube_a"),
    "bug: kube_a",
  ],
  [
    "hasSourceTenantsForMetrics defaultTenant: k, sourceTenants: {k: [{regexp: a.*, negativeRegexp: ab}]}",
    recordOf("a"),
    group("source_tenants: [x]", recordOf("ab + ac")),
    "bug: ac",
  ],
]);

testScope("Recording rule", [
  ["recordedMetricNameMatchesRegexp regexp: '.+:.+:.+'", alert(), recordOf("a"), "bug: oven:off"],
  [
    "recordedMetricNameDoesNotMatchRegexp regexp: 'oven.*'",
    recordOf("a").replace("oven:", "kiln:"),
    recordOf("a"),
    "bug: oven:off",
  ],
  ...[
    ["expressionIsValidPromQL", "rate(a[5m])", "rate(a)", "bug: a"],
    [
      "expressionDoesNotUseExperimentalFunctions",
      "sort(a)",
      'sort_by_label(a, "b")',
      "bug: sort_by_label",
    ],
    [
      "expressionDoesNotUseMetrics metricNameRegexps: [a.]",
      "abc",
      '{__name__="ab"}',
      'bug: {__name__="ab"}',
    ],
    [
      "expressionDoesNotUseLabels labels: [c]",
      "a / ignoring (c) b",
      'sum by (c) (a{c="d"} / on (c) b)',
      "bug: c",
      'bug: c="d"',
      "bug: c",
    ],
    [
      "expressionUsesOnlyAllowedLabelsForMetricRegexp metricNameRegexp: info, allowedLabels: [pod]",
      'sum by (x) (a{y="z"} * on (pod) group_left () info)',
      "a * on (pod) group_left (team) info",
      "bug: team",
    ],
    [
      "expressionDoesNotUseLabelsForMetricRegexp metricNameRegexp: a, labels: [job]",
      'sum by (job) (label_replace(a, "job", "$1", "b", "(.*)"))',
      'label_join(a, "b", "", "job")',
      'bug: "job"',
    ],
    [
      "expressionUsesOnlyAllowedLabelValuesForMetricRegexp metricNameRegexp: a, allowedLabelValues: {b: [c1]}",
      'a{b=~"c.", b!~"c1"} + z{b="d"}',
      'a{b="d"}',
      'bug: b="d"',
    ],
    [
      "expressionDoesNotUseOlderDataThan limit: 1h",
      `rate(a[30m] offset 30m) + c @ ${Math.floor(Date.now() / 1000)}`,
      "max_over_time(rate(a[30m])[31m:]) + b offset 2h + c @ 1",
      "bug: a",
      "bug: b",
      "bug: c",
    ],
    [
      "expressionDoesNotUseRangeShorterThan limit: 1m",
      "rate(a[1m])",
      "rate(a[59s])",
      "bug: a[59s]",
    ],
    ["expressionDoesNotUseIrate", "rate(a[1m])", "irate(a[1m])", "bug: irate"],
    [
      "validFunctionsOnCounters",
      "rate(a_total[1m]) + increase(a_sum[1m])",
      "increase(a[1m])",
      "bug: increase",
    ],
    [
      "validFunctionsOnCounters allowHistograms: false",
      "rate(a_total[1m])",
      "rate(a_sum[1m])",
      "bug: rate",
    ],
    ["rateBeforeAggregation", "sum(rate(a[5m]))", "rate(sum(a)[5m:])", "bug: sum"],
    [
      "expressionUsesUnderscoresInLargeNumbers",
      "a > 999 + 1_000 + 10e3 + 1000s",
      "a > 1234567",
      "bug: 1234567",
      /write 1_234_567/,
    ],
    ["expressionWithNoMetricName", '{__name__="a"}', 'a + {b="c"}', 'bug: {b="c"}'],
    [
      "expressionIsWellFormatted showExpectedForm: true",
      '# why\nsum by (b) (a{c="#",d="e"}) > 1_000',
      "sum(a) by (b)",
      "bug: sum(a) by (b)",
      /write: sum by \(b\) \(a\)/,
    ],
    ["expressionIsWellFormatted skipExpressionsWithComments: true", "a+b # why", "a+b", "bug: a+b"],
    [
      "expressionDoesNotUseClassicHistogramBucketOperations",
      'a_bucket{le="1"} / a_count',
      'a_bucket{le="+Inf"} - a_bucket{le="1"}',
      "bug: -",
    ],
  ].map(([policy, passing, failing, ...expected]) => [
    policy,
    recordOf(passing),
    recordOf(failing),
    ...expected,
  ]),
]);

testScope("Alert", [
  ["hasAnnotations annotations: [a]", recordOf("a"), labels("a: b"), "bug: OvenOff"],
  ["doesNotHaveAnnotations annotations: [a]", labels("a: b"), notes("a: b"), "bug: a"],
  ["hasAnyOfAnnotations annotations: [a, b]", notes("b: 1"), notes("c: 1"), "bug: OvenOff"],
  ["annotationMatchesRegexp annotation: a, regexp: b.", notes("a: bc"), notes("a: b"), "bug: b"],
  [
    "annotationHasAllowedValue annotation: a, allowedValues: [b]",
    notes("a: b"),
    notes("a: c"),
    "bug: c",
  ],
  [
    "annotationIsValidURL annotation: a",
    notes("a: 'https://wiki.example/a?b=c'"),
    notes("a: see wiki"),
    "bug: see wiki",
  ],
  [
    "annotationIsValidURL annotation: a, asTemplate: true",
    notes("a: 'https://wiki/{{ $labels.b | toLower }}'"),
    notes("a: 'https://{{ $labels.b }}/c'"),
    "bug: 'https://{{ $labels.b }}/c'",
  ],
  ["annotationIsValidPromQL annotation: a", notes("a: up"), notes("a: rate(up)"), "bug: up"],
  ["validateAnnotationTemplates", labels("a: '{{ b }}'"), notes("a: '{{ b }}'"), "bug: b"],
  ["validateLabelTemplates", notes("a: '{{ b }}'"), labels("a: '{{ b }}'"), "bug: b"],
  ["forIsNotLongerThan limit: 1h", alert("for: 1h"), alert("for: 61m"), "bug: 61m"],
  [
    "keepFiringForIsNotLongerThan limit: 1h",
    alert("for: 2h"),
    alert("keep_firing_for: 2h"),
    "bug: 2h",
  ],
  ["alertNameMatchesRegexp regexp: Oven.*, negative: true", recordOf("a"), alert(), "bug: OvenOff"],
]);

testScope("Group", [
  [
    "hasAllowedSourceTenants allowedSourceTenants: [a]",
    group("source_tenants: [a]"),
    group("source_tenants: [a, b]"),
    "bug: b",
  ],
  [
    "hasAllowedEvaluationInterval minimum: 20s, maximum: 1m",
    alert(),
    group("interval: 10s"),
    "bug: 10s",
  ],
  ["hasAllowedEvaluationInterval mustBeSet: true", group("interval: 1m"), alert(), "bug: ovens"],
  [
    "hasAllowedEvaluationInterval intervalMustBeSet: true, maximum: 1m",
    group("interval: 1m"),
    group("interval: 2m"),
    "bug: 2m",
  ],
  [
    "hasValidPartialResponseStrategy",
    alert(),
    group("partial_response_strategy: maybe"),
    "bug: maybe",
  ],
  [
    "hasValidPartialResponseStrategy mustBeSet: true",
    group("partial_response_strategy: warn"),
    alert(),
    "bug: ovens",
  ],
  ["maxRulesPerGroup limit: 1", alert(), `${alert()}      - {record: a, expr: b}\n`, "bug: ovens"],
  ["hasAllowedLimit limit: 10", group("limit: 10"), group("limit: 11"), "bug: 11"],
  ["hasValidLimit limit: 10", group("limit: 1"), alert(), "bug: ovens"],
  [
    "groupNameMatchesRegexp regexp: kilns",
    alert().replace("ovens", "kilns"),
    alert(),
    "bug: ovens",
  ],
  [
    "hasAllowedQueryOffset minimum: 1m, maximum: 5m",
    group("query_offset: 1m"),
    group("query_offset: 6m"),
    "bug: 6m",
  ],
]);

const IRATE = inScope("All rules")("expressionDoesNotUseIrate");
const irate = (...more) => alertOn("irate(a[1m]) > 1", ...more);
const IGNORE = "# ignore_validations: nonEmptyLabels, expressionDoesNotUseIrate";

testPolicies("v.yaml", String, isFromPolicy, [
  [
    inScope(
      "Alert",
      "onlyIf: [{type: hasLabels, params: {labels: [page]}}],",
    )("expressionDoesNotUseIrate"),
    irate(),
    irate("labels: {page: a}"),
    "bug: irate",
  ],
  [
    inScope(
      "Alert",
      "onlyIf: [{type: hasAllowedLimit, params: {limit: 1}}],",
    )("expressionDoesNotUseIrate"),
    irate(),
    group("limit: 1", irate()),
    "bug: irate",
  ],
  [`${IRATE} # end of the file`, alert(), `${irate()}\n${IGNORE}\n`, "bug: irate"],
  [
    inScope(
      "All rules",
      "onlyIf: [{type: alertNameMatchesRegexp, params: {regexp: .+}}],",
    )("hasLabels labels: [a]"),
    recordOf("a"),
    alert(),
    "bug: OvenOff",
  ],
  [
    inScope("Alert")("annotationIsValidURL annotation: a, asTemplate: true"),
    notes(`a: 'https://example.com{{ graphLink "up == 0" }}'`),
    notes(`a: '{{ graphLink "up" }}'`),
    `bug: '{{ graphLink "up" }}'`,
  ],
  [`${IRATE} # file`, `${IGNORE}\n${irate()}`, irate(), "bug: irate"],
  [
    `${IRATE} # group`,
    irate().replace("  - name", `  ${IGNORE}\n$&`),
    irate("# ignore_validations: nonEmptyLabels"),
    "bug: irate",
  ],
  [
    `${IRATE} # rule`,
    irate().replace("      - alert", `      ${IGNORE}\n$&`),
    alert("# ignore_validations: hasLables"),
    "bug: # ignore_validations: hasLables",
  ],
  [
    `${IRATE} # expression`,
    alertOn(`irate(a[1m]) > 1 ${IGNORE}`),
    alertOn(`irate(a{b="${IGNORE}"}[1m]) > 1`),
    "bug: irate",
  ],
  [
    `${IRATE} # annotation`,
    irate("annotations: {disabled_validation_rules: 'a, house'}"),
    irate("annotations: {disabled_validation_rules: a}"),
    "bug: irate",
  ],
  [
    `${IRATE}\ncustomDisableComment: skip`,
    irate("# skip: expressionDoesNotUseIrate"),
    irate(IGNORE),
    "bug: irate",
  ],
  [
    `${IRATE}\ncustomExcludeAnnotation: skip`,
    irate("annotations: {skip: house}"),
    irate(),
    "bug: irate",
  ],
  [
    IRATE.replace("params: {}", "additionalDetails: Ask us"),
    alert(),
    irate(),
    "bug: irate",
    /\(house: Ask us\)$/,
  ],
]);

testRefusals("v.yaml", [
  ["validationRule: []", /^1:1: .* did you mean "validationRules"\?/],
  [inScope("Alerts")("nonEmptyLabels"), /^1:40: .* did you mean "Alert"\?/],
  [
    inScope("Alert")("hasLables"),
    /^1:69: error: unknown validation "hasLables"; did you mean "hasLabels"\?/,
  ],
  [
    inScope("Alert")("hasLabels label: [a]"),
    /^1:89: error: unknown parameter "label"; did you mean "labels"\?/,
  ],
  [inScope("Alert")("hasLabels"), /^1:\d+: error: "labels" is missing/],
  [inScope("Alert")("forIsNotLongerThan limit: soon"), /^1:\d+: error: "soon" is no duration/],
  [
    inScope("All rules")("hasAnnotations annotations: [a]"),
    /^1:\d+: error: hasAnnotations needs the scope "Alert"/,
  ],
  [
    IRATE.replace("params: {}", "paramsFromFile: b.yaml"),
    /^1:\d+: error: cannot read: no such file/,
  ],
  ["validationRules: [", /^1:\d+: error: invalid YAML/],
]);

test("paramsFromFile is read beside the configuration, and has its own positions", (t) => {
  const policy = inScope("Alert")("hasLabels").replace("params: {}", "paramsFromFile: b.yaml");
  const lint = (params) =>
    project({ "p/v.yaml": policy, "p/b.yaml": params, "a.yml": alert() }).rulefmt(
      "lint",
      "--policy",
      "p/v.yaml",
      "a.yml",
    );
  t.regex(lint("labels: [team]").stderr, /^a.yml:4:16: bug: the label "team" is required/);
  t.regex(lint("\nlables: [team]").stderr, /^p\/b.yaml:2:1: error: unknown parameter/);
});

test("--enable-rule and --disable-rule choose among the rules of all policies", (t) => {
  const files = {
    "1.yaml": IRATE,
    "2.yaml": inScope("Alert")("hasLabels labels: [a]").replace("house", "team"),
    "a.yml": irate(),
  };
  const policies = ["--policy", "1.yaml", "--policy", "2.yaml"];
  const found = (...flags) =>
    lintWith(
      files,
      [...policies, ...flags],
      isFromPolicy,
    )("a.yml").map(({ code }) => code.slice(10, 13));
  t.deepEqual(found("--enable-rule", "team", "--enable-rule", "house"), ["has", "exp"]);
  t.deepEqual(found("--enable-rule", "team"), ["has"]);
  t.deepEqual(found("--disable-rule", "team"), ["exp"]);
  t.regex(
    project(files).rulefmt("lint", ...policies, "--disable-rule", "taem", ".").stderr,
    /did you mean "team"/,
  );
});

test("what needs a server, the network or LogQL is listed once", (t) => {
  const rules = [
    "{name: a, scope: Alert, validations: [{type: expressionCanBeEvaluated}, {type: expressionCanBeEvaluated}, {type: expressionIsValidLogQL}]}",
    "{name: b, scope: Alert, validations: [{type: annotationIsValidURL, params: {annotation: a, resolveUrl: true}}]}",
    "{name: c, scope: Alert, onlyIf: [{type: expressionIsValidLogQL}], validations: [{type: expressionDoesNotUseIrate}]}",
  ];
  const folder = project({ "v.yaml": `validationRules: [${rules}]`, "a.yml": irate() });
  t.deepEqual(folder.rulefmt("lint", "--policy", "v.yaml", "a.yml").stderr.split("\n"), [
    "rulefmt: note: not run (needs a Prometheus server): expressionCanBeEvaluated",
    'rulefmt: note: not run (needs LogQL): expressionIsValidLogQL, the rule "c", for its onlyIf',
    "rulefmt: note: not run (needs the network): annotationIsValidURL's resolveUrl",
    "no problems in 1 file",
    "",
  ]);
});

test("--fix satisfies the layout and the underscores together, and keeps comments", (t) => {
  const types = ["expressionIsWellFormatted", "expressionUsesUnderscoresInLargeNumbers"];
  const [a, b] = ["a".repeat(50), "b".repeat(50)];
  const folder = project({
    "v.yaml": `validationRules: [{scope: All rules, validations: [${types.map((type) => `{type: ${type}}`)}]}]`,
    "a.yml": recordOf(`${a}{z="1",y=~"2"}/${b}>10000`),
    "b.yml": recordOf("c>10000 # why"),
  });
  t.like(folder.rulefmt("lint", "--policy", "v.yaml", "--fix", "a.yml", "b.yml"), { status: 0 });
  t.is(
    folder.read("a.yml"),
    recordOf(`    ${a}{y="2",z="1"}\n  /\n    ${b}\n>\n  10_000`).replace("|", "|2"),
  );
  t.is(folder.read("b.yml"), recordOf("c > 10_000 # why"));
});

test("one configuration's words for ignoring hold for the others", (t) => {
  const files = {
    "1.yaml": IRATE,
    "2.yaml": "customDisableComment: skip",
    "a.yml": irate("# skip: expressionDoesNotUseIrate"),
  };
  const found = (...flags) =>
    lintWith(files, ["--policy", "1.yaml", ...flags], isFromPolicy)("a.yml");
  t.is(found().length, 1);
  t.deepEqual(found("--policy", "2.yaml"), []);
});
