// Repositories with Helm charts, laid out as people write them. Every query in them is untidy.
import { chartYaml, indent, inFolder, LONG_QUERY, manifest, packed, RULES } from "./charts.js";

/** Nests YAML under a dotted path of keys: `under("a.b", "- 1\n")` is `a:\n  b:\n    - 1\n`. */
const under = (path, text) =>
  path.split(".").reduceRight((inner, key) => `${key}:\n${indent(inner, 2)}`, text);
const GROUPS = under("groups", `- name: g\n${indent(under("rules", RULES), 2)}`);
const BY_NAME = `A:\n  expr: ${LONG_QUERY}\n  for: 5m\nB:\n  expr: up==0\n  for: 1m\n`;

const rulesFrom = (...lines) => manifest(indent(lines.join("\n"), 4));
/** A manifest that loops over a list of rules, and writes these lines below the name of each. */
const eachOf = (list, ...lines) =>
  rulesFrom(`{{- range ${list} }}`, "- alert: {{ .alert }}", ...lines, "{{- end }}");
const BARE = "  expr: {{ .expr }}";
const QUOTED = "  expr: {{ .expr | quote }}";
const resource = (kind, ...lines) =>
  `apiVersion: v1\nkind: ${kind}\nmetadata:\n  name: r\n${lines.join("\n")}\n`;
const define = (name, ...lines) => `{{- define "${name}" -}}\n${lines.join("\n")}\n{{- end -}}\n`;
const dependsOn = (name, ...lines) =>
  `dependencies:\n- name: ${name}\n  version: 1.0.0\n${lines.map((line) => `  ${line}\n`).join("")}`;

const chart = (files, name = "app", more = "") => ({
  "Chart.yaml": chartYaml(name, more),
  ...files,
});
const app = (files, more) => inFolder("app", chart(files, "app", more));
/** A chart `app` with one template, which gets `rules` from the file `prod.yaml` beside it. */
const fromProd = (template, values = under("rules", RULES), files = {}) => ({
  files: { ...app({ "templates/rules.yaml": template, ...files }), "envs/prod.yaml": values },
  helm: ["app", "-f", "envs/prod.yaml"],
});
const inApp = (files, more) => ({ files: app(files, more), helm: ["app"] });

/**
 * Each layout has its `files`, symbolic `links`, and the arguments of `helm template`. A layout with
 * `formats` is safe, so that file must change from the edition `since` on. With `run`, rulefmt
 * starts in the folder `cwd` with these `paths`, in a checkout unless `git` is false.
 */
