import { join } from "node:path";
import test from "ava";
import { project, ROOT, rulefmt } from "../support/cli.js";
import { pointAt } from "../support/lint.js";
import { testWith } from "../support/outside.js";
import { renderChart, renderJinja } from "../support/render.js";
import { lintRuleFile } from "rulefmt";

const CHART = "apiVersion: v2\nname: mill\nversion: 1.0.0\n";
const caseFolder = (name) => join(ROOT, "test/cases/faults", name);
const lint = (cwd, ...flags) => rulefmt(["lint", "--edition", "2", ...flags, "."], { cwd });
const findings = (text, filepath) => lintRuleFile(text, { edition: 2, filepath }).diagnostics;

const manifest = (entries, { name = "{{ .Release.Name }}", expr = "sum(mill_up) == 0" } = {}) =>
  `apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: ${name}
spec:
  groups:
    - name: mill
      rules:
${entries
  .map(
    (entry, index) => `        - alert: Mill${index}
          expr: ${expr}
          annotations:
            ${entry.replaceAll("\n", "\n            ")}
`,
  )
  .join("")}`;

const chartOf = (rules, more) =>
  project({ "Chart.yaml": CHART, "templates/rules.yaml": rules, ...more });

/** Each of these annotations reads the label `site`, which the query removes. */
const HELM_SPELLINGS = [
  "a: Mill {{`{{ $labels.site }}`}} stopped",
  "a: Mill {{`{{`}} $labels.site {{`}}`}} stopped",
  `a: Mill {{ "{{" }} $labels.site {{ "}}" }}`,
  `a: Mill {{ "{{" }} $labels.site }}`,
  `a: "{{ "{{" }} $labels.site {{ "}}" }}"`,
  `a: '{{ "{{ $labels.site }}" }}'`,
  'a: "{{`{{ $labels.site }}`}} is {{`{{ printf \\"%.1f\\" $value }}`}}"',
  "a: 'It''s {{`{{ $labels.site }}`}}'",
  "a: {{`Mill {{ $labels.site }} stopped`}}",
  'a: {{`"{{ $labels.site }}"`}}',
  "a: {{ `{{ $labels.site }}` | quote }}",
  `a: {{ "{{ $labels.site }}" | squote }}`,
  `a: {{ printf "Mill {{ $labels.site }} at 5%%" }}`,
  `a: Mill {{ printf "%s" "{{ $labels.site }}" }}`,
  `a: Mill {{ printf "{{ $labels.site }} of %s" .Release.Name }}`,
  `a: Mill {{ print "{{" " $labels.site " "}}" }}`,
  "a: Mill {{- ` {{` -}}   $labels.site {{- `}}` }}",
  "a: Mill {{/* a remark */}}{{`{{ $labels.site }}`}}",
  "a: {{ .Release.Name }} at {{`{{ $labels.site }}`}}",
  "a: |\n  {{`{{ $labels.site }}`}}",
  "a: |\n  Mill\n  {{`{{ $labels.site }}`}}\nb: c",
  "a: >-\n  Mill {{`{{`}}\n  $labels.site {{`}}`}}",
  "a: |\n  {{`Mill\n  {{ $labels.site }}`}}",
  "a: Mill\n  {{`{{ $labels.site }}`}}",
  "a: Mill {{`{{ $labels.site }}`}}\n{{- if .Values.more }}\nb: c\n{{- end }}",
];
const OTHER_FAULTS = [
  "a: Mill {{`{{ $value | humanise }}`}}",
  "a: Mill {{`{{ if lt $value 2 }}low{{ end }}`}}",
  "a: Mill {{`{{ .Lables.site }}`}}",
  "a: Mill {{`{{ if $value }}`}}",
  "a: b\n@labels:\nlevel: '{{`{{ $value }}`}}'",
];
const CORRECT = [
  "a: Mill {{`{{ if $labels.site }}`}}{{`{{ $labels.site }}`}}{{`{{ end }}`}}",
  "a: |\n  {{`{{ with $labels.site }}`}}\n  text\n  {{`{{ end }}`}}",
  "a: |\n  {{`{{ if $value }}`}}\n  {{- if .Values.a }}\n  {{`{{ end }}`}}\n  {{- else }}\n  {{`{{ end }}`}}\n  {{- end }}",
  "a: Mill {{`{{ $value | humanize }}`}}",
];
const ALL = [...HELM_SPELLINGS, ...OTHER_FAULTS, ...CORRECT];
const withLabels = (text) => text.replace("  @labels", "labels");
const ofTemplates = (diagnostics) => diagnostics.filter(({ code }) => code === "alerts/template");

