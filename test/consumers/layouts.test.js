// Whole repositories, laid out as Ansible, Salt and Terraform users have them. Real Jinja and OpenTofu
// render each before and after `--write`, and Prometheus's parser compares the queries.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { project, ROOT, run } from "../support/cli.js";
import { JINJA, testWith, TOFU } from "../support/outside.js";
import { meaningsOf } from "../support/render.js";

const SHORT = 'up{job="api"}==0';
const LONG =
  'sum(rate(http_requests_total{job="api",code=~"5.."}[5m]))by(job,instance)/sum(rate(http_requests_total{job="api"}[5m]))by(job,instance)>0.05';

const indent = (text, width) => text.replace(/^(?=.)/gm, " ".repeat(width));
const under = (key, text) => `${key}\n${indent(text, 2)}`;
const RULES = `- alert: Down\n  expr: ${SHORT}\n  for: 5m\n- alert: Errors\n  expr: ${LONG}\n  for: 5m\n`;
const BY_NAME = `Down:\n  alert: Down\n  expr: ${SHORT}\n  for: 5m\nErrors:\n  alert: Errors\n  expr: ${LONG}\n  for: 5m\n`;
const GROUPS = `- name: api\n${indent(under("rules:", RULES), 2)}`;
const RULE_FILE = under("groups:", GROUPS);
const HEAD = "groups:\n- name: api\n  rules:\n";
/** This file is too far from the roles for the heuristic of nearby templates, which would hide a miss. */
const GROUP_VARS = "ops/inventories/prod/group_vars/monitoring/alerts.yml";
const TEMPLATE_TASK =
  "- ansible.builtin.template:\n    src: rules.yml.j2\n    dest: /etc/rules.yml\n";
const loopOver = (rules, expr) =>
  `${HEAD}{% for rule in ${rules} %}\n  - alert: {{ rule.alert }}\n    expr: ${expr}\n{% endfor %}\n`;

/** A playbook with one role, whose variables are in an inventory. `files` are relative to the role. */
function role(variables, files) {
  const inRole = Object.entries({ "tasks/main.yml": TEMPLATE_TASK, ...files });
  return {
    "site.yml": "- hosts: monitoring\n  roles:\n    - role: prometheus\n",
    [GROUP_VARS]: variables,
    ...Object.fromEntries(inRole.map(([name, text]) => [`roles/prometheus/${name}`, text])),
  };
}
const TEMPLATE = "templates/rules.yml.j2";
const INLINE = "{{ rule.expr }}";
const SALT_STATE =
  "/etc/rules.yml:\n  file.managed:\n    - source: salt://prometheus/rules.jinja\n    - template: jinja\n";
const ALERTS = under("alerts:", RULES);

