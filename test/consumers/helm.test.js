import { symlinkSync } from "node:fs";
import { gzipSync } from "node:zlib";
import test from "ava";
import { casesIn, copyOfCase } from "../support/cases.js";
import { chartYaml, indent, inFolder, manifest, packed, RULES } from "../support/charts.js";
import { project, rulefmt } from "../support/cli.js";
import { testWith } from "../support/outside.js";
import { format } from "../support/prettier.js";
import { meaningsOf, renderChart } from "../support/render.js";

const VALUES = `rules:\n${indent(RULES, 2)}`;
const RULE_FILE = `groups:\n- name: g\n  rules:\n${indent(RULES, 2)}`;
const INLINE = manifest(
  "    {{- range .Values.rules }}\n    - alert: {{ .alert }}\n      expr: {{ .expr }}\n    {{- end }}",
);
const WHOLE = manifest("    {{- toYaml .Values.rules | nindent 4 }}");
const chart = (name, template, more = {}) =>
  inFolder(name, { "Chart.yaml": chartYaml(name), "templates/out.yaml": template, ...more });

for (const name of casesIn("consumers").filter((each) => each.startsWith("helm-")))
  for (const edition of ["1", "2"]) {
    test(`${name}: edition ${edition} changes nothing, and names the template's line`, (t) => {
      const folder = copyOfCase("consumers", name);
      const before = folder.readAll();
      const { status, stderr } = folder.rulefmt("--edition", edition, "--write", ".");
      t.is(status, 0);
      t.regex(stderr, /left alone: chart\/\S*templates\/\w+\.yaml:\d+ /);
      t.deepEqual(folder.readAll(), before);
    });

    testWith("peers")(`${name}: it renders the same rules in edition ${edition}`, (t) => {
      const folder = copyOfCase("consumers", name);
      const flags = name.includes("outside") ? ["--values", "../envs/prod/values.yaml"] : [];
      const render = () => meaningsOf([renderChart(folder.path("chart"), ...flags)]);
      const before = render();
      folder.rulefmt("--edition", edition, "--write", ".");
      t.deepEqual(render(), before);
    });
  }

for (const [title, marker] of [
  ["with git", { ".git/HEAD": "" }],
  ["without git", {}],
])
  test(`${title}, every way of naming the file gives the same answer`, async (t) => {
    const path = "envs/prod/values.yaml";
    const values = `${VALUES}  - alert: C\n    expr: up{job=~"a"}==0\n`;
    for (const [template, isSafe] of [
      [INLINE, false],
      [WHOLE, true],
    ]) {
      const ignored = { ".gitignore": "chart\n", ".rulefmt.yml": "exclude: [chart]\n" };
      const folder = project({
        ...marker,
        ...ignored,
        ...chart("chart", template),
        [path]: values,
      });
      const inFile = { cwd: folder.path("envs/prod") };
      const status = isSafe ? 1 : 0;
      t.is(folder.rulefmt("--check", ".").status, status);
      t.is(folder.rulefmt("--check", path).status, status);
      t.is(rulefmt(["--check", "values.yaml"], inFile).status, status);
      t.is(rulefmt(["--check", folder.path(path)], { cwd: project().root }).status, status);
      const piped = rulefmt(["--stdin-filepath", "values.yaml"], { ...inFile, input: values });
      t.is(piped.stdout.includes("up == 0"), isSafe);
      const byPlugin = await format(values, { filepath: folder.path(path) });
      t.is(byPlugin.includes("up == 0"), isSafe);
      folder.rulefmt("lint", "--fix", path);
      t.is(folder.read(path) !== values, isSafe);
    }
  });

test("migrate leaves the rules that a chart needs as they are", (t) => {
  const values = "rules:\n- alert: A\n  expr: holt_winters(up[5m], 0.5, 0.5) > 1\n";
  for (const [template, isSafe] of [
    [INLINE, false],
    [WHOLE, true],
  ]) {
    const folder = project({ ...chart("chart", template), "envs/a.yaml": values });
    folder.rulefmt("migrate", "--write", "envs");
    t.is(folder.read("envs/a.yaml") !== values, isSafe);
  }
});

