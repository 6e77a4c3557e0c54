// Builds Helm charts from many ways of passing rules on. Each way says whether it is safe.
import { gzipSync } from "node:zlib";
import { Header } from "tar/header";

export const LONG_QUERY =
  'sum by(job)(rate(http_requests_total{job="ticket-office-north-harbour",code=~"5.."}[5m]))/sum by(job)(rate(http_requests_total{job="ticket-office-north-harbour"}[5m]))>0.1';

export const indent = (text, width) => text.replace(/^(?=.)/gm, " ".repeat(width));
export const RULES = `- alert: A\n  expr: ${LONG_QUERY}\n  labels:\n    severity: page\n- alert: B\n  expr: up==0\n`;
export const chartYaml = (name, more = "") =>
  `apiVersion: v2\nname: ${name}\nversion: 1.0.0\n${more}`;

const HEAD = "apiVersion: monitoring.coreos.com/v1\nkind: PrometheusRule\nmetadata:\n  name: r\n";
/** A manifest whose rules, from line 9 on, are written by this piece of a template. */
export const manifest = (body) => `${HEAD}spec:\n  groups:\n  - name: g\n    rules:\n${body}\n`;

/** Packs files as `helm package` does. */
export function packed(files) {
  const blocks = Object.entries(files).flatMap(([path, text]) => {
    const content = Buffer.from(text);
    const header = new Header({ path, type: "File", mode: 0o644, size: content.length });
    header.encode();
    return [header.block, content, Buffer.alloc(-content.length & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

export const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

const eachRule = (lines) =>
  `    {{- range $rule := $rules }}\n    - alert: {{ .alert }}\n${indent(lines, 6)}\n    {{- end }}`;
const QUOTED = "expr: {{ .expr | quote }}";

/** These write `$rules` so that any layout of the queries renders the same rules. */
export const SAFE_WRITERS = [
  "    {{- toYaml $rules | nindent 4 }}",
  "{{ $rules | toYaml | indent 6 }}",
  "    {{ toYaml $rules | indent 4 | trim }}",
  "      {{ mustToJson $rules }}",
  "    {{- tpl (toYaml $rules) $ | nindent 4 }}",
  '    {{- with $rules }}{{ toYaml . | trimSuffix "\\n" | nindent 4 }}{{ end }}',
  "    {{- concat $rules list | toYaml | nindent 4 }}",
  "    {{- $rules | toJson | fromJsonArray | toYaml | nindent 4 }}",
  '    {{- include "NAME.whole" (dict "rules" $rules "root" $) | nindent 4 }}',
  '    {{- include "NAME.render" (dict "value" $rules "context" $) | nindent 4 }}',
  "    {{- range $rules }}\n    - {{ toYaml . | nindent 6 }}\n    {{- end }}",
  "    {{- range $rules }}\n    - {{ toJson . }}\n    {{- end }}",
  '    {{- range $rules }}\n    - {{ merge (dict "for" "5m") . | toYaml | indent 6 | trim }}\n    {{- end }}',
  '    {{- $kept := list }}{{ range $rules }}{{ if ne .alert "C" }}{{ $kept = append $kept . }}{{ end }}{{ end }}\n    {{- toYaml $kept | nindent 4 }}',
  eachRule(QUOTED),
  '    {{- range $rules }}\n    - {{ dict "alert" .alert "expr" (values (pick . (print "ex" "pr")) | first) | toJson }}\n    {{- end }}',
  eachRule(
    'expr: {{ get $rule "expr" | toJson }}\n{{- with .labels }}\nlabels: {{- toYaml . | nindent 8 }}\n{{- end }}',
  ),
  eachRule("expr: |\n  {{- .expr | nindent 8 }}\nfor: 5m"),
  eachRule("expr: >-\n  {{- $rule.expr | trim | nindent 10 }}"),
  eachRule("expr: {{ toYaml .expr | nindent 8 }}"),
  eachRule(`${QUOTED}\n{{- omit . "alert" "expr" | keys | len | printf "# %d" | nindent 6 }}`),
];

/** These can depend on the layout, or cannot be shown not to. */
export const UNSAFE_WRITERS = [
  eachRule("expr: {{ .expr }}"),
  eachRule(`${QUOTED}\nannotations: {{ dict "query" .expr | toJson }}`),
  eachRule(`${QUOTED}\nlabels:\n  rule_hash: {{ toJson . | sha256sum | quote }}`),
  eachRule('{{- dict "expr" (printf "%s or vector(0)" .expr) | toYaml | nindent 6 }}'),
  eachRule("expr: '{{ .expr }}'"),
  eachRule("expr: {{ .expr | squote }}"),
  eachRule("expr: {{ .expr | nindent 8 }}"),
  eachRule("expr: |\n  {{ .expr }}"),
  eachRule("expr: |\n  {{ .expr | indent 2 }}"),
  eachRule("expr: |\n  {{- .expr | nindent 8 }} or vector(0)"),
  eachRule('expr: {{ dig "expr" "up" . }}'),
  eachRule('{{- $key := printf "%spr" "ex" }}\nexpr: {{ index . $key }}'),
  eachRule('expr: {{ .expr | replace ">0.1" ">0.2" | quote }}'),
  eachRule('expr: {{ regexReplaceAll "by.job." .expr "by(site)" | quote }}'),
  eachRule(`${QUOTED}\nannotations:\n  query: {{ .expr | quote }}`),
  eachRule(`${QUOTED}\nlabels:\n  id: {{ sha1sum .expr | quote }}`),
  eachRule(`${QUOTED}\n{{- if contains "by(job)" .expr }}\nfor: 1m\n{{- end }}`),
  eachRule(`${QUOTED}\n{{- if eq .expr "up==0" }}\nfor: 1m\n{{- end }}`),
  eachRule(`${QUOTED}\nfor: {{ len .expr }}s`),
  eachRule(
    '{{- range $key, $value := omit . "alert" "labels" }}\n{{ $key }}: {{ $value }}\n{{- end }}',
  ),
  eachRule(
    '{{- $state := dict }}{{ $_ := set $state "rule" . }}\nexpr: {{ values $state.rule | toStrings | sortAlpha | last }}',
  ),
  eachRule('expr: {{ include "NAME.query" (list $ .) }}'),
  eachRule('expr: {{ tpl "{{ .expr }}" . }}'),
  '    {{- toYaml $rules | replace "by(job)" "by(site)" | nindent 4 }}',
  '    {{- include "NAME.whole" (dict "rules" $rules) | replace "==0" "==1" | nindent 4 }}',
  '    {{- $last := "" }}{{ range $rules }}\n    - alert: {{ .alert }}\n      expr: {{ $last | default "up" }}{{ $last = .expr }}\n    {{- end }}',
];

const HELPERS = `{{- define "NAME.whole" -}}
{{ toYaml .rules }}
{{- end }}
{{- define "NAME.query" }}{{ index . 1 (print "ex" "pr") }}{{ end }}
{{- define "NAME.render" -}}
{{- $text := kindIs "string" .value | ternary .value (toYaml .value) }}
{{- if contains "{{" $text }}{{ tpl $text .context }}{{ else }}{{ $text }}{{ end }}
{{- end }}
`;

const under = (keys, text) =>
  keys.reduceRight((inner, key) => `${key}:\n${indent(inner, 2)}`, text);

/** The files of a chart that sets `$rules` to an expression and then runs a writer. */
export function chartWith(name, source, writer) {
  const template = `{{- $rules := ${source} }}\n${manifest(writer)}`;
  return {
    "Chart.yaml": chartYaml(name),
    "templates/out.yaml": template.replaceAll("NAME", name),
    "templates/_helpers.tpl": HELPERS.replaceAll("NAME", name),
  };
}

/**
 * Each layout puts the rules and their chart somewhere. It returns the files, the name of the one
 * with the rules, and any flags for Helm. The chart is in the folder `name`, and `name` is also in
 * every key, so that many layouts can share a repository.
 */
export const LAYOUTS = {
  "own values"(name, writer) {
    const chart = chartWith(name, ".Values.alerts.rules | default list", writer);
    const files = inFolder(name, { ...chart, "values.yaml": under(["alerts", "rules"], RULES) });
    return { files, ruleFile: `${name}/values.yaml` };
  },
  "values of an environment"(name, writer) {
    const ruleFile = `envs/prod/${name}.yaml`;
    const chart = chartWith(name, `index .Values "${name}" "rules"`, writer);
    const files = { ...inFolder(name, chart), [ruleFile]: under([name, "rules"], RULES) };
    return { files, ruleFile, flags: ["--values", `../${ruleFile}`] };
  },
  "a file of the chart"(name, writer) {
    const source = '(.Files.Get (printf "files/%s.yaml" "a") | fromYaml).rules';
    const chart = { ...chartWith(name, source, writer), "files/a.yaml": under(["rules"], RULES) };
    return { files: inFolder(name, chart), ruleFile: `${name}/files/a.yaml` };
  },
  "a subchart with an alias"(name, writer) {
    const dependency = `dependencies:\n- {name: ${name}sub, version: 1.0.0, alias: other}\n`;
    const files = inFolder(name, {
      "Chart.yaml": chartYaml(name, dependency),
      "values.yaml": under(["other", "rules"], RULES),
      ...inFolder(`charts/${name}sub`, chartWith(`${name}sub`, ".Values.rules", writer)),
    });
    return { files, ruleFile: `${name}/values.yaml` };
  },
  "global values of a packed subchart"(name, writer) {
    const subchart = chartWith(`${name}sub`, ".Values.global.rules", writer);
    const files = inFolder(name, {
      "Chart.yaml": chartYaml(name),
      "values.yaml": under(["global", "rules"], RULES),
      [`charts/${name}sub-1.0.0.tgz`]: packed(inFolder(`${name}sub`, subchart)),
    });
    return { files, ruleFile: `${name}/values.yaml` };
  },
  "values of a subchart that its parent reads"(name, writer) {
    const files = inFolder(name, {
      ...chartWith(name, `.Values.${name}sub.rules`, writer),
      [`charts/${name}sub/Chart.yaml`]: chartYaml(`${name}sub`),
      [`charts/${name}sub/values.yaml`]: under(["rules"], RULES),
    });
    return { files, ruleFile: `${name}/charts/${name}sub/values.yaml` };
  },
  "a library chart"(name, writer) {
    const library = chartWith(`${name}lib`, ".Values.rules", writer);
    const files = inFolder(name, {
      "Chart.yaml": chartYaml(name),
      "values.yaml": under(["rules"], RULES),
      "templates/all.yaml": `{{ include "${name}.all" . }}\n`,
      ...inFolder(`charts/${name}lib`, {
        "Chart.yaml": chartYaml(`${name}lib`, "type: library\n"),
        "templates/_helpers.tpl": library["templates/_helpers.tpl"],
        "templates/_all.tpl": `{{- define "${name}.all" }}\n${library["templates/out.yaml"]}{{ end }}\n`,
      }),
    });
    return { files, ruleFile: `${name}/values.yaml` };
  },
};