/** The layouts in `unsafe` render other rules once they are formatted. Those in `safe` do not. */
const JINJA_LAYOUTS = {
  unsafe: {
    "variable-built-from-others": role(under("team_alerts:", RULES), {
      "defaults/main.yml": "base_alerts: []\n",
      "tasks/main.yml": `- set_fact:\n    all_alerts: "{{ (all_alerts | default(base_alerts)) + [item | combine({'for': '1m'})] }}"\n  loop: "{{ team_alerts }}"\n${TEMPLATE_TASK}`,
      [TEMPLATE]: loopOver("all_alerts | selectattr('alert', 'defined')", "'{{ rule.expr }}'"),
    }),
    "include-vars-by-environment": role("stage: prod\n", {
      "vars/prod.yml": ALERTS,
      "tasks/main.yml": `- include_vars: "{{ stage }}.yml"\n${TEMPLATE_TASK}`,
      [TEMPLATE]: `${HEAD}{% for rule in alerts %}\n  -\n{% for key, value in rule | dictsort %}\n    {{ key }}: {{ value }}\n{% endfor %}\n{% endfor %}\n`,
    }),
    "included-tasks-with-loop-var": role(under("alert_groups:", GROUPS), {
      "tasks/main.yml": `- include_tasks: group.yml\n  loop: "{{ alert_groups }}"\n  loop_control:\n    loop_var: group\n`,
      "tasks/group.yml": `- copy:\n    dest: "/etc/{{ group.name }}.yml"\n    content: |\n${indent(loopOver("group.rules", "{{ rule['expr'] | trim }}"), 6)}`,
    }),
    "dict2items-in-blockinfile": role(under("alerts:", BY_NAME), {
      "tasks/main.yml": `- blockinfile:\n    path: /etc/rules.yml\n    block: |\n      - alert: {{ item.key }}\n        expr: >\n          {{ item.value.expr }}\n  loop: "{{ alerts | dict2items }}"\n`,
    }),
    "macro-in-another-file": role(ALERTS, {
      "templates/macros.j2": `{% macro alert(name, query, wait="5m") %}\n- alert: {{ name }}\n  expr: {{ query | indent(4) }}\n  for: {{ wait }}\n{% endmacro %}\n`,
      [TEMPLATE]: `{% import "macros.j2" as m %}\n${HEAD}{% for rule in alerts %}\n{{ m.alert(rule.alert, query=rule.expr) | indent(2, true) }}\n{% endfor %}\n`,
    }),
    "queries-joined": role(ALERTS, {
      [TEMPLATE]: `${HEAD}  - alert: Any\n    expr: ({{ alerts | map(attribute='expr') | join(') or (') }})\n`,
    }),
    "block-indented-too-little": role(ALERTS, {
      "templates/rule.j2":
        "  - alert: {{ rule.alert }}\n    expr: |\n      {{ rule.expr | indent }}\n",
      [TEMPLATE]: `${HEAD}{% for rule in alerts %}\n{% include "rule.j2" %}\n{% endfor %}\n`,
    }),
    "string-with-replace": role(under("alert_rules: |", RULE_FILE), {
      "tasks/main.yml": `- copy:\n    dest: /etc/rules.yml\n    content: "{{ alert_rules | replace('>0.05', '>0.1') }}"\n`,
    }),
    "files-read-by-glob": role("stage: prod\n", {
      "files/rules/api.yml": RULE_FILE,
      "tasks/main.yml": `${TEMPLATE_TASK}  vars:\n    parsed: "{{ lookup('ansible.builtin.file', item) | from_yaml }}"\n  with_fileglob: rules/*.yml\n`,
      [TEMPLATE]: loopOver(
        "parsed.groups[0].rules",
        `"{{ rule.expr | replace('"', '\\\\"') }} > 0"\n    annotations:\n      query: {{ rule.expr }}`,
      ),
    }),
    "hostvars-of-other-hosts": {
      ...role("stage: prod\n", {
        [TEMPLATE]: `{% set found = namespace(rules=[]) %}\n{% for host in hostvars %}\n{% set found.rules = found.rules + hostvars[host]['host_alerts'] | default([]) %}\n{% endfor %}\n${loopOver("found.rules", "{{ rule.expr }}")}`,
      }),
      "ops/inventories/eu/prod/host_vars/mon1.yml": under("host_alerts:", RULES),
    },
    "list-filled-by-append": role(ALERTS, {
      [TEMPLATE]: `{% set by_wait = {} %}\n{% for each in alerts %}\n{% set _ = by_wait.setdefault(each.for, []).append(each) %}\n{% endfor %}\n${loopOver("by_wait['5m']", "{{ rule.expr }}")}`,
    }),
    "dump-after-a-dash": role(ALERTS, {
      [TEMPLATE]: `${HEAD}{% for rule in alerts %}\n  - alert: {{ rule.alert }}\n    {{ {'expr': rule.expr ~ ' and on() hour() > 8'} | to_json | replace('\\\\n', '') | from_json | to_nice_yaml | indent(4) }}\n    annotations:\n      link: "http://prometheus/graph?g0.expr={{ rule.expr | urlencode }}"\n{% endfor %}\n`,
    }),
    "role-parameter": {
      ...role("stage: prod\n", {
        [TEMPLATE]: loopOver("prometheus_rules", "{{ rule.get('expr') }}"),
      }),
      "site.yml": `- hosts: all\n  vars_files:\n    - config/alerts.yml\n  roles:\n    - role: prometheus\n      vars:\n        prometheus_rules: "{{ monitoring.alerts }}"\n`,
      "config/alerts.yml": under("monitoring:", ALERTS),
    },
    "salt-context": {
      "pillar/prometheus.yml": under("prometheus:", ALERTS),
      "salt/prometheus/init.sls": `{% set found = salt['pillar.get']('prometheus:alerts', []) %}\n/etc/rules.yml:\n  file.managed:\n    - source: salt://prometheus/files/rules.yml\n    - template: jinja\n    - context:\n        wanted: {{ found | json }}\n`,
      "salt/prometheus/files/rules.yml": loopOver("wanted", "{{ rule.expr }}"),
    },
    "salt-contents": {
      "pillar/prometheus.yml": under("prometheus:", ALERTS),
      "salt/prometheus/map.jinja": "{% set settings = pillar.get('prometheus', {}) %}\n",
      "salt/prometheus/init.sls": `{% from "prometheus/map.jinja" import settings with context %}\n/etc/rules.yml:\n  file.managed:\n    - contents: |\n${indent(loopOver("settings.alerts", "{{ rule.expr }}"), 8)}`,
    },
    "extract-from-hostvars": role(ALERTS, {
      [TEMPLATE]: loopOver("['mon1'] | map('extract', hostvars, 'alerts') | flatten", INLINE),
    }),
    "variables-of-one-host": role(ALERTS, {
      [TEMPLATE]: `{% set host = hostvars[inventory_hostname] %}\n${loopOver("host.alerts", INLINE)}`,
    }),
    "merge-variables": role(under("api_alerts:", RULES), {
      [TEMPLATE]: loopOver("lookup('community.general.merge_variables', '_alerts$')", INLINE),
    }),
    "registered-include-vars": role("stage: prod\n", {
      "files/teams/api.yml": ALERTS,
      "tasks/main.yml": `- include_vars: "{{ item }}"\n  with_fileglob: teams/*.yml\n  register: loaded\n${TEMPLATE_TASK}`,
      [TEMPLATE]: loopOver(
        "loaded.results | map(attribute='ansible_facts.alerts') | flatten",
        INLINE,
      ),
    }),
    "registered-set-fact": role(ALERTS, {
      "tasks/main.yml": `- set_fact:\n    one: "{{ item | combine({'for': '1m'}) }}"\n  loop: "{{ alerts }}"\n  register: made\n${TEMPLATE_TASK}`,
      [TEMPLATE]: loopOver("made.results | map(attribute='ansible_facts.one')", INLINE),
    }),
    "slurp-on-localhost": role("stage: prod\n", {
      "files/api.yml": RULE_FILE,
      "tasks/main.yml": `- slurp:\n    src: "{{ playbook_dir }}/roles/prometheus/files/api.yml"\n  delegate_to: localhost\n  register: raw\n${TEMPLATE_TASK}`,
      [TEMPLATE]: loopOver("(raw.content | b64decode | from_yaml).groups[0].rules", INLINE),
    }),
    "jinja-in-annotations": role(
      `${ALERTS}    annotations:\n      summary: "{% raw %}{{ $labels.job }}{% endraw %} in {{ inventory_hostname }}"\n`,
      {
        [TEMPLATE]: loopOver("alerts", INLINE),
      },
    ),
    "jinja-in-queries": role(ALERTS.replaceAll('"api"', '"{{ inventory_hostname }}"'), {
      [TEMPLATE]: loopOver("alerts", INLINE),
    }),
    "template-with-another-extension": {
      "site.yml":
        "- hosts: all\n  tasks:\n    - template:\n        src: prometheus/rules.cfg\n        dest: /etc/rules.yml\n",
      [GROUP_VARS]: ALERTS,
      "prometheus/rules.cfg": loopOver("alerts", INLINE),
    },
    "path-beside-the-role-name": {
      ...role("stage: prod\n", {
        "defaults/main.yml": "source_file: default.yml\n",
        [TEMPLATE]: loopOver("(lookup('file', source_file) | from_yaml).groups[0].rules", INLINE),
      }),
      "site.yml": "- hosts: all\n  roles:\n    - role: prometheus\n      source_file: api.yml\n",
      "files/api.yml": RULE_FILE,
    },
    "unknown-path-and-unknown-filter": role("sources:\n  - location: api.yml\n", {
      "files/api.yml": RULE_FILE,
      "tasks/main.yml": `${TEMPLATE_TASK}  loop: "{{ sources }}"\n`,
      [TEMPLATE]: loopOver(
        "(lookup('file', item.location) | replace('STAGE', 'prod') | from_yaml).groups[0].rules",
        INLINE,
      ),
    }),
    "query-as-a-label": role(ALERTS, {
      [TEMPLATE]: loopOver(
        "alerts",
        "{{ rule.expr | to_json }}\n    labels:\n      source: {{ rule.expr | to_json }}",
      ),
    }),
    "salt-pillar-with-jinja": {
      "pillar/prometheus.sls": `{% set wait = "5m" %}\n${ALERTS.replaceAll(": 5m", ": {{ wait }}")}`,
      "salt/prometheus/init.sls": SALT_STATE,
      "salt/prometheus/rules.jinja": loopOver("pillar.alerts", INLINE),
    },
    "salt-formula": {
      "pillar/prometheus.yml": under("prometheus:", ALERTS),
      "salt/prometheus/init.sls": SALT_STATE,
      "salt/prometheus/map.jinja": `{% set tplroot = tpldir.split("/")[0] %}\n{% set settings = salt["config.get"](tplroot, default={}) %}\n`,
      "salt/prometheus/rules.jinja": `{% from tpldir ~ "/map.jinja" import settings with context %}\n${loopOver("settings.alerts", INLINE)}`,
    },
  },
  safe: {
    "dump-from-hostvars": role(ALERTS, {
      [TEMPLATE]: `# {{ ['mon1'] | map('extract', hostvars, 'inventory_hostname') | join(',') }}\n${HEAD}  {{ ['mon1'] | map('extract', hostvars, 'alerts') | flatten | to_nice_yaml | indent(2) }}\n`,
    }),
    "dump-of-combined-groups": role(under("team_groups:", GROUPS), {
      "tasks/main.yml": `- copy:\n    dest: /etc/rules.yml\n    content: "{{ {'groups': []} | combine({'groups': team_groups}) | to_nice_yaml(indent=2) }}"\n`,
    }),
    "dump-in-a-filter-block": role(ALERTS, {
      [TEMPLATE]: `${HEAD}{% filter indent(width=2, first=True) %}\n{{ alerts | rejectattr('disabled', 'defined') | list | to_nice_yaml }}\n{% endfilter %}\n`,
    }),
    "set-block": role(ALERTS, {
      [TEMPLATE]: `{% set body %}\n{% for rule in alerts | sort(attribute='alert') %}\n- alert: {{ rule.alert }}\n  expr: {{ rule.expr | to_json }}\n{% endfor %}\n{% endset %}\n${HEAD}  {{ body | indent(2) }}\n`,
    }),
    "items-in-a-block": role(under("alerts:", BY_NAME), {
      [TEMPLATE]: `${HEAD}{% for name, rule in alerts.items() %}\n  - alert: {{ name }}\n    expr: |\n      {{ rule.expr | trim | indent(6) }}\n    for: {{ rule.for | default('1m') }}\n{% endfor %}\n`,
    }),
    "string-as-content": role(under("alert_rules: |", RULE_FILE), {
      "tasks/main.yml": `- copy:\n    dest: /etc/rules.yml\n    content: "{{ alert_rules }}"\n`,
    }),
    "files-copied": role("stage: prod\n", {
      "files/rules/api.yml": RULE_FILE,
      "tasks/main.yml": `- copy:\n    src: "{{ item }}"\n    dest: /etc/rules/\n  with_fileglob: rules/*.yml\n`,
    }),
    "file-in-a-template": role("stage: prod\n", {
      "files/api.yml": RULE_FILE,
      [TEMPLATE]: `kind: PrometheusRule\nspec:\n  {{ lookup('file', 'api.yml') | indent(2) }}\n`,
    }),
    "salt-dump": {
      "pillar/prometheus.yml": under("prometheus:", RULE_FILE),
      "salt/prometheus/init.sls": `/etc/rules.yml:\n  file.managed:\n    - contents: |\n        {{ salt['pillar.get']('prometheus') | yaml(False) | indent(8) }}\n`,
    },
  },
};

