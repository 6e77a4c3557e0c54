import test from "ava";
import { project, rulefmt } from "../support/cli.js";
import { alertOn, recordOf } from "../support/lint.js";
import { lintWith, testPolicies, testRefusals } from "../support/policy.js";

const alert = (...more) => alertOn("a > 1", ...more);
const labels = (text) => alert(`labels: {${text}}`);
const notes = (text) => alert(`annotations: {${text}}`);
const isFromPolicy = ({ code }) =>
  /^(?:rule\/(?!duplicate)|alerts\/annotation|promql\/(?:aggregate|selector|range_query))/.test(
    code,
  );

testPolicies(".pint.hcl", (body) => `rule {\n${body}\n}`, isFromPolicy, [
  [
    'label "team" { required = true }',
    labels("team: a"),
    alert(),
    "warning: OvenOff",
    /label "team" is required/,
  ],
  [
    'label "te.+" { required = true }',
    alert().replace("    rules:", "    labels: {team: a}\n$&"),
    labels("team: ''"),
    "warning: team",
  ],
  [
    'label "a" {\n value = "(b|c)"\n severity = "bug"\n comment = "See the wiki"\n}',
    alert(),
    labels("a: bb"),
    "bug: bb",
    /\(See the wiki\)$/,
  ],
  [
    'label "a" { values = ["b", "c"] }',
    labels("a: c"),
    labels("a: d"),
    "warning: d",
    /must be "b" or "c"/,
  ],
  [
    'label "a" {\n token = "\\\\w+"\n values = ["b", "c"]\n}',
    labels("a: b c"),
    labels("a: b d"),
    "warning: b d",
    /^"d" in/,
  ],
  [
    'label "wait" { value = "{{ $for }}" }',
    alert("for: 5m", "labels: {wait: 5m}"),
    alert("for: 5m", "labels: {wait: 1m}"),
    "warning: 1m",
  ],
  [
    'annotation "summary" { required = true }',
    recordOf("a"),
    notes("title: a"),
    "warning: OvenOff",
  ],
  [
    'annotation "url" { value = "https://wiki/{{ $alert }}" }',
    notes("url: 'https://wiki/OvenOff'"),
    notes("url: 'https://wiki/x'"),
    "warning: 'https://wiki/x'",
  ],
  ['for { min = "5m" }', alert("for: 5m"), alert(), "bug: OvenOff"],
  ['for { max = "5m" }', alert(), alert("for: 6m"), "bug: 6m"],
  [
    'keep_firing_for {\n min = "1m"\n max = "1h"\n}',
    alert("keep_firing_for: 1h"),
    alert("keep_firing_for: 30s"),
    "bug: 30s",
  ],
  ['name "oven:.+" {}', recordOf("a"), alert(), "info: OvenOff"],
  [
    'name "{{ $labels.team }}:.+" {}',
    recordOf("a", "labels: {team: oven}"),
    recordOf("a", "labels: {team: (kiln}"),
    "info: oven:off",
  ],
  ['reject ".* .*" { label_keys = true }', notes("a b: c"), labels("a b: c d"), "bug: a b"],
  ['reject ".* .*" { label_values = true }', labels("a b: c"), labels("a: c d"), "bug: c d"],
  [
    'reject "http.*" {\n annotation_keys = true\n annotation_values = true\n}',
    labels("http: http"),
    notes("http1: http2"),
    "bug: http1",
    "bug: http2",
  ],
  [
    'aggregate ".+" { keep = ["job"] }',
    recordOf("sum by (job) (a) + b"),
    recordOf("sum without (job) (a)"),
    "warning: sum",
  ],
  [
    'aggregate "oven:.+" { keep = ["job"] }',
    recordOf("sum(a)", "labels: {job: b}"),
    recordOf("max(a)"),
    "warning: max",
  ],
  [
    'aggregate "oven:.+" { strip = ["pod"] }',
    alertOn("sum by (pod) (a) > 1"),
    recordOf("sum without (job) (a)"),
    "warning: sum",
  ],
  [
    'selector "up" { requiredLabels = ["job"] }',
    alertOn('up{job=~"a.*"} > down'),
    alertOn("down > up"),
    "warning: up",
  ],
  [
    'call "absent" {\n selector ".+" { requiredLabels = ["team"] }\n}',
    alertOn('absent(a{team="b"}) or c'),
    alertOn("absent(a)"),
    "warning: a",
  ],
  [
    'range_query { max = "1h" }',
    recordOf("rate(a[1h])"),
    recordOf("rate(a[2h])"),
    "warning: a[2h]",
  ],
]);

const REPORT = 'report {\n comment = "No"\n severity = "fatal"\n}';
const FATAL = "fatal: OvenOff";