test("a cached result does not outlive the template that caused it", (t) => {
  const folder = project({ ...chart("chart", INLINE), "envs/a.yaml": VALUES });
  t.is(folder.rulefmt("--cache", "--check", ".").status, 0);
  folder.write("chart/templates/out.yaml", WHOLE);
  t.is(folder.rulefmt("--cache", "--check", ".").status, 1);
});

test("the home folder is not searched, even if it is a git repository", (t) => {
  const home = project({ ".git/HEAD": "", ...chart("other", INLINE), "mine/a.yaml": VALUES });
  const options = { cwd: home.root, env: { ...process.env, HOME: home.root } };
  t.is(rulefmt(["--check", "mine/a.yaml"], options).status, 1);
  t.is(home.rulefmt("--check", "mine/a.yaml").status, 0);
});

const HEAD = "apiVersion: v1\nkind: Thing\nmetadata:\n  name: a\n";
const withFile = (template, more) => chart("c", template, { "rules/a.yaml": RULE_FILE, ...more });
const inData = (body) => withFile(`${HEAD}data:\n${body}\n`);
const release = (name) =>
  `${HEAD}spec:\n  chart:\n    spec:\n      chart: ./${name}\n  values:\n${indent(VALUES, 4)}`;
const parent = (dependency, values) => ({
  "c/Chart.yaml": chartYaml("c", `dependencies:\n- ${dependency}\n`),
  "c/values.yaml": values,
});
const SUB_VALUES = `sub:\n${indent(VALUES, 2)}`;
const withArchive = (archive) => ({
  ...chart("c", HEAD, { "values.yaml": SUB_VALUES }),
  "c/charts/sub-1.0.0.tgz": archive,
});
const OWN_RULES = `{{- define "own" }}\n${RULE_FILE}{{- end }}\n`;

