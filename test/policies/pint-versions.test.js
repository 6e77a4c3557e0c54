import test from "ava";
import { project } from "../support/cli.js";
import { alertOn, recordOf } from "../support/lint.js";
import { repository } from "../support/repository.js";

// Configurations and comments for versions of pint from 0.1 to 0.91.

const codesIn = ({ stderr }) => stderr.match(/(?<=\[)\w+\/\w+(?=\]$)/gm) ?? [];

function lint(policy, files, ...flags) {
  const folder = project({ ".pint.hcl": policy, ...files });
  return folder.rulefmt("lint", "--edition", "2", "--min-severity", "info", ...flags, ".");
}

test("include and exclude in the ci block hold for --changed alone", async (t) => {
  const policy = 'ci {\n include = ["rules/.*"]\n exclude = [".*/old.yml"]\n}';
  const folder = repository({ ".pint.hcl": policy });
  const broken = alertOn("rate(a) > 1");
  folder.commit({ "rules/a.yml": broken, "rules/old.yml": broken, "b.yml": broken });
  const filesIn = async (...flags) =>
    (await folder.rulefmt(["lint", ...flags, "."])).stderr.match(/^\S+?(?=:.*fatal:)/gm);
  t.deepEqual(await filesIn("--changed", "--base", "main"), ["rules/a.yml"]);
  t.deepEqual(await filesIn(), ["b.yml", "rules/a.yml", "rules/old.yml"]);
});

test("a server's paths are its include", (t) => {
  const server = (name) =>
    `prometheus "${name}" {\n uri = "http://127.0.0.1:1"\n cache = 100\n paths = ["${name}.yml"]\n}\n`;
  const files = { "a.yml": recordOf("a"), "b.yml": recordOf("a") };
  t.deepEqual(codesIn(lint("", files)), ["rule/duplicate"]);
  const { status, stderr } = lint(server("a") + server("b"), files);
  t.deepEqual([status, codesIn({ stderr })], [0, []]);
});

test("blocks of checks that now run by default are accepted", (t) => {
  const blocks = ["comparison", "template", "rate", "series", "vector_matching"];
  const policy = `rule {\n${blocks.map((name) => `${name} {}\n`).join("")}cost { bytesPerSample = 4096 }\n}`;
  t.deepEqual(codesIn(lint(policy, { "a.yml": alertOn("a") })), ["alerts/comparison"]);
});

test("a check's older name means the check", (t) => {
  const policy = 'checks { disabled = ["promql/comparison", "query/series"] }';
  t.regex(lint(policy, { "a.yml": alertOn("a") }).stderr, /^no problems/);
});

test("a comment names rule/for with or without its key", (t) => {
  const policy = 'rule {\n for { min = "5m" }\n keep_firing_for { min = "5m" }\n}';
  const left = (id) => {
    const comment = `# pint disable rule/for(${id})`;
    const rule = alertOn("a > 1", "for: 1m", "keep_firing_for: 2m", comment);
    return lint(policy, { "a.yml": rule }).stderr.match(/^a.yml:\d+/gm) ?? [];
  };
  const [ofFor, ofKeepFiring] = left("1m:0");
  t.truthy(ofKeepFiring);
  t.deepEqual(left("for:5m:0"), [ofKeepFiring]);
  t.deepEqual(left("keep_firing_for:5m:0"), [ofFor]);
  t.deepEqual(left("5m:0"), []);
});

test("the pattern of a call block is for the whole name, and a comment can say so", (t) => {
  const policy = 'rule {\n call "rate" {\n selector "a" { requiredLabels = ["job"] }\n}\n}';
  const codesOf = (...rule) => codesIn(lint(policy, { "a.yml": recordOf(...rule) }));
  t.deepEqual(codesOf("rate(a[5m])"), ["promql/selector"]);
  t.deepEqual(codesOf("irate(a[5m])"), []);
  for (const call of ["rate", "^rate$"])
    t.deepEqual(codesOf("rate(a[5m])", `# pint disable promql/selector(${call}:^a$:job)`), []);
});

test("alerts/for can let a duration of 0 stand", (t) => {
  const files = { "a.yml": alertOn("a > 1", "for: 0m") };
  t.deepEqual(codesIn(lint("", files)), ["alerts/for"]);
  t.regex(lint('check "alerts/for" { redundant = false }', files).stderr, /^no problems/);
});

test("a list of rules is refused where the policy leaves it out of relaxed", (t) => {
  const files = { "a.yml": "- {record: a, expr: c}\n", "b.yml": "- {record: b, expr: c}\n" };
  const { stderr } = lint('parser { relaxed = ["a.yml"] }', files);
  t.deepEqual(stderr.match(/^\S+ fatal/gm), ["b.yml:1:12: fatal"]);
});

test("a file's owner must be allowed even where it has no rules", (t) => {
  const files = { "a.yml": "# pint file/owner b\n\ngroups:\n  - name: g\n    rules: []\n" };
  const result = lint('owners { allowed = ["a"] }', files, "--require-owner");
  t.deepEqual(codesIn(result), ["rule/owner"]);
});

test("a template whose actions pint is told to skip is checked as a rule file", (t) => {
  const rule = alertOn("sum(a) > 1", "annotations: {b: '{{ $labels.c }}'}");
  const files = { "a.yml": `{% set a = 1 %} # pint ignore/line\n${rule}` };
  t.deepEqual(codesIn(lint("", files)), ["alerts/template"]);
});