testPolicies(".pint.hcl", (filters) => `rule {\n${filters}\n${REPORT}\n}`, isFromPolicy, [
  ['match { path = "fail/.+" }', alert(), alert(), FATAL],
  ['match { name = "Oven.+" }', recordOf("a"), alert(), FATAL],
  ['ignore { kind = "recording" }', recordOf("a"), alert(), FATAL],
  ['match {\n label "a" { value = "b" }\n}', labels("a: bb"), labels("a: b"), FATAL],
  ['match {\n annotation "a.*" { value = ".+" }\n}', labels("a: b"), notes("ab: c"), FATAL],
  ['match { for = ">= 5m" }', alert(), alert("for: 5m"), FATAL],
  [
    'match { keep_firing_for = "1h" }',
    alert("keep_firing_for: 2h"),
    alert("keep_firing_for: 60m"),
    FATAL,
  ],
  ['match {\n kind = "alerting"\n for = "< 5m"\n}', alert("for: 5m"), alert("for: 4m"), FATAL],
  [
    'match { command = "ci" }\nmatch { state = ["added"] }\nmatch { for = "> 0" }',
    alert(),
    alert("for: 1s"),
    FATAL,
  ],
  [
    'match {\n command = "lint"\n state = ["any"]\n}\nignore { path = "pass/.*" }',
    alert(),
    alert(),
    FATAL,
  ],
]);

const SEVERITY = 'label "severity" { required = true }';
const TEAM = 'label "team" {\n required = true\n value = "a"\n}';

testPolicies(".pint.hcl", String, isFromPolicy, [
  [
    `rule {\n${SEVERITY}\n${TEAM}\n}`,
    alert("# pint disable rule/label"),
    alert("# pint disable rule/label(severity:true)"),
    "warning: OvenOff",
    /"team"/,
  ],
  [
    `rule {\n${TEAM}\n}`,
    alert("# pint disable rule/label(team=~^a$:true)"),
    alert("# pint disable rule/label(team:false)"),
    "warning: OvenOff",
  ],
  [
    `rule {\nlocked = true\n${SEVERITY}\n}`,
    labels("severity: a"),
    alert("# pint disable rule/label"),
    "warning: OvenOff",
  ],
  [
    `rule {\n${SEVERITY}\n}\nrule {\nmatch { path = "pass/.+" }\ndisable = ["rule/label"]\n}`,
    alert(),
    alert(),
    "warning: OvenOff",
  ],
  [
    `parser { exclude = ["pass/.+"] }\nrule {\n${SEVERITY}\n}`,
    alert(),
    alert(),
    "warning: OvenOff",
  ],
  [
    `parser { include = ["fail/.+"] }\nrule {\n${SEVERITY}\n}`,
    alert(),
    alert(),
    "warning: OvenOff",
  ],
  [
    'rule {\n match { name = "" }\n label "a" {\n required = true\n severity = "bug"\n}\n}\nrule {\n label "a" {\n required = true\n severity = ""\n}\n}',
    labels("a: b"),
    alert(),
    "bug: OvenOff",
  ],
  [
    'rule {\n range_query { max = "30d" }\n}',
    alertOn("rate(a[31d]) > 1", "# pint disable promql/range_query(4w2d)"),
    alertOn("rate(a[31d]) > 1"),
    "warning: a[31d]",
  ],
  [
    'rule {\n annotation "a" { value = "{{ range $k, $v := $labels }}{{ $k }}={{ . }};{{ end }}" }\n}',
    alert("labels: {d: e, b: c}", "annotations: {a: b=c;d=e;}"),
    notes("a: b=c;"),
    "warning: b=c;",
  ],
  [
    '/* a */ rule { // b\n name "a" {\n comment = <<-END\n    $${c} "d"\n    END\n }\n}',
    "",
    alert(),
    "info: OvenOff",
    /\(\$\{c\} "d"\)$/,
  ],
]);

testPolicies(".pint.hcl", String, ({ code }) => code !== "rule/duplicate", [
  [
    'checks { disabled = ["alerts/for"] }\nrule {\nmatch { path = "fail/.+" }\nenable = ["alerts/for"]\n}',
    alert("for: 0s"),
    alert("for: 0s"),
    "info: 0s",
  ],
  ['checks { enabled = ["alerts/for"] }', alertOn("a"), alertOn("a", "for: 0s"), "info: 0s"],
  [
    'check "promql/regexp" { smelly = false }',
    recordOf('a{b=~"c.+d"}'),
    recordOf('a{b=~"c"}'),
    'warning: b=~"c"',
  ],
  ['parser { names = "legacy" }', labels("a_b: c"), labels("a.b: c"), "fatal: a.b"],
  ['parser { schema = "prometheus" }', alert(), alert("debug: true"), "fatal: debug"],
  ['parser { relaxed = ["pass/.+"] }', `${alert()}b: c`, `${alert()}b: c`, "fatal: b"],
]);