const output = (value) => `output "texts" {\n  value = ${value}\n}\n`;
const forEachRule = (rules, expr) =>
  `${HEAD}%{ for rule in ${rules} ~}\n  - alert: \${rule.alert}\n    expr: ${expr}\n%{ endfor ~}\n`;
const DECODED = 'yamldecode(file("${path.module}/alerts.yaml"))';

const TERRAFORM_LAYOUTS = {
  unsafe: {
    "fileset-and-locals": {
      "rules/api.yaml": RULE_FILE,
      "locals.tf": `locals {\n  folder = "\${path.module}/rules"\n  files = { for f in fileset(local.folder, "*.yaml") : trimsuffix(f, ".yaml") => yamldecode(file("\${local.folder}/\${f}")) }\n  rules = flatten([for doc in values(local.files) : doc.groups[*].rules])\n}\n`,
      "main.tf": output('[templatefile("${path.module}/rules.tpl", { rules = local.rules })]'),
      "rules.tpl": forEachRule("rules", "${rule.expr}"),
    },
    "module-with-for-each": {
      "alerts.yaml": RULE_FILE,
      "main.tf": `module "group" {\n  source = "./modules/group"\n  for_each = { for g in ${DECODED}.groups : g.name => g }\n  rules = each.value.rules\n}\n${output("[for m in module.group : m.text]")}`,
      "modules/group/main.tf": `variable "rules" {\n  type = list(object({ alert = string, expr = string }))\n}\noutput "text" {\n  value = <<-EOT\n${indent(forEachRule("var.rules", '${lookup(rule, "expr", "")}'), 0)}EOT\n}\n`,
    },
    "format-and-join": {
      "alerts.yaml": ALERTS,
      "main.tf": `locals {\n  alerts = ${DECODED}["alerts"]\n}\n${output('[join("\\n", formatlist("- alert: %s\\n  expr: %s", local.alerts[*].alert, local.alerts.*.expr))]')}`,
    },
    "replace-in-a-file": {
      "alerts.yaml": RULE_FILE,
      "main.tf": `variable "file" {\n  default = "alerts.yaml"\n}\n${output(`[replace(file(format("%s/%s", path.module, var.file)), ">0.05", ">0.1")]`)}`,
    },
    "module-reads-a-path": {
      "config/alerts.yaml": ALERTS,
      "main.tf": `module "rules" {\n  source = "./modules/rules"\n  folder = abspath("\${path.module}/config")\n}\n${output(`[for rule in module.rules.all : format("- alert: %s\\n  expr: '%s'\\n  annotations:\\n    query: %s", rule.alert, rule.expr, rule.expr)]`)}`,
      "modules/rules/main.tf": `variable "folder" {}\noutput "all" {\n  value = try(yamldecode(file(join("/", [var.folder, "alerts.yaml"]))).alerts, [])\n}\n`,
    },
    "template-of-a-decoded-template": {
      "alerts.yaml": ALERTS,
      "main.tf": `locals {\n  config = merge({ alerts = [] }, yamldecode(templatefile("\${path.module}/alerts.yaml", {})))\n}\n${output('[templatefile("${path.module}/rules.tftpl", local.config)]')}`,
      "rules.tftpl": forEachRule("alerts", "|\n      ${indent(4, rule.expr)}"),
    },
    "file-named-by-a-key": {
      "rules/api.yaml": ALERTS,
      "main.tf": `locals {\n  teams = { for f in fileset("\${path.module}/rules", "*.yaml") : trimsuffix(f, ".yaml") => f }\n}\n${output('[for team, _ in local.teams : templatefile("${path.module}/rules.tftpl", yamldecode(file("${path.module}/rules/${team}.yaml")))]')}`,
      "rules.tftpl": forEachRule("alerts", '${rule["expr"]}'),
    },
    "path-in-tfvars": {
      "config/prod.yaml": ALERTS,
      "envs/prod.tfvars": 'settings = "config/prod.yaml"\n',
      "main.tf": `variable "settings" {\n  default = "config/dev.yaml"\n}\n${output('[templatefile("${path.module}/rules.tftpl", yamldecode(file("${path.module}/${var.settings}")))]')}`,
      "rules.tftpl": forEachRule("alerts", '${lookup(rule, "expr")}'),
    },
    "index-of-another-list": {
      "alerts.yaml": ALERTS,
      "main.tf": output(
        `[for i, name in ["A", "B"] : "- alert: \${name}\\n  expr: \${${DECODED}.alerts[i].expr}"]`,
      ),
    },
    "unknown-path-and-unknown-function": {
      "config/api.yaml": ALERTS,
      "main.tf": `locals {\n  teams = { api = { at = "config/api.yaml" } }\n  rules = distinct(flatten([for team in local.teams : yamldecode(file("\${path.module}/\${team.at}")).alerts]))\n}\n${output('[for each in local.rules : "- alert: ${each.alert}\\n  expr: ${each.expr}"]')}`,
    },
  },
  safe: {
    "jsonencode-of-a-query": {
      "alerts.yaml": ALERTS,
      "main.tf": output(`[templatefile("\${path.module}/k8s/rules.tftpl", ${DECODED})]`),
      "k8s/rules.tftpl": forEachRule("alerts", "${jsonencode(rule.expr)}"),
    },
    "file-indented-in-a-heredoc": {
      "alerts.yaml": RULE_FILE,
      "main.tf": `locals {\n  manifest = <<-EOT\n    kind: PrometheusRule\n    spec:\n      \${indent(2, file("\${path.module}/alerts.yaml"))}\n  EOT\n}\n${output("[local.manifest]")}`,
    },
    "yamlencode-of-merged-rules": {
      "rules/api.yaml": RULE_FILE,
      "main.tf": `locals {\n  groups = flatten([for f in fileset(path.module, "rules/*.yaml") : yamldecode(file("\${path.module}/\${f}")).groups])\n}\n${output('[for g in local.groups : yamlencode({ groups = [merge(g, { rules = [for r in g.rules : merge(r, { labels = { team = "api" } })] })] })]')}`,
    },
  },
};

