import { cpSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { project, ROOT } from "../support/cli.js";
import { assertOnlySafeCasesChange } from "../support/consumer-cases.js";
import { testWith } from "../support/outside.js";
import { Random, runs } from "../support/random.js";
import { renderRoles, RULES, yamlOf } from "../support/render-data.js";
import { meaningsOf } from "../support/render.js";

for (const [name, line] of [
  ["jinja-key-loop", 7],
  ["jinja-replace-on-vars", 4],
])
  for (const edition of ["1", "2"])
    testWith("jinja", "peers")(`${name} renders the same rules in edition ${edition}`, (t) => {
      const folder = project();
      cpSync(join(ROOT, "test/cases/consumers", name), folder.root, { recursive: true });
      const before = renderRoles([folder.path("roles/p")]);
      const { stderr } = folder.rulefmt("--edition", edition, "--verbose", "--write", ".");
      t.true(stderr.includes(`roles/p/templates/r.yml.j2:${line} `), stderr);
      t.truthy(meaningsOf(before)[0]);
      t.deepEqual(renderRoles([folder.path("roles/p")]), before);
    });

/** Each origin stores the rules of the role `name`, and gives the expression that reads them. */
const ORIGINS = [
  (name) => ({
    path: `roles/${name}/defaults/main.yml`,
    data: { shared_name: RULES },
    expr: "shared_name",
  }),
  (name) => ({
    path: `group_vars/${name}.yml`,
    data: { [name]: { all: RULES } },
    expr: `${name}.all`,
  }),
  (name) => ({
    path: `host_vars/${name}.yml`,
    data: { [name]: RULES },
    expr: `lookup('vars', '${name}')`,
  }),
  (name) => ({
    path: `inventories/${name}.yml`,
    data: { all: { vars: { [name]: RULES } } },
    expr: name,
  }),
  (name) => ({
    path: `${name}.yml`,
    data: [{ hosts: "all", vars: { [name]: RULES }, roles: [name] }],
    expr: name,
  }),
  (name) => ({
    path: `roles/${name}/files/rules.yml`,
    data: { groups: [{ name: "g", rules: RULES }] },
    expr: "(lookup('file', 'rules.yml') | from_yaml).groups[0].rules",
  }),
  (name) => ({
    path: `roles/${name}/vars/more.yml`,
    data: { listed: RULES },
    expr: `${name}.listed`,
    tasks: [{ include_vars: { file: "more.yml", name } }],
  }),
];

/** Each detour gives the same list of rules. */
const DETOURS = [
  (rules) => `${rules} + []`,
  (rules) => `${rules} | default([])`,
  (rules) => `${rules} | selectattr('ex' ~ 'pr', 'defined') | list`,
  (rules) => `${rules} | sort(attribute='alert')`,
  (rules) => `${rules} | map('combine', {'for': '5m'}) | list`,
  (rules) => `[${rules}] | flatten`,
  (rules) => `${rules} | to_json | from_json`,
  (rules) => `{'a': ${rules}} | dict2items | map(attribute='value') | first`,
  (rules) => `${rules} if ${rules} | length > 0 else []`,
  (rules) => `dict(x=${rules}).get('x')`,
  (rules) => `${rules}[:5]`,
];

const forEach = (body) => `rules:\n{% for r in RULES %}\n${body}\n{% endfor %}\n`;
const withExpr = (expr) => forEach(`  - alert: {{ r.alert }}\n    expr: ${expr}`);
const copy = (content, more) => ({ task: { copy: { content, dest: "/r.yml" }, ...more } });
const macro = (value) =>
  `{% macro rule(it) %}\n- alert: {{ it.alert }}\n  expr: {{ ${value} }}\n{% endmacro %}\n`;
const collected =
  "{% set ns = namespace(all=[]) %}{% for r in RULES %}{% set _ = ns.all.append(r) %}{% endfor %}\n";

/** A use is the role's template, or else its task and files. `RULES` stands for the list of rules. */
const SAFE_USES = [
  "rules:\n  {{ RULES | to_nice_yaml(indent=2) | indent(2) }}\n",
  "rules:\n{{ RULES | to_yaml | indent(2, true) }}\n",
  "rules: {{ RULES | to_json }}\n",
  "rules:\n{% filter indent(2, true) %}\n{{ RULES | to_nice_yaml }}\n{% endfilter %}\n",
  `${collected}rules: {{ ns.all | to_json }}\n`,
  forEach("  - {{ r | to_nice_yaml | indent(4) }}"),
  forEach("{% if 'expr' in r and r['labels'].team != 'b' %}\n  - {{ r | to_json }}\n{% endif %}"),
  forEach("  -\n{% for k in r %}\n    {{ k }}: {{ r[k] | to_json }}\n{% endfor %}"),
  withExpr("{{ r.expr | to_json }}"),
  {
    template: `{% from 'm.j2' import rule %}\n${forEach("{{ rule(r) }}")}`,
    other: macro("it.get('ex' ~ 'pr') | to_json"),
  },
  { template: forEach("{% include 'm.j2' %}"), other: "- {{ r | to_json }}\n" },
  copy("{{ {'rules': RULES} | to_nice_yaml }}"),
  copy("alert: {{ item.alert }}\nexpr: {{ item.expr | to_json }}\n", { loop: "{{ RULES }}" }),
];

const UNSAFE_USES = [
  "rules: {{ RULES }}\n",
  "rules:\n{{ RULES | to_nice_yaml | replace('by(', 'by(site,') }}\n",
  "{% filter regex_replace('==0', '==1') %}\nrules: {{ RULES | to_json }}\n{% endfilter %}\n",
  "{% set text %}\n{{ RULES | to_nice_yaml }}\n{% endset %}\nrules:\n{{ text.replace('==0', '==1') }}\n",
  "rules:\n{% for query in RULES | map(attribute='ex' ~ 'pr') %}\n- record: a\n  expr: {{ query }}\n{% endfor %}\n",
  `${collected}expr: {{ ns.all[0].expr }}\n`,
  forEach("  -\n{% for k, v in r | dictsort %}\n    {{ k }}: {{ v }}\n{% endfor %}"),
  forEach("{% if '==0' in r.expr %}\n  - {{ r | to_json }}\n{% endif %}"),
  withExpr("{{ r.expr }}"),
  withExpr("'{{ r.expr }}'"),
  withExpr("|\n      {{ r.expr }}"),
  withExpr("{{ (r.expr ~ ' or vector(1)') | replace('==0', '==1') | to_json }}"),
  {
    template: `{% import 'm.j2' as m %}\n${forEach("{{ m.rule(it=r) }}")}`,
    other: macro("it.expr"),
  },
  { template: forEach("{% include 'm.j2' %}"), other: "- expr: {{ r.expr }}\n" },
  {
    ...copy("{{ lookup('template', 'm.j2') | replace('==0', '==1') }}"),
    other: "rules: {{ RULES | to_json }}\n",
  },
  copy("alert: {{ item.alert }}\nexpr: {{ item.expr }}\n", { with_items: "{{ RULES }}" }),
  {
    task: { template: { src: "m.j2" }, loop: "{{ RULES }}", vars: { one: "{{ item }}" } },
    other: "expr: {{ one.expr }}\n",
  },
];

function randomRole(random, name, use) {
  const { path, data, expr, tasks = [] } = random.pick(ORIGINS)(name);
  let rules = expr;
  for (let step = random.below(3); step > 0; step--) {
    rules = `(${random.pick(DETOURS)(rules)})`;
    if (random.chance(0.5)) continue;
    tasks.push({ set_fact: { [`${name}_${step}`]: `{{ ${rules} }}` } });
    rules = `${name}_${step}`;
  }
  const written = JSON.stringify(typeof use === "string" ? { template: use } : use);
  const { template = "", other = "", task } = JSON.parse(written.replaceAll("RULES", rules));
  const files = {
    [path]: yamlOf(data),
    [`roles/${name}/tasks/main.yml`]: yamlOf([...tasks, task ?? { template: { src: "r.yml.j2" } }]),
    [`roles/${name}/templates/r.yml.j2`]: template,
    [`roles/${name}/templates/m.j2`]: other,
  };
  // Each role has a site of its own, since editions 1 and 2 leave all `group_vars` beside an unsafe role.
  return Object.fromEntries(Object.entries(files).map(([file, text]) => [`${name}/${file}`, text]));
}

testWith("jinja", "peers")(
  "random roles render the same rules, and the safe ones are formatted",
  (t) => {
    const random = new Random();
    const uses = [...SAFE_USES, ...UNSAFE_USES];
    const roles = Array.from({ length: runs(120) }, (_, index) => {
      const [name, use] = [`role${index}`, uses[index % uses.length]];
      return { name, isSafe: SAFE_USES.includes(use), files: randomRole(random, name, use) };
    });
    const folder = project(Object.assign({}, ...roles.map(({ files }) => files)));
    const render = () =>
      meaningsOf(renderRoles(roles.map(({ name }) => folder.path(`${name}/roles/${name}`))));
    assertOnlySafeCasesChange(t, folder, roles, render);
  },
);

const INLINE = "{% for r in RULES %}\n- expr: {{ r.expr }}\n{% endfor %}\n";
const inline = (rules) => INLINE.replace("RULES", rules);
const VARIABLES = ["inventory/prod/group_vars/all/rules.yml", { site_rules: RULES }];
const RULE_FILE = ["alerts/site.yml", { groups: [{ name: "g", rules: RULES }] }];
const tasks = (...list) => ({ "ansible/roles/p/tasks/main.yml": yamlOf(list) });
const template = (text) => ({ "ansible/roles/p/templates/r.j2": text });

/** Each row has the rule data, the other files, and the place that the note names if the data must stay. */
for (const [title, [path, data], files, place] of [
  [
    "a variable is defined from it",
    VARIABLES,
    {
      "ansible/roles/p/vars/main.yml": 'all: "{{ site_rules + [] }}"\n',
      ...template(inline("all")),
    },
    "r.j2:2",
  ],
  ["hostvars leads to it", VARIABLES, template(inline("hostvars[host]['site_rules']")), "r.j2:2"],
  [
    "its name is computed",
    VARIABLES,
    template(inline("lookup('vars', kind ~ '_rules')")),
    "r.j2:2",
  ],
  [
    "a template that names it is broken",
    VARIABLES,
    template("\n{% for r in site_rules %}"),
    "r.j2:2",
  ],
  ["a template that does not name it is broken", VARIABLES, template("{% for r in other %}")],
  ["an unknown filter gets it", VARIABLES, template("{{ site_rules | ours | to_json }}"), "r.j2:1"],
  [
    "a block scalar takes each trimmed query",
    VARIABLES,
    template(
      "{% for r in site_rules %}\n- expr: |\n    {{ r.expr | trim | indent(4) }}\n{% endfor %}",
    ),
  ],
  [
    "a header sets the delimiters",
    VARIABLES,
    template(
      '#jinja2:variable_start_string:"[[",variable_end_string:"]]"\n{{ $value }}\n[[ site_rules[0].expr ]]',
    ),
    "r.j2:3",
  ],
  [
    "a task sets the delimiters",
    VARIABLES,
    {
      ...tasks({
        template: { src: "r.j2", variable_start_string: "<<", variable_end_string: ">>" },
      }),
      ...template("<< site_rules[0].expr >>"),
    },
    "r.j2:1",
  ],
  [
    "a condition searches a query",
    VARIABLES,
    tasks({ copy: { src: "a" }, loop: "{{ site_rules }}", when: "'==' in item.expr" }),
    "main.yml:4",
  ],
  [
    "included tasks get each rule",
    VARIABLES,
    {
      ...tasks({
        include_tasks: "one.yml",
        loop: "{{ site_rules }}",
        loop_control: { loop_var: "one" },
      }),
      "ansible/roles/p/tasks/one.yml": '- lineinfile:\n    line: "{{ one.expr }}"\n',
    },
    "one.yml:2",
  ],
  [
    "a role takes it as a parameter",
    VARIABLES,
    {
      "ansible/site.yml": yamlOf([
        { hosts: "all", roles: [{ role: "p", given: "{{ site_rules }}" }] },
      ]),
      ...template(inline("given")),
    },
    "r.j2:2",
  ],
  [
    "a template is valid YAML",
    VARIABLES,
    { "ansible/r.yml": 'groups:\n- rules:\n  - expr: "{{ site_rules[0].expr }}"\n' },
    "r.yml:3",
  ],
  [
    "a template has no extension of Jinja",
    VARIABLES,
    { "ansible/files/a.rules": inline("site_rules") },
    "a.rules:2",
  ],
  [
    "a recursive macro writes it",
    VARIABLES,
    template(
      "{% macro m(x) %}{% for y in x %}{{ m(y) }}{% endfor %}{% endmacro %}{{ m(site_rules) }}",
    ),
    "r.j2:1",
  ],
  [
    "a variable nests itself without end",
    VARIABLES,
    tasks({ set_fact: { site_rules: "{{ [site_rules] }}" } }),
    "main.yml:2",
  ],
  [
    "it is only copied",
    RULE_FILE,
    {
      ...tasks({ copy: { src: "{{ item }}" }, with_fileglob: ["alerts/*.yml"] }),
      ...template("{% for g in groups %}{{ groups[g] }}{% endfor %}"),
    },
  ],
  [
    "a task edits each file of a glob",
    RULE_FILE,
    tasks({
      copy: { content: "{{ lookup('file', item) | replace(' ', '') }}" },
      with_fileglob: ["{{ playbook_dir }}/../alerts/*.yml"],
    }),
    "main.yml:2",
  ],
  [
    "a task edits some unknown file",
    RULE_FILE,
    tasks({ copy: { content: "{{ lookup('file', key_file) | replace(' ', '') }}" } }),
  ],
  [
    "a template takes queries from some unknown file",
    RULE_FILE,
    template(inline("(lookup('file', input) | from_yaml).groups[0].rules")),
    "r.j2:2",
  ],
  [
    "a script may render a template with it",
    RULE_FILE,
    { "tools/r.j2": `{% for g in groups %}${inline("g.rules")}{% endfor %}` },
    "r.j2:2",
  ],
  [
    "a program in a templates folder has its words between braces",
    RULE_FILE,
    { "web/templates/page.js": "const show = (groups) => `{{ groups ? 1 :` + '{% groups';\n" },
  ],
  [
    "Salt reads it as a pillar",
    ["pillar/p.yaml", { p: { rules: RULES } }],
    { "salt/p/r.jinja": inline("salt['pillar.get']('p:rules', [])") },
    "r.jinja:2",
  ],
  [
    "Salt writes its pillar whole",
    ["pillar/p.yaml", { p: { rules: RULES } }],
    { "salt/p/r.jinja": "rules: {{ pillar.p.rules | json }}" },
  ],
  [
    "Salt imports it into a context",
    RULE_FILE,
    {
      "salt/p/init.sls":
        '{% import_yaml "alerts/site.yml" as site %}\n/r.yml:\n  file.managed:\n    - source: salt://p/r.jinja\n    - context:\n        first: {{ site.groups[0] | json }}\n',
      "salt/p/r.jinja": inline("first.rules"),
    },
    "r.jinja:2",
  ],
])
  test(`a file of rules ${place ? "stays" : "is formatted"} when ${title}`, (t) => {
    const folder = project({ ...files, [path]: yamlOf(data) });
    const { stderr } = folder.rulefmt("--verbose", "--write", path);
    t.is(folder.read(path) === yamlOf(data), place !== undefined, stderr);
    if (place) t.true(stderr.includes(`/${place} `), stderr);
  });