test("each escape of Helm gets its finding at the label in the template", (t) => {
  for (const spelling of HELM_SPELLINGS) {
    const text = manifest([spelling]);
    const places = findings(text).map((found) => pointAt(text, found));
    t.is(places.length, 1, spelling);
    t.regex(places[0], /^warning: \$labels\.site/, spelling);
  }
});

for (const expr of ["sum(mill_up) == 0", 'sum(up{job="{{ .Release.Name }}"}) < {{ 2 }}'])
  testWith("peers")(`a chart gets the findings of its output: ${expr}`, (t) => {
    const text = withLabels(manifest(ALL, { expr }));
    const messages = (source) =>
      ofTemplates(findings(source)).map(({ severity, message }) => `${severity} ${message}`);
    t.deepEqual(messages(text), messages(renderChart(chartOf(text).root)));
    t.is(messages(text).length, HELM_SPELLINGS.length + OTHER_FAULTS.length);
  });

test("the case with two escapes gets two warnings", (t) => {
  const { stderr } = lint(caseFolder("helm-escapes"));
  t.regex(stderr, /rules.yaml:12:33.*"mill"[^]*rules.yaml:13:40.*"site"/);
});

test("a file whose only actions are escapes is rendered only in a chart", (t) => {
  const text = manifest([HELM_SPELLINGS[0]], { name: "mill" });
  t.regex(lint(chartOf(text).root).stderr, /always empty/);
  t.deepEqual(findings(text), []);
});

test("a hole in the list after by hides the findings about labels", (t) => {
  const expr = "sum by ({{ .Values.label }}) (mill_up) == 0";
  t.deepEqual(findings(manifest([HELM_SPELLINGS[0]], { expr })), []);
});

const JINJA_SPELLINGS = [
  `a: "{% raw %}{{ $labels.site }}{% endraw %}"`,
  `a: "{{ '{{' }} $labels.site {{ '}}' }}"`,
  `a: "{{ mill }} {{ '{{ $labels.site }}' }}"`,
  `a: "{{ '{{' ~ ' $labels.site }}' }}"`,
  `a: "{% raw %}{{ $value | humanise }}{% endraw %} {{ mill }}"`,
];

testWith("jinja")("a Jinja template gets the findings of its output", (t) => {
  const text = manifest(JINJA_SPELLINGS, { name: "mill" });
  const [output] = renderJinja([[text, { mill: "north" }]]);
  const messages = (...file) => ofTemplates(findings(...file)).map(({ message }) => message);
  t.deepEqual(messages(text, "rules.yml.j2"), messages(output));
  t.is(messages(output).length, JINJA_SPELLINGS.length);
});

test("Terraform's escape is undone, whatever the file's extension", (t) => {
  const entry = `a: '\${env} {{ reReplaceAll "(.*)" "$\${1}" $labels.site }}'`;
  const text = manifest([entry], { name: "${name}" });
  for (const path of ["rules.tftpl", "rules.yaml.tpl"])
    t.deepEqual(
      findings(text, path).map((found) => pointAt(text, found)),
      ["warning: $labels.site"],
    );
});