const STAGES = ["before", "1", "2"];

function outputOf({ status, stdout, stderr }) {
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

function deployWithJinja(folder, paths) {
  const script = join(ROOT, "test/support/playbook.py");
  const options = { env: JINJA.env, input: JSON.stringify(paths.map(folder.path)) };
  return JSON.parse(outputOf(run(JINJA.command, ["-B", script], options)));
}

/** Applies every layout as a module of one configuration, which needs no provider. */
function deployWithOpenTofu(folder, paths) {
  const modules = paths.map((path, index) => {
    const variables = `${path}/envs/prod.tfvars`;
    const inputs = existsSync(folder.path(variables)) ? folder.read(variables) : "";
    return `module "m${index}" {\n  source = "./${path}"\n${inputs}}\n`;
  });
  const texts = paths.map((_, index) => `module.m${index}.texts`);
  folder.write("main.tf", modules.join("") + output(`[${texts.join(", ")}]`));
  const tofu = (...args) => outputOf(run(TOFU, args, { cwd: folder.root }));
  tofu("get");
  tofu("apply", "-auto-approve");
  return JSON.parse(tofu("output", "-json", "texts"));
}

/** Writes each layout as a checkout of its own, once as it is and once for each edition to format. */
function checkLayouts(t, { safe, unsafe }, deploy) {
  const layouts = { ...safe, ...unsafe };
  const names = Object.keys(layouts);
  const pathsIn = (stage) => names.map((name) => `${stage}/${name}`);
  const folder = project();
  for (const stage of STAGES) {
    for (const name of names) {
      const files = { ".git/HEAD": "ref: refs/heads/main\n", ...layouts[name] };
      for (const [path, text] of Object.entries(files))
        folder.write(`${stage}/${name}/${path}`, text);
    }
    if (stage === "before") continue;
    const { status, stderr } = folder.rulefmt("--write", "--edition", stage, ...pathsIn(stage));
    t.is(status, 0, stderr);
  }
  const paths = STAGES.flatMap(pathsIn);
  const deployed = deploy(folder, paths).map((texts) => texts?.join("\n---\n") ?? "[");
  const meanings = meaningsOf(deployed);
  const meaningOf = (path) => meanings[paths.indexOf(path)];
  const textOf = (path) => deployed[paths.indexOf(path)];
  const isBroken = (name) => !/"expr":"/.test(JSON.stringify(meaningOf(`before/${name}`)));
  const differs = (name, edition) =>
    JSON.stringify(meaningOf(`${edition}/${name}`)) !== JSON.stringify(meaningOf(`before/${name}`));
  const isUntouched = (name) => textOf(`2/${name}`) === textOf(`before/${name}`);
  t.deepEqual(
    {
      brokenBefore: names.filter(isBroken),
      changedByEdition1: names.filter((name) => differs(name, 1)),
      changedByEdition2: names.filter((name) => differs(name, 2)),
      needlesslyLeftAlone: Object.keys(safe).filter(isUntouched),
    },
    { brokenBefore: [], changedByEdition1: [], changedByEdition2: [], needlesslyLeftAlone: [] },
  );
}

testWith("jinja", "peers")("Ansible and Salt repositories deploy the same rules", (t) => {
  checkLayouts(t, JINJA_LAYOUTS, deployWithJinja);
});

testWith("opentofu", "peers")("Terraform repositories deploy the same rules", (t) => {
  checkLayouts(t, TERRAFORM_LAYOUTS, deployWithOpenTofu);
});