/** Each row has the files, the file with the rules, and the note. Without a note it is formatted. */
const REPOSITORIES = {
  "a plain rule file beside an unsafe chart": [
    { ...chart("c", INLINE), "a.yaml": RULE_FILE },
    "a.yaml",
  ],
  "a safe chart with the same keys as an unsafe one": [
    { ...chart("bad", INLINE), ...chart("c", WHOLE, { "ci/a.yaml": VALUES }) },
    "c/ci/a.yaml",
  ],
  "a Flux release": [
    { ...chart("c", INLINE), "a.yaml": release("c") },
    "a.yaml",
    /c\/templates\/out.yaml:11 writes a query/,
  ],
  "a Flux release of another chart": [
    { ...chart("bad", INLINE), ...chart("c", WHOLE), "a.yaml": release("c") },
    "a.yaml",
  ],
  "an Argo CD application": [
    {
      ...chart("c", INLINE),
      "a.yaml": `${HEAD}spec:\n  source:\n    helm:\n      valuesObject:\n${indent(VALUES, 8)}`,
    },
    "a.yaml",
    /out.yaml:11/,
  ],
  "an Argo CD application with values as text": [
    {
      ...chart("c", INLINE.replace(".Values.rules", "(first .Values.groups).rules")),
      "a.yaml": `${HEAD}spec:\n  source:\n    helm:\n      values: |\n${indent(RULE_FILE, 8)}`,
    },
    "a.yaml",
    /out.yaml:11/,
  ],
  "a helmfile": [
    {
      ...chart("c", INLINE),
      "helmfile.yaml": `releases:\n- chart: ./c\n  values:\n  - ${indent(VALUES, 4).trim()}\n`,
    },
    "helmfile.yaml",
    /out.yaml:11/,
  ],
  "a template of helmfile": [
    {
      "values.yaml.gotmpl": INLINE.replace(".Values", ".Environment.Values"),
      "envs/a.yaml": VALUES,
    },
    "envs/a.yaml",
    /values.yaml.gotmpl:11 writes a query/,
  ],
  "a file that helmfile reads whole": [
    {
      "a/values.yaml.gotmpl": 'a: {{- readFile "../b/r.yaml" | nindent 2 }}',
      "b/r.yaml": RULE_FILE,
    },
    "b/r.yaml",
  ],
  "a file in which helmfile replaces text": [
    {
      "a/values.yaml.gotmpl": '{{ readFile "../b/r.yaml" | replace "==" "!=" }}',
      "b/r.yaml": RULE_FILE,
    },
    "b/r.yaml",
    /gotmpl:1 passes the rules to replace/,
  ],
  "a loop over all values": [
    {
      ...chart("c", `{{ range $team := .Values }}${INLINE.replace(".Values", "$team")}{{ end }}`),
      "envs/a.yaml": SUB_VALUES,
    },
    "envs/a.yaml",
    /out.yaml:11/,
  ],
  "toYaml of a query without an indentation": [
    { ...chart("c", INLINE.replace(".expr", "toYaml .expr")), "a.yaml": VALUES },
    "a.yaml",
    /out.yaml:11/,
  ],
  "a query with a comment in a folded block": [
    {
      ...chart("c", INLINE.replace("{{ .expr }}", ">\n{{ .expr | indent 8 }}")),
      "a.yaml": "rules:\n- alert: A\n  expr: |\n    up==0 # down\n",
    },
    "a.yaml",
    /out.yaml:12/,
  ],
  "a file:// dependency": [
    { ...chart("sub", INLINE), ...parent("{name: sub, repository: file://../sub}", SUB_VALUES) },
    "c/values.yaml",
    /sub\/templates\/out.yaml:11/,
  ],
  "values that a parent imports": [
    {
      ...chart("c", INLINE),
      ...parent("{name: sub, import-values: [data]}", ""),
      ...inFolder(
        "c/charts",
        chart("sub", HEAD, { "values.yaml": `exports:\n  data:\n${indent(VALUES, 4)}` }),
      ),
    },
    "c/charts/sub/values.yaml",
    /c\/templates\/out.yaml:11/,
  ],
  "an unknown helper": [
    chart("c", '{{ include "common.all" . }}', { "values.yaml": VALUES }),
    "c/values.yaml",
    /out.yaml:1 passes the rules to the helper "common.all", which was not found/,
  ],
  "an unknown helper in a chart that does not read the file": [
    { ...chart("c", '{{ include "common.all" . }}{{ .Values.rbac.groups }}'), "a.yaml": RULE_FILE },
    "a.yaml",
  ],
  "a template that cannot be parsed": [
    chart("c", "a: 1\n{{ range .Values.rules }}", { "values.yaml": VALUES }),
    "c/values.yaml",
    /out.yaml:2 may read the rules, and cannot be parsed/,
  ],
  "a helper that calls itself without end": [
    chart("c", '{{ define "a" }}{{ include "a" (list .) }}{{ end }}{{ include "a" . }}', {
      "values.yaml": VALUES,
    }),
    "c/values.yaml",
    /too complex/,
  ],
  "a file that tpl runs": [
    chart("c", '{{ tpl (.Files.Get "files/t.txt") . }}', {
      "values.yaml": VALUES,
      "files/t.txt": INLINE,
    }),
    "c/values.yaml",
    /c\/files\/t.txt:11/,
  ],
  "a value that tpl runs": [
    chart("c", "{{ tpl .Values.extra . }}", {
      "ci/a.yaml": VALUES,
      "values.yaml": `extra: |\n${indent(INLINE, 2)}`,
    }),
    "c/ci/a.yaml",
    /out.yaml:1 /,
  ],
  AsConfig: [inData('  {{- (.Files.Glob "rules/*").AsConfig | nindent 2 }}'), "c/rules/a.yaml"],
  Lines: [
    inData('  a: |\n  {{- range .Files.Lines "rules/a.yaml" }}\n    {{ . }}\n  {{- end }}'),
    "c/rules/a.yaml",
  ],
  b64enc: [inData('  a: {{ .Files.Get "rules/a.yaml" | b64enc | quote }}'), "c/rules/a.yaml"],
  "a loop over a glob": [
    inData(
      '{{- range $path, $_ := .Files.Glob "**.yaml" }}\n  {{ base $path }}: |\n{{ $.Files.Get $path | indent 4 }}\n{{- end }}',
    ),
    "c/rules/a.yaml",
  ],
  "a loop over a glob that replaces text": [
    inData(
      '{{- range .Files.Glob "rules/*.{yml,yaml}" }}\n  a: {{ toString . | replace "a" "b" | quote }}\n{{- end }}',
    ),
    "c/rules/a.yaml",
    /out.yaml:7 passes the rules to replace/,
  ],
  "text that is replaced in another file": [
    inData('  a: {{ .Files.Get "b.txt" | replace "a" "b" }}'),
    "c/rules/a.yaml",
  ],
  "a checksum annotation": [
    chart("c", WHOLE, {
      "values.yaml": VALUES,
      "templates/pod.yaml":
        'checksum/rules: {{ include (print $.Template.BasePath "/out.yaml") . | sha256sum }}',
    }),
    "c/values.yaml",
  ],
  "rules in a definition": [
    chart("c", 'spec: {{- include "own" . | nindent 2 }}', { "templates/_a.tpl": OWN_RULES }),
    "c/templates/_a.tpl",
  ],
  "rules in a definition whose text is replaced": [
    chart("c", 'spec: {{- include "own" . | replace ">0.1" ">1" | nindent 2 }}', {
      "templates/_a.tpl": OWN_RULES,
    }),
    "c/templates/_a.tpl",
    /out.yaml:1 passes the rules to replace/,
  ],
  "a safe archive": [withArchive(packed(chart("sub", WHOLE))), "c/values.yaml"],
  "an archive in an archive": [
    withArchive(
      packed({
        ...chart("sub", '{{ include "inner" . }}'),
        "sub/charts/lib-1.0.0.tgz": packed(chart("lib", `{{ define "inner" }}${INLINE}{{ end }}`)),
      }),
    ),
    "c/values.yaml",
    /sub-1.0.0.tgz\/sub\/charts\/lib-1.0.0.tgz\/lib\/templates\/out.yaml:11/,
  ],
  "an archive that is cut off": [
    withArchive(packed(chart("sub", WHOLE)).subarray(0, 90)),
    "c/values.yaml",
    /tgz:1 gets the rules, and it is not a valid archive/,
  ],
  "an archive that is no tar file": [
    withArchive(gzipSync("text ".repeat(500))),
    "c/values.yaml",
    /not a valid archive/,
  ],
  "an oversized archive": [
    withArchive(Buffer.concat(Array(101).fill(gzipSync(Buffer.alloc(2 ** 20))))),
    "c/values.yaml",
    /limit of 100 MiB/,
  ],
  "a damaged archive that does not get the rules": [
    chart("c", WHOLE, { "values.yaml": VALUES, "charts/sub-1.0.0.tgz": "text" }),
    "c/values.yaml",
  ],
};

