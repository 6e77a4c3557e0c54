import test from "ava";
import { project } from "../support/cli.js";
import { lines } from "../support/rules.js";

const VALUES = lines("rules:", "  - alert: OvenOff", "    expr: oven_on==0");

function isFormatted(files, valuesFile, ...flags) {
  const folder = project({ ...files, [valuesFile]: VALUES });
  folder.rulefmt("--write", ...flags, valuesFile);
  return folder.read(valuesFile) !== VALUES;
}

const forEachRule = (body) => `{{ range .Values.rules }}${body}{{ end }}`;
const forEachField = (subject, value) =>
  `{{ range $key, $value := ${subject} }}{{ $key }}: {{ ${value} }}\n{{ end }}`;

for (const [action, isSafe] of [
  ["{{ toYaml .Values.rules | nindent 4 }}", true],
  ["expr: {{ .expr | quote }}", true],
  ["expr: {{ .expr | toJson }}", true],
  ["expr: |{{ .expr | nindent 6 }}", true],
  ["{{ if .expr }}{{ toYaml . }}{{ end }}", true],
  ["expr: {{ .expr }}", false],
  ['expr: {{ index . "expr" }}', false],
  ["{{ $query := .expr }}", false],
  ["expr: {{ .expr | quote }}\nagain: {{ .expr }}", false],
  [forEachRule(forEachField(".", "$value")), false],
  [forEachRule(forEachField('omit . "labels"', ".")), false],
  [`{{ range $each := .Values.alerts }}${forEachField("$each", "$value")}{{ end }}`, false],
  [forEachRule(forEachField(".", "$value | quote")), true],
  [forEachRule(forEachField(".labels", "$value")), true],
  [forEachRule(`{{ with .labels }}${forEachField(".", "$value")}{{ end }}`), true],
])
  test(`a chart's values ${isSafe ? "are formatted" : "stay"} under ${JSON.stringify(action)}`, (t) => {
    const chart = { "Chart.yaml": "", "templates/rules.yaml": action };
    t.is(isFormatted(chart, "values.yaml"), isSafe);
    t.is(isFormatted(chart, "ci/other-values.yaml"), isSafe);
  });

test("a chart's values stay for a template of its subchart", (t) => {
  const chart = { "Chart.yaml": "", "charts/oven/templates/rules.yaml": "expr: {{ .expr }}" };
  t.false(isFormatted(chart, "values.yaml"));
});

for (const [action, isSafe] of [
  ["{{ rules | to_nice_yaml }}", true],
  ["expr: {{ rule.expr | to_json }}", true],
  ["expr: {{ rule.expr | quote }}", false],
  ["expr: {{ rule['expr'] }}", false],
  ["{% for key, value in rule.items() %}{{ key }}: {{ value }}{% endfor %}", false],
  ["{% for key, value in rule.labels.items() %}{{ key }}: {{ value }}{% endfor %}", true],
])
  test(`Ansible's variables ${isSafe ? "are formatted" : "stay"} under ${action}`, (t) => {
    const role = { "roles/oven/templates/rules.yml.j2": action };
    t.is(isFormatted(role, "roles/oven/defaults/main.yml"), isSafe);
    t.is(isFormatted(role, "group_vars/all.yml"), isSafe);
    t.true(isFormatted(role, "roles/other/defaults/main.yml"));
  });

for (const [consumer, isSafe] of [
  ['{{ range (include "rules" . | fromYaml).rules }}expr: {{ .expr }}{{ end }}', false],
  ['{{ range (include "rules" . | fromYaml).rules }}expr: {{ .expr | quote }}\n{{ end }}', true],
  ['{{ include "rules" . }}{{ range .Values.rules }}expr: {{ .expr }}{{ end }}', true],
  ['{{ include "rules" . | replace "==0" "==1" }}', false],
])
  test(`the rules of a definition ${isSafe ? "are formatted" : "stay"} under ${JSON.stringify(consumer)}`, (t) => {
    const definition = `{{- define "rules" }}\n${VALUES}{{- end }}\n`;
    const folder = project({
      "Chart.yaml": "",
      "templates/rules.yaml": consumer,
      "templates/_rules.tpl": definition,
    });
    folder.rulefmt("--edition", "2", "--write", ".");
    t.is(folder.read("templates/_rules.tpl") !== definition, isSafe);
  });

for (const [template, isSafe] of [
  ['{{ .Files.Get "files/a.yaml" | replace "==0" "==1" }}', false],
  ['{{ $text := .Files.Get "files/a.yaml" }}{{ $text | replace "by (" "by (site, " }}', false],
  ['{{ regexReplaceAll `on\\{` (.Files.Get "files/a.yaml") "on{site=1," }}', false],
  ['{{ .Files.Get "files/a.yaml" | replace "__SITE__" .Values.site }}', false],
  ['{{ .Files.Get "files/a.yaml" }}\n# {{ .Chart.Name | replace " " "_" }}', true],
])
  test(`a chart's files ${isSafe ? "are formatted" : "stay"} under ${JSON.stringify(template)}`, (t) => {
    const chart = { "Chart.yaml": "", "templates/rules.yaml": template };
    for (const edition of ["1", "2"])
      t.is(isFormatted(chart, "files/a.yaml", "--edition", edition), isSafe);
  });

for (const [action, isSafe] of [
  ['{{ with printf "count(rules)" $labels.job | query }}{{ . | first }}{{ end }}', true],
  ["{{- /* These rules are for the kilns. */}}", true],
  ["{{ $labels.job }} {{ rules | replace('==', '!=') }}", false],
])
  test(`variables ${isSafe ? "are formatted" : "stay"} beside a manifest with ${action}`, (t) => {
    const manifest = lines("apiVersion: v1", "data:", "  text: |", `    ${action}`);
    t.is(isFormatted({ "deploy/a.yml": manifest }, "group_vars/all.yml"), isSafe);
  });