testRefusals("a.hcl", [
  ["rules {}", /^1:1: error: unknown block "rules"; did you mean "rule"\?/],
  ['rule {\n  lable "a" {}\n}', /^2:3: error: .* did you mean "label"\?/],
  ['rule {\n label "a" { requierd = true }\n}', /^2:14: .* did you mean "required"\?/],
  ['rule {\n label "a" { severity = "bugs" }\n}', /^2:25: .* did you mean "bug"\?/],
  ['checks { disabled = ["promql/regex"] }', /^1:22: .* did you mean "promql\/regexp"\?/],
  ['prometheus "a" { url = "b" }', /^1:18: .* did you mean "uri"\?/],
  ["rule {\n label {}\n}", /^2:2: error: this block needs a name/],
  ['rule {\n name "(?=a)" {}\n}', /^2:7: error: invalid regular expression/],
  ['rule {\n name "{{ $alret }}" {}\n}', /^2:7: .* did you mean "\$alert"\?/],
  ['rule {\n name "\\d" {}\n}', /^2:8: error: invalid escape \\d/],
  ['rule {\n name "${ENV_NOT_SET_ANYWHERE}" {}\n}', /^2:7: .* NOT_SET_ANYWHERE is not set/],
  ["rule {\n ignore {}\n}", /^2:2: error: this would ignore every rule/],
  ["rule {\n for {}\n}", /^2:2: error: this block needs "min" or "max"/],
  ["rule {\n locked = \n}", /^3:1: error: invalid HCL: expected a value/],
  [`a = ${"[".repeat(5000)}`, /^1:105: .* nested deeper/],
]);

test("--require-owner wants an owner for each rule", (t) => {
  const files = {
    "a.yml": alert(),
    "b.yml": alert("# pint rule/owner a"),
    "c.yml": `# pint file/owner a\n${alert()}`,
  };
  const problemsIn = lintWith(files, ["--require-owner"], isFromPolicy);
  t.deepEqual(
    Object.keys(files).map((path) => problemsIn(path).length),
    [1, 0, 0],
  );
});

test(".pint.hcl applies by default, and lists once what is not run", (t) => {
  const policy = `prometheus "a" { headers = { key = "\${ENV_NOT_SET_ANYWHERE}" } }
    rule {\n cost {}\n link "a" {}\n${SEVERITY}\n}\nrule {\n cost {}\n match { state = ["added"] }\n}`;
  const { stderr } = project({
    ".pint.hcl": policy,
    "a.yml": alert(),
    "b.yml": recordOf("a"),
  }).rulefmt("lint", ".");
  t.is(stderr.match(/\[rule\/label\]/g).length, 2);
  for (const name of ["query/cost", "promql/series", "rule/link", "git history"])
    t.is(stderr.split(name).length, 2, name);
});

test("a value from the environment applies, and is never printed", (t) => {
  const lint = (body, secret) => {
    const { root } = project({ ".pint.hcl": `rule {\n${body}\n}`, "a.yml": labels("a: b") });
    return rulefmt(["lint", "."], {
      cwd: root,
      env: { ...process.env, ENV_SECRET: "x", SECRET: secret },
    });
  };
  const label =
    'label "a" {\n value = "${ENV_SECRET}"\n values = [ENV_SECRET]\n comment = "${ENV_SECRET}"\n}';
  t.regex(lint(label, "b").stderr, /^no problems/);
  const uses = [
    [label, "hunter2"],
    [label, "hunter2("],
    [label, "{{ hunter2 }}"],
    ['for { min = "${ENV_SECRET}" }', "hunter2"],
    ["match { kind = ENV_SECRET }", "hunter2"],
  ];
  for (const [body, secret] of uses) {
    const { stderr } = lint(body, secret);
    t.regex(stderr, /ENV_SECRET/);
    t.notRegex(stderr, /hunter/);
  }
});

test("allowed owners count with --require-owner, and are listed as not run without it", (t) => {
  const folder = project({
    ".pint.hcl": 'owners { allowed = ["sre-.+"] }',
    "a.yml": alertOn("b > 1", "# pint rule/owner sre-a", "# pint file/owner b"),
    "b.yml": alertOn("c > 1", "# pint file/owner b"),
  });
  t.deepEqual(folder.rulefmt("lint", "--require-owner", ".").stderr.match(/^\S+ bug/gm), [
    "b.yml:4:16: bug",
  ]);
  t.regex(folder.rulefmt("lint", ".").stderr, /--require-owner\): rule\/owner\nno problems/);
});

test("a pattern for paths sees an absolute path as given, and from the current folder", (t) => {
  for (const pattern of [".*/rules/a.yml", "rules/a.yml"]) {
    const policy = `rule {\n match { path = "${pattern}" }\n label "a" { required = true }\n}`;
    const folder = project({ ".pint.hcl": policy, "rules/a.yml": alert() });
    t.regex(folder.rulefmt("lint", folder.path("rules/a.yml")).stderr, /\[rule\/label\]/);
  }
});
