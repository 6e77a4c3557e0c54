import { cpSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { project, ROOT } from "../support/cli.js";
import { assertOnlySafeCasesChange } from "../support/consumer-cases.js";
import { testWith } from "../support/outside.js";
import { Random, runs } from "../support/random.js";
import { evaluateTerraform, RULES, yamlOf } from "../support/render-data.js";
import { meaningsOf } from "../support/render.js";

for (const edition of ["1", "2"])
  testWith("opentofu", "peers")(
    `a template of no module guards its data in edition ${edition}`,
    (t) => {
      const folder = project();
      const original = join(ROOT, "test/cases/consumers/terraform-data-in-subfolder");
      cpSync(original, folder.root, { recursive: true });
      const call =
        'templatefile("r.yml.tftpl", { rules = yamldecode(file("config/alerts.yaml")) })';
      const before = evaluateTerraform(folder.root, call);
      const { stderr } = folder.rulefmt("--edition", edition, "--verbose", "--write", ".");
      t.true(stderr.includes("r.yml.tftpl:6 "), stderr);
      t.truthy(meaningsOf([before])[0]);
      t.is(evaluateTerraform(folder.root, call), before);
    },
  );

/** Each origin reads the list of rules from `data/NAME/rules.yaml`, which is a plain rule file. */
const ORIGINS = [
  'yamldecode(file("${path.module}/data/NAME/rules.yaml")).groups[0].rules',
  'flatten(yamldecode(file("data/NAME/rules.yaml"))["groups"][*].rules)',
  'flatten([for f in fileset(path.module, "data/NAME/*.yaml") : yamldecode(file("${path.module}/${f}")).groups.0.rules])',
  'one(yamldecode(file(format("%s/NAME/rules.yaml", local.folder))).groups).rules',
];

const DETOURS = [
  "concat(RULES, [])",
  "try(RULES, [])",
  '[for r in RULES : merge(r, { "for" = "5m" }) if r.expr != null]',
  "values({ for r in RULES : r.alert => r })",
  'lookup({ all = RULES }, "all", [])',
  "jsondecode(jsonencode(RULES))",
];

const forEach = (body) => `rules:\n%{ for r in RULES ~}\n${body}\n%{ endfor ~}\n`;

/** A use is an expression, or else the text of a heredoc or a file. `RULES` stands for the list of rules. */
const SAFE_USES = [
  "yamlencode({ rules = RULES })",
  "jsonencode([for r in RULES : { alert = upper(r.alert), expr = r.expr }])",
  "rules:\n  ${indent(2, yamlencode(RULES))}\n",
  forEach("- alert: ${r.alert}\n  expr: ${jsonencode(r.expr)}"),
  forEach("- expr: |\n    ${indent(4, trimspace(r.expr))}"),
];

const UNSAFE_USES = [
  'replace(yamlencode(RULES), "==0", "==1")',
  'jsonencode([for r in RULES : r if strcontains(r.expr, "==0")])',
  'join("\\n", [for r in RULES : "- expr: ${r.expr}"])',
  forEach("- expr: ${r.expr}"),
  forEach("-\n%{ for k, v in r ~}\n  ${k}: ${try(tostring(v), 1)}\n%{ endfor ~}"),
];

function randomFiles(random, name, use) {
  const list = random
    .pick(DETOURS)
    .replace("RULES", () => random.pick(ORIGINS).replaceAll("NAME", name));
  const files = { [`data/${name}/rules.yaml`]: yamlOf({ groups: [{ name: "g", rules: RULES }] }) };
  const isInModule = random.chance(0.4);
  const rules = isInModule ? "var.rules" : `local.${name}_rules`;
  const folder = isInModule ? `modules/${name}/` : "";
  let result = use.replace("RULES", rules);
  if (use.endsWith("\n") && random.chance(0.5)) result = `<<EOT\n${result}EOT`;
  else if (use.endsWith("\n")) {
    files[`${folder}templates/${name}.tftpl`] = use.replace("RULES", "given");
    result = `templatefile("\${path.module}/templates/${name}.tftpl", { given = ${rules} })`;
  }
  let main = `locals {\n  ${name}_rules = ${list}\n  ${name} = ${isInModule ? `module.${name}.text` : result}\n}\n`;
  if (isInModule) {
    main += `module "${name}" {\n  source = "./${folder}"\n  rules = local.${name}_rules\n}\n`;
    files[`${folder}main.tf`] = `variable "rules" {}\noutput "text" {\n  value = ${result}\n}\n`;
  }
  return { ...files, [`${name}.tf`]: main };
}

testWith("opentofu", "peers")(
  "random modules render the same rules, and the safe ones are formatted",
  (t) => {
    const random = new Random();
    const uses = [...SAFE_USES, ...UNSAFE_USES];
    const cases = Array.from({ length: runs(40) }, (_, index) => {
      const [name, use] = [`case${index}`, uses[index % uses.length]];
      return { name, isSafe: SAFE_USES.includes(use), files: randomFiles(random, name, use) };
    });
    const shared = { "main.tf": 'locals {\n  folder = "${path.module}/data"\n}\n' };
    const folder = project(Object.assign(shared, ...cases.map(({ files }) => files)));
    const all = `[${cases.map(({ name }) => `local.${name}`).join(", ")}]`;
    const render = () => meaningsOf(evaluateTerraform(folder.root, all));
    assertOnlySafeCasesChange(t, folder, cases, render);
  },
);

const LOAD = 'yamldecode(file("${path.module}/../config/site/alerts.yaml"))';
const resource = (argument) =>
  `resource "a" "b" {\n  for_each = { for r in ${LOAD} : r.alert => r }\n  ${argument}\n}\n`;
const INLINE = "%{ for r in rules ~}\n- expr: ${r.expr}\n%{ endfor ~}\n";
const RENDERS_INPUT =
  'variable "rules" {}\nlocals {\n  a = templatefile("t/r.tftpl", { rules = var.rules })\n}\n';

/** Each row has the files, and the place that the note names if the rules must stay. */
for (const [title, files, place] of [
  [
    "a resource takes each query whole",
    { "infra/main.tf": resource("expression = each.value.expr") },
  ],
  [
    "a resource puts each query into text",
    { "infra/main.tf": resource('data = "expr: ${each.value.expr}"') },
    "main.tf:3",
  ],
  [
    "a dynamic block edits a query",
    {
      "infra/main.tf": `resource "a" "b" {\n  dynamic "rule" {\n    for_each = ${LOAD}\n    content { q = lower(rule.value.expr) }\n  }\n}\n`,
    },
    "main.tf:4",
  ],
  [
    "an indented heredoc takes them as YAML",
    {
      "infra/main.tf": `locals {\n  a = <<-EOT\n    rules:\n      \${indent(2, yamlencode(${LOAD}))}\n  EOT\n}\n`,
    },
  ],
  [
    "a template of no module encodes each query",
    { "r.tftpl": INLINE.replace("r.expr", "jsonencode(r.expr)") },
  ],
  ["a template of no module takes one rule", { "r.tftpl": "expr: ${rule.expr}\n" }, "r.tftpl:1"],
  ["a template of no module is in another project", { "other/tools/r.tftpl": INLINE }],
  [
    "a module that names them is broken",
    { "infra/main.tf": `locals {\n  a = ${LOAD} +\n}\n` },
    "main.tf:3",
  ],
  [
    "a template gets an input from outside",
    { "infra/main.tf": RENDERS_INPUT, "infra/t/r.tftpl": INLINE },
    "r.tftpl:2",
  ],
  [
    "a template gets other rules",
    { "infra/main.tf": RENDERS_INPUT, "infra/t/r.tftpl": INLINE, "infra/a.tfvars": "rules = []\n" },
  ],
  [
    "Terragrunt passes their path to a module",
    {
      "live/terragrunt.hcl": 'inputs = merge({}, {\n  settings = "config/site/alerts.yaml"\n})\n',
      "stacks/eu/infra/main.tf": `variable "settings" {\n  default = "none.yaml"\n}\nlocals {\n  text = replace(file(var.settings), "==", "!=")\n}\n`,
    },
    "main.tf:5",
  ],
  [
    "Terragrunt passes them to a module",
    {
      "live/terragrunt.hcl": `terraform {\n  source = "../infra"\n}\ninputs = {\n  rules = ${LOAD.replace("path.module", "get_terragrunt_dir()")}\n}\n`,
      "infra/main.tf": RENDERS_INPUT,
      "infra/t/r.tftpl": INLINE,
    },
    "r.tftpl:2",
  ],
])
  test(`rules ${place ? "stay" : "are formatted"} when ${title}`, (t) => {
    const path = "config/site/alerts.yaml";
    const folder = project({ ...files, [path]: yamlOf(RULES) });
    const { stderr } = folder.rulefmt("--verbose", "--write", path);
    t.is(folder.read(path) === yamlOf(RULES), place !== undefined, stderr);
    if (place) t.true(stderr.includes(`${place} `), stderr);
  });