test("a hole inside an action for Prometheus is counted, and gives no finding", (t) => {
  const entries = [
    "a: Mill {{`{{ $labels.`}}{{ .Values.label }}{{` }}`}}",
    'a: Mill {{`{{ index $labels "`}}{{ .Values.label }}{{`" }}`}}',
    'a: Mill {{ include "open" . }}{{`{{ end }}`}}',
  ];
  t.deepEqual(findings(manifest(entries)), []);
  t.regex(
    lint(chartOf(manifest(entries)).root).stderr,
    /3 labels or annotations not fully checked/,
  );
  t.notRegex(lint(caseFolder("helm-escapes")).stderr, /not fully checked/);
});

test("an escape in a chart's values is counted, since it may or may not go through tpl", (t) => {
  const values = `replicas: 1\nrules:\n  - alert: A\n    expr: sum(up) == 0\n    annotations:\n      a: '{{ "{{" }} $labels.site }}'\n`;
  const { stderr } = lint(project({ "values.yaml": values }).root);
  t.regex(stderr, /no problems/);
  t.regex(stderr, /1 label or annotation not fully checked/);
});

test("a variable of Prometheus that is not escaped is fatal in every edition", (t) => {
  for (const edition of ["1", "2"]) {
    const cwd = caseFolder("helm-unescaped");
    const { status, stderr } = rulefmt(["lint", "--edition", edition, "."], { cwd });
    t.is(status, 1);
    t.regex(stderr, /rules.yaml:12:27.*"helm template" fails.*\{\{`\{\{ \$labels.job \}\}`\}\}/);
  }
});

test("a missing escape that also breaks the YAML gets one finding", (t) => {
  const { root } = chartOf(manifest(["a: {{ $labels.site }} stopped"], { name: "mill" }));
  t.regex(lint(root).stderr, /"helm template" fails[^]*1 problem \(1 fatal\)/);
});

testWith("peers")("lint reports a missing escape exactly where Helm fails", (t) => {
  const bare = manifest(["a: 'Mill {{ $value }}'"], { name: "mill" });
  const charts = [
    [true, bare],
    [true, `# Prints {{ $labels.site }}\n${manifest(["a: b"])}`],
    [true, `{{- range $key, $value := .Values.a }}{{ end }}\n${bare}`],
    [false, `{{- $value := 1 }}\n${bare}`],
    [false, `{{- range $key, $value := .Values.a }}\n${bare}{{- end }}`],
    [false, `# {{\`\n${bare}# \`}}\n`],
    [false, bare, { ".helmignore": "rules.yaml\n" }],
  ];
  for (const [fails, text, more] of charts) {
    const { root } = chartOf(text, more);
    t.is(lint(root).stderr.includes('"helm template" fails'), fails, text);
    if (fails) t.throws(() => renderChart(root), { message: /undefined variable/ });
    else t.notThrows(() => renderChart(root));
  }
  t.is(lint(project({ "templates/rules.yaml": bare }).root).status, 0);
});

const vmalertFile = (template, keys = "    concurrency: 2\n") =>
  `groups:\n  - name: pond\n${keys}    rules:\n      - alert: Stopped\n        expr: pump_rpm == 0\n        annotations:\n          a: '${template}'\n`;

test("a group for vmalert keeps the findings that are true for vmalert", (t) => {
  const templates = ["{{ .level }}", "{{ if }}", "{{ lt $value 2 }}", '{{ printf "%d" $value }}'];
  for (const template of [...templates, "{{ $value | humanise }}", '{{ query "sum(" }}']) {
    const places = (text) => findings(text).map((found) => pointAt(text, found));
    t.is(places(vmalertFile(template)).length, 1, template);
    t.deepEqual(places(vmalertFile(template)), places(vmalertFile(template, "")));
  }
  t.regex(lint(caseFolder("vmalert-template")).stderr, /no field ".level"/);
});

test("a group for vmalert may use what only vmalert has", (t) => {
  const templates = [
    "{{ .ActiveAt.UnixMilli }} {{ $activeAt }} {{ .Expr | quotesEscape }}",
    '{{ template "link" . }}',
    '{{ query "rate(pump_turns)" | first | value }}',
  ];
  for (const template of templates) t.deepEqual(findings(vmalertFile(template)), [], template);
});