export const HELM_LAYOUTS = {
  "a map of alerts merged over defaults": fromProd(
    rulesFrom(
      "{{- range $name, $rule := .Values.alerts }}",
      '{{- $merged := mergeOverwrite (dict "for" "1m") (deepCopy $rule) }}',
      "- alert: {{ $name }}",
      "  expr: {{ $merged.expr }}",
      "{{- end }}",
    ),
    under("alerts", BY_NAME),
    { "values.yaml": "alerts: {}\n" },
  ),
  "a loop over the fields of each rule": fromProd(
    eachOf(
      ".Values.rules",
      '  {{- range $key, $value := omit . "alert" "labels" }}',
      "  {{ $key }}: {{ $value }}",
      "  {{- end }}",
    ),
  ),
  "rules collected with set and append": fromProd(
    rulesFrom(
      '{{- $state := dict "all" list }}',
      '{{- range .Values.rules }}{{ $_ := set $state "all" (append $state.all .) }}{{ end }}',
      "{{- range $state.all }}",
      "- alert: {{ .alert }}",
      BARE,
      "{{- end }}",
    ),
  ),
  "a helper that sets defaults in the values": fromProd(
    `{{- include "defaults" . }}\n${eachOf(".Values.effective", BARE)}`,
    undefined,
    {
      "templates/_helpers.tpl": define(
        "defaults",
        '{{- $_ := set .Values "effective" (.Values.rules | default list) }}',
      ),
    },
  ),
  "a variable assigned inside a branch": fromProd(
    eachOf(
      ".Values.rules",
      '  {{- $query := "vector(1)" }}',
      '  {{- if hasKey . "expr" }}{{ $query = get . "expr" }}{{ end }}',
      "  expr: {{ $query }}",
    ),
  ),
  "keys chosen by the environment": fromProd(
    eachOf('(index .Values "alert-sets" .Values.env)', BARE),
    `env: prod\n${under("alert-sets.prod", RULES)}`,
  ),
  "a key that printf builds": fromProd(
    eachOf('get .Values (printf "%sRules" .Values.env)', BARE),
    `env: prod\n${under("prodRules", RULES)}`,
  ),
  "dig with a default": fromProd(
    eachOf('dig "monitoring" "rules" list (.Values | merge dict)', BARE),
    under("monitoring.rules", RULES),
  ),
  "toYaml of a query on the line of its key": fromProd(
    eachOf(".Values.rules", "  expr: {{ toYaml .expr }}"),
    under(
      "rules",
      "- alert: A\n  expr: sum(rate(errors_total[5m]))/sum(rate(requests_total[5m]))>1\n",
    ),
  ),
  "indent after leading spaces in a block": fromProd(
    eachOf(".Values.rules", "  expr: |", "    {{ .expr | indent 8 }}"),
  ),
  "nindent below a plain key": fromProd(
    eachOf(".Values.rules", "  expr: {{ .expr | nindent 8 }}"),
    under("rules", `- alert: A\n  expr: ${LONG_QUERY}\n- alert: B\n  expr: (({job="a"}))==0\n`),
  ),
  "a threshold appended with printf": fromProd(
    eachOf(".Values.rules", '  expr: {{ printf "%s%s" .expr (.unit | default "") | quote }}'),
    under("rules", "- alert: A\n  expr: sum(load)>5\n  unit: e3\n"),
  ),
  "the query in a link": fromProd(
    eachOf(
      ".Values.rules",
      QUOTED,
      "  annotations:",
      "    graph: https://prometheus.example.com/graph?g0.expr={{ .expr | urlquery }}",
    ),
  ),
  "the query copied into annotations with set": fromProd(
    rulesFrom(
      "{{- range .Values.rules }}",
      '{{- $_ := set . "annotations" (dict "query" .expr) }}',
      "{{- end }}",
      "{{- toYaml .Values.rules | nindent 4 }}",
    ),
  ),
  "a name made from a checksum of the rule": fromProd(
    rulesFrom(
      "{{- range .Values.rules }}",
      "- alert: {{ .alert }}_{{ toJson . | sha256sum | trunc 8 }}",
      QUOTED,
      "{{- end }}",
    ),
  ),
  "a comparison with a known query": fromProd(
    eachOf(".Values.rules", QUOTED, '  for: {{ eq .expr "up==0" | ternary "1m" "9m" }}'),
  ),
  "JSON between single quotes": fromProd(
    resource("Service", "  annotations:", "    rules: '{{ toJson .Values.rules }}'"),
  ),
  "an anchor that shares a query with an autoscaler": fromProd(
    resource("ScaledObject", "spec:", "  query: {{ .Values.keda.query }}"),
    `rules:\n- alert: A\n  expr: &load ${LONG_QUERY}\nkeda:\n  query: *load\n`,
  ),
  "an anchor that shares rules with another key": fromProd(
    eachOf(".Values.api.rules", BARE),
    `x-common: &common\n${indent(under("rules", RULES), 2)}api:\n  <<: *common\n`,
  ),
  "extra objects whose template is in the values": fromProd(
    "{{- range .Values.extraObjects }}\n---\n{{ tpl . $ }}\n{{- end }}\n",
    `${under("rules", RULES)}extraObjects:\n- |\n${indent(eachOf(".Values.rules", BARE), 2)}`,
  ),
  "extra objects in another values file": {
    files: {
      ...app({ "templates/extra.yaml": "{{ tpl .Values.extra . }}\n" }),
      "envs/common.yaml": `extra: |\n${indent(eachOf(".Values.rules", BARE), 2)}`,
      "envs/prod.yaml": under("rules", RULES),
    },
    helm: ["app", "-f", "envs/common.yaml", "-f", "envs/prod.yaml"],
  },
  "a template among the chart's files": fromProd(
    '{{ tpl (.Files.Get "files/rules.tpl") . }}\n',
    undefined,
    { "files/rules.tpl": eachOf(".Values.rules", BARE) },
  ),
  "rules as one string that is parsed": fromProd(
    eachOf("(first (fromYaml .Values.rules).groups).rules", BARE),
    `rules: |\n${indent(GROUPS, 2)}`,
  ),
  "helpers of helpers with a list of arguments": fromProd(
    rulesFrom('{{- range .Values.rules }}{{ include "rule" (list $ .) | nindent 4 }}{{ end }}'),
    undefined,
    {
      "templates/_helpers.tpl":
        define(
          "rule",
          "{{- $rule := index . 1 -}}",
          "- alert: {{ $rule.alert }}",
          '  expr: {{ include "render" (dict "value" $rule.expr "context" (first .)) }}',
        ) + define("render", "{{- tpl .value .context }}"),
    },
  ),
  "default rules in a helper that are parsed again": inApp({
    "templates/_rules.tpl": define("rules", RULES),
    "templates/rules.yml": eachOf('include "rules" . | fromYamlArray', BARE),
  }),
  "a template file included by its path": inApp({
    "templates/_rules.yaml": GROUPS,
    "templates/rules.yaml": eachOf(
      '(first (include (print .Template.BasePath "/_rules.yaml") . | fromYaml).groups).rules',
      BARE,
    ),
  }),
  "a glob of files with a selector replaced": inApp({
    "alerts/web/api.yml": GROUPS,
    "templates/rules.yaml": resource(
      "PrometheusRule",
      "spec:",
      '{{- range $path, $_ := .Files.Glob "alerts/**.yml" }}',
      `{{ $.Files.Get $path | replace ",code=" ",env=\\"prod\\",code=" | indent 2 }}`,
      "{{- end }}",
    ),
  }),
  "the lines of a file, trimmed": inApp({
    "rules.yaml": `- alert: A\n  expr: ${LONG_QUERY}\n`,
    "templates/rules.yaml": rulesFrom(
      '{{- range .Files.Lines "rules.yaml" }}',
      '{{ if not (hasPrefix "-" .) }}  {{ end }}{{ trim . }}',
      "{{- end }}",
    ),
  }),
  "a symbolic link to a rule file": {
    files: {
      "prometheus/api.yml": GROUPS,
      ...app({
        "templates/rules.yaml": eachOf(
          '(first (.Files.Get "files/alerts.yaml" | fromYaml).groups).rules',
          BARE,
        ),
      }),
    },
    links: { "app/files/alerts.yaml": "../../prometheus/api.yml" },
    helm: ["app"],
  },
  "a symbolic link to a folder of rules": {
    files: {
      "prometheus/api.yml": GROUPS,
      ...app({
        "templates/rules.yaml": eachOf(
          '(first (.Files.Get "rules/api.yml" | fromYaml).groups).rules',
          BARE,
        ),
      }),
    },
    links: { "app/rules": "../prometheus" },
    helm: ["app"],
  },
  "a symbolic link to shared templates": {
    files: {
      "shared/rules.yaml": eachOf(".Values.rules", BARE),
      ...app({ "values.yaml": under("rules", RULES) }),
    },
    links: { "app/templates": "../shared" },
    helm: ["app"],
  },
  "a symbolic link to a shared subchart": {
    files: {
      ...inFolder("lib", chart({ "templates/r.yaml": eachOf(".Values.rules", BARE) }, "alerts")),
      ...app({ "values.yaml": under("alerts.rules", RULES) }),
    },
    links: { "app/charts/alerts": "../../lib" },
    helm: ["app"],
  },
  "a symbolic link to shared values": {
    files: {
      ...inFolder("other", chart({ "values.yaml": under("rules", RULES) }, "other")),
      ...app({ "templates/rules.yaml": eachOf(".Values.rules", BARE) }),
    },
    links: { "app/values.yaml": "../other/values.yaml" },
    helm: ["app"],
  },
  "an alias in requirements.yaml": {
    files: {
      "app/Chart.yaml": "apiVersion: v1\nname: app\nversion: 1.0.0\n",
      "app/requirements.yaml": dependsOn("alerts", "alias: paging"),
      "app/charts/alerts-1.0.0.tgz": packed(
        inFolder("alerts", chart({ "templates/r.yaml": eachOf(".Values.rules", BARE) }, "alerts")),
      ),
      "clusters/eu.yml": under("paging.rules", RULES),
    },
    helm: ["app", "-f", "clusters/eu.yml"],
  },
  "a packed chart inside a packed chart, with globals": fromProd("", under("global.rules", RULES), {
    "charts/stack-1.0.0.tgz": packed(
      inFolder("stack", {
        "Chart.yaml": chartYaml("stack"),
        "charts/leaf-1.0.0.tgz": packed(
          inFolder(
            "leaf",
            chart({ "templates/r.yaml": eachOf(".Values.global.rules", BARE) }, "leaf"),
          ),
        ),
      }),
    ),
  }),
  "a parent that reads the files of its subchart": inApp({
    ...inFolder("charts/db", chart({ "alerts.yaml": GROUPS }, "db")),
    "templates/rules.yaml": eachOf(
      '(first (.Subcharts.db.Files.Get "alerts.yaml" | fromYaml).groups).rules',
      BARE,
    ),
  }),
  "a library chart that merges a manifest": inApp({
    ...inFolder(
      "charts/common",
      chart(
        {
          "templates/_rules.tpl":
            define("common.base", eachOf(".Values.rules", BARE)) +
            define(
              "common.merge",
              "{{- toYaml (merge dict (fromYaml (include (index . 1) (first .)))) }}",
            ),
        },
        "common",
        "type: library\n",
      ),
    ),
    "values.yaml": under("rules", RULES),
    "templates/rules.yaml": '{{ include "common.merge" (list . "common.base") }}\n',
  }),
  "values in a service's own chart for a shared chart": {
    files: {
      ...inFolder("shared", chart({ "templates/r.yaml": eachOf(".Values.rules", BARE) }, "shared")),
      ...app({ "templates/a.yaml": resource("Service"), "alerts.yaml": under("rules", RULES) }),
    },
    helm: ["shared", "-f", "app/alerts.yaml"],
  },
  "a rule file passed as values": fromProd(eachOf("(first .Values.groups).rules", BARE), GROUPS),
  "a chart that exists only as an archive": {
    files: {
      "vendor/alerts-1.0.0.tgz": packed(
        inFolder("alerts", chart({ "templates/r.yaml": eachOf(".Values.rules", BARE) }, "alerts")),
      ),
      "prod.yaml": under("rules", RULES),
    },
    helm: ["vendor/alerts-1.0.0.tgz", "-f", "prod.yaml"],
  },
  "a hidden chart, run from the folder of the values": {
    files: {
      ...inFolder(".helm", chart({ "templates/r.yaml": eachOf(".Values.rules", BARE) })),
      "deploy/eu/alerts.yml": under("rules", RULES),
    },
    helm: [".helm", "-f", "deploy/eu/alerts.yml"],
    run: { cwd: "deploy/eu", paths: ["alerts.yml"] },
  },
  "no checkout, run from the folder of the values": {
    files: {
      ...inFolder("charts/app", chart({ "templates/r.yaml": eachOf(".Values.rules", BARE) })),
      "envs/prod/values.yaml": under("rules", RULES),
    },
    helm: ["charts/app", "-f", "envs/prod/values.yaml"],
    run: { cwd: "envs/prod", paths: ["."], git: false },
  },
  "a query with an action, run through tpl after toYaml": {
    ...fromProd(
      rulesFrom("{{- tpl (toYaml .Values.rules) . | nindent 4 }}"),
      `job: api\n${under("rules", `- alert: A\n  expr: sum(up{job="{{ .Values.job }}"})by(job)==0\n`)}`,
    ),
    formats: "envs/prod.yaml",
    since: "2",
  },
  "a query with an action, run through tpl after toJson": {
    ...fromProd(
      rulesFrom("{{- tpl (toJson .Values.rules) . | nindent 6 }}"),
      `max: 3\n${under("rules", "- alert: A\n  expr: sum(up)by(job)>{{ .Values.max }}\n")}`,
    ),
    formats: "envs/prod.yaml",
    since: "2",
  },
  "a value that reads a file of the chart": inApp({
    "values.yaml": `config: '{{ .Files.Get "rules/api.yml" | replace "up==0" "up<1" }}'\n`,
    "rules/api.yml": GROUPS,
    "templates/rules.yaml": resource(
      "PrometheusRule",
      "spec: {{ tpl .Values.config . | nindent 2 }}",
    ),
  }),
  "a chart at the root, and values for another chart": {
    files: {
      ...chart({ "templates/a.yaml": resource("Service") }),
      ...inFolder("ops", chart({ "templates/r.yaml": eachOf(".Values.rules", BARE) }, "ops")),
      "envs/prod/values.yaml": under("rules", RULES),
    },
    helm: ["ops", "-f", "envs/prod/values.yaml"],
    run: { cwd: ".", paths: ["."] },
  },
  "values named after a service, for a shared chart": {
    files: {
      ...app({ "values.yaml": "replicas: 1\n", "templates/a.yaml": resource("Service") }),
      ...inFolder("shared", chart({ "templates/r.yaml": eachOf(".Values.rules", BARE) }, "shared")),
      "envs/app.yaml": under("rules", RULES),
    },
    helm: ["shared", "-f", "envs/app.yaml"],
  },

  "values named after a safe chart, beside an unsafe chart": {
    files: {
      ...app({ "templates/r.yaml": eachOf(".Values.rules", QUOTED) }),
      ...inFolder(
        "billing",
        chart({ "templates/r.yaml": eachOf(".Values.rules", BARE) }, "billing"),
      ),
      "envs/prod/values-app.yaml": under("rules", RULES),
    },
    helm: ["app", "-f", "envs/prod/values-app.yaml"],
    formats: "envs/prod/values-app.yaml",
  },
  "a rule group beside an unsafe chart": {
    files: {
      ...app({ "templates/r.yaml": eachOf(".Values.rules", BARE) }),
      "ruler/api.yaml": `name: api\ninterval: 30s\n${under("rules", RULES)}`,
    },
    helm: ["app"],
    formats: "ruler/api.yaml",
  },
  "a rule file beside a chart that computes other keys": {
    files: {
      ...app({
        "templates/a.yaml": resource(
          "Service",
          '  labels: {db: {{ get .Values (printf "%sType" .Release.Name) | lower }}}',
          "  annotations: {{ (.Values.auth).groups | toJson }}",
        ),
      }),
      "prometheus/api.yml": GROUPS,
    },
    helm: ["app"],
    formats: "prometheus/api.yml",
  },
  "a ConfigMap from a glob": {
    ...inApp({
      "rules/api.yml": GROUPS,
      "templates/rules.yaml": resource(
        "ConfigMap",
        "data:",
        '{{- range $path, $content := .Files.Glob "rules/*" }}',
        "  {{ base $path }}: |-",
        "{{ $content | toString | trim | indent 4 }}",
        "{{- end }}",
      ),
    }),
    formats: "app/rules/api.yml",
  },
  "a Secret from the values": {
    ...fromProd(
      resource("Secret", "data:", "  rules.yml: {{ toYaml .Values.ruler | b64enc | quote }}"),
      under("ruler", GROUPS),
    ),
    formats: "envs/prod.yaml",
  },
  "Bitnami's helper for values with templates": {
    ...fromProd(
      rulesFrom('{{- include "render" (dict "value" .Values.rules "context" $) | nindent 4 }}'),
      undefined,
      {
        "templates/_helpers.tpl": define(
          "render",
          '{{- $value := typeIs "string" .value | ternary .value (.value | toYaml) }}',
          '{{- if contains "{{" (toJson .value) }}{{ tpl $value .context }}',
          "{{- else }}{{ $value }}{{ end }}",
        ),
      },
    ),
    formats: "envs/prod.yaml",
  },
  "a required query, trimmed and quoted": {
    ...fromProd(eachOf(".Values.rules", '  expr: {{ required "expr" .expr | trim | quote }}')),
    formats: "envs/prod.yaml",
  },
  "labels merged into each rule": {
    ...fromProd(
      rulesFrom(
        "{{- range .Values.rules }}",
        '{{- $rule := set (deepCopy .) "labels" (merge (dict "team" "a") (.labels | default dict)) }}',
        "- {{ toYaml $rule | nindent 6 | trim }}",
        "{{- end }}",
      ),
    ),
    formats: "envs/prod.yaml",
  },
  "a query in a folded block": {
    ...fromProd(eachOf(".Values.rules", "  expr: >-", "    {{- tpl .expr $ | nindent 8 }}")),
    formats: "envs/prod.yaml",
  },
  "rules as one string": {
    ...fromProd(
      resource("ConfigMap", "data:", "  rules.yml: |", "    {{- .Values.rules | nindent 4 }}"),
      `rules: |\n${indent(GROUPS, 2)}`,
    ),
    formats: "envs/prod.yaml",
  },
};