for (const [title, [files, ruleFile, note]] of Object.entries(REPOSITORIES))
  test(`${title}: the rules are ${note ? "left alone" : "formatted"}`, (t) => {
    const folder = project(files);
    const { status, stderr } = folder.rulefmt("--edition", "2", "--write", ruleFile);
    t.is(status, 0, stderr);
    t.is(folder.read(ruleFile) === files[ruleFile], !!note, stderr);
    if (note) t.regex(stderr, note);
  });

test("a chart reads rules through a symbolic link to their folder", (t) => {
  const template = 'a: {{ .Files.Get "rules/a.yaml" | replace "==" "!=" | quote }}';
  const folder = project({ ...chart("c", template), "shared/a.yaml": RULE_FILE });
  symlinkSync("../shared", folder.path("c/rules"));
  symlinkSync("..", folder.path("c/loop"));
  t.regex(folder.rulefmt("--write", "shared").stderr, /c\/templates\/out.yaml:1 passes/);
  t.is(folder.read("shared/a.yaml"), RULE_FILE);
});

test("a helper that calls itself with a tuple does not keep rules from being formatted", (t) => {
  const helper = `{{- define "url" }}{{ if kindIs "map" . }}{{ tuple . "db" | include "url" }}
    {{- else }}{{ (index . 0).Values.host }}/{{ index . 1 }}{{ end }}{{ end }}`;
  const folder = project(
    chart("chart", `${WHOLE}\n# {{ include "url" . }}\n`, {
      "values.yaml": VALUES,
      "templates/_helpers.tpl": helper,
    }),
  );
  t.regex(folder.rulefmt("--check", ".").stdout, /would reformat chart.values.yaml/);
});
