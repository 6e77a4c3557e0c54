// rulefmt reads YAML as Go's parser does, and promtool 3.16 is the judge.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { lintRuleFile } from "rulefmt";
import { CLI, project, ROOT, rulefmt, run } from "../support/cli.js";
import { loadable, promtool3, testWith } from "../support/outside.js";
import { Random, runs } from "../support/random.js";
import { inEveryStyle, yamlMutant } from "../support/yaml-mutants.js";

const withPromtool = testWith("peers");
const CASES = join(ROOT, "test/cases/yaml");
const RULE = "groups:\n- name: g\n  rules:\n  - alert: Down\n    expr: up==0\n";
const ORIGINAL = `# Rules of the kiln.
${RULE}    for: 5m # long enough
    labels: {severity: page, team: 'kiln''s'}

    annotations:
      summary: "The kiln is \\"cold\\"
        again"
      # Read by people.
      description: |
        Look at the burner.
      runbook: >-
        https://example.org/kiln
      note: one line
        and another
`;

for (const name of ["tabcomment.yml", "url.yml"]) {
  withPromtool(`lint and test-rules refuse ${name}, as promtool does`, (t) => {
    const { root: cwd } = project({
      "r.yml": readFileSync(join(CASES, "go-refuses", name)),
      "suite.yml": "rule_files: [r.yml]\ntests:\n- promql_expr_test: [{expr: up}]\n",
    });
    t.deepEqual(loadable(["r.yml"], cwd, promtool3), []);
    const linted = rulefmt(["lint", "r.yml"], { cwd });
    t.regex(linted.stdout + linted.stderr, /fatal.*Prometheus refuses/i);
    const tested = rulefmt(["test-rules", "suite.yml"], { cwd });
    t.regex(tested.stdout + tested.stderr, /Prometheus refuses/);
    t.not(tested.status, 0);
  });
}

withPromtool("a suite is refused when promtool's YAML parser refuses it", (t) => {
  const tests = "tests:\n- promql_expr_test: [{expr: up}]\n";
  for (const [head, passes] of [
    ["# a\n# b\n", true],
    ["# a\n\t# b\n", false],
    ["group_eval_order: [a?b]\n", false],
  ]) {
    const { root: cwd } = project({
      "r.yml": RULE,
      "s.yml": `${head}rule_files: [r.yml]\n${tests}`,
    });
    t.is(promtool3(["test", "rules", "s.yml"], { cwd }).status === 0, passes, head);
    t.is(rulefmt(["test-rules", "s.yml"], { cwd }).status === 0, passes, head);
  }
});

withPromtool("a block at the end of a file has no final line break", (t) => {
  const cwd = join(CASES, "block-at-end-of-file");
  for (const [suite, status] of Object.entries({ "a_test.yml": 0, "b_test.yml": 1 })) {
    t.is(promtool3(["test", "rules", suite], { cwd }).status, status);
    t.is(rulefmt(["test-rules", suite], { cwd }).status, status);
  }
});

test("a formatted block at the end of a file needs no final line break", (t) => {
  const { root: cwd } = project({ "r.yml": RULE.replace("up==0\n", "|\n      up == 0") });
  t.is(rulefmt(["--check", "r.yml"], { cwd }).status, 0);
});

test("a plain value below an unindented comment is formatted", (t) => {
  const text = `${RULE}    for:\n\n# why\n      5m\n    labels: {a: b}\n`;
  const { root: cwd } = project({ "r.yml": text });
  t.is(rulefmt(["--write", "r.yml"], { cwd }).status, 0);
  t.regex(readFileSync(join(cwd, "r.yml"), "utf8"), /up == 0\n {4}for:\n\n# why\n {6}5m\n/);
});

withPromtool("seeded mutants in every style get promtool's verdict", (t) => {
  const random = new Random();
  const originals = inEveryStyle(ORIGINAL);
  const mutants = Array.from({ length: runs(1500) }, () =>
    yamlMutant(random, random.pick(originals)),
  );
  const files = Object.fromEntries(mutants.map((text, i) => [`${i}.yml`, text]));
  const loaded = new Set(loadable(Object.keys(files), project(files).root, promtool3));
  const disputes = Object.entries(files).filter(([name, text]) => {
    const { diagnostics } = lintRuleFile(text);
    const fatal = diagnostics.find(({ severity }) => severity === "fatal");
    if (loaded.has(name) !== !!fatal) return false;
    if (fatal) return true;
    // docs/limits.md lists the disputes that are let through here.
    const isSaid = diagnostics.some(({ message }) =>
      /another tool reshapes|^not checked/.test(message),
    );
    const mayBeVariable = /^(?:\{\s*)?(?!"?groups"?:)"?[\w./-]+"?:\s*[-[]/.test(
      text.replace(/^#.*\n/, ""),
    );
    return !isSaid && !mayBeVariable;
  });
  t.deepEqual(
    disputes.map((dispute) => JSON.stringify(dispute)),
    [],
  );
  t.true(loaded.size > mutants.length / 10);
});

const GROUPS = RULE.replace("groups:\n", "");
const FLOW = '{"groups": [{"name": "g", "rules": [{"alert": "Down", "expr": "up == 0"}]}]}';

/** Each case has a text, whether promtool loads it, and the severity of lint's `yaml/parse` finding. */
const VERDICTS = {
  "an empty key for groups": [`"":\n${GROUPS}`, false, "fatal"],
  "punctuation in the key groups": [`gro?ups:\n${GROUPS}`, false, "fatal"],
  "a whole file as a key": [`${FLOW}:`, false, "fatal"],
  "a non-breaking space before rules": [RULE.replace("  rules", "\u00a0rules"), false, "fatal"],
  "a bare list of groups": [GROUPS, false, "warning"],
  "a whole file as one text": [`<${FLOW.replaceAll(": ", ":")}`, false, "warning"],
  "an empty key with the tag !": [`${RULE}    labels: {! : b}\n`, true, "warning"],
  "groups under a variable": [`kiln_rule_groups:\n${GROUPS}`, false, undefined],
  "junk right after the document": [`${FLOW}-`, false, "fatal"],
  "junk three tokens after the document": [`${RULE}---\na\n b: c\n`, false, "fatal"],
  "junk further down": [`${RULE}---\na: b\nc: @\n`, true, "bug"],
  "a null key in a rule": [`${RULE}    ~: [a]\n`, true, "warning"],
  "a null key among labels": [`${RULE}    labels: {&a : b}\n`, true, "warning"],
  "an empty name among labels": [`${RULE}    labels: {"": b}\n`, false, "fatal"],
  "a doubled brace": [`${RULE}    labels: {{a: b}\n`, false, "fatal"],
  "junk after a quoted action": [`${RULE}    labels: {a: "{{ b }}"]\n`, false, "fatal"],
  "an action with quotes": [`${RULE}    labels: {a: "{{ b "c" }}"}\n`, false, undefined],
  "Python's doubled braces": [`${RULE}    labels: {{a: b}}\n`, false, undefined],
};

for (const [name, [text, isLoaded, severity]] of Object.entries(VERDICTS)) {
  withPromtool(`lint reports ${severity ?? "no YAML error"} for ${name}`, (t) => {
    const { root: cwd } = project({ "r.yml": text });
    t.is(loadable(["r.yml"], cwd, promtool3).length === 1, isLoaded);
    for (const edition of [1, 2]) {
      const { diagnostics } = lintRuleFile(text, { edition });
      t.is(diagnostics.find(({ code }) => code === "yaml/parse")?.severity, severity);
    }
  });
}

test("a null key is fatal in a manifest, which Kubernetes converts to JSON", (t) => {
  const spec = FLOW.replace('"expr"', 'labels: {null: a}, "expr"');
  const { root: cwd } = project({
    "r.yml": `apiVersion: v1\nkind: PrometheusRule\nspec: ${spec}\n`,
  });
  const { stdout, stderr } = rulefmt(["lint", "r.yml"], { cwd });
  t.regex(stdout + stderr, /fatal.*Kubernetes reads this key as null/i);
});

test("a file with over 2,000,000 tokens between two values is not written", (t) => {
  const text = `${RULE}${"\n".repeat(2_100_000)}    for: 5m\n`;
  const { root: cwd } = project({ "r.yml": text });
  const { status, stderr } = rulefmt(["--write", "r.yml"], { cwd });
  t.regex(stderr, /more tokens between two values than the limit of 2,000,000/);
  t.is(status, 2);
  t.true(readFileSync(join(cwd, "r.yml"), "utf8") === text);
});

for (const style of ["block", "flow"]) {
  test(`a large file in ${style} style that only YAML 1.2 allows is read in a small heap`, (t) => {
    const rule = (i) => `{alert: A${i}, expr: up, labels: {a: b, c: d, e: f, g: h}}`;
    const rules = Array.from({ length: 8000 }, (_, i) => rule(i));
    const list = style === "flow" ? `[${rules.join(", ")}]` : ["", ...rules].join("\n  - ");
    const { root: cwd } = project({ "r.yml": `${RULE}- name: "a\\/b"\n  rules: ${list}\n` });
    const written = run(process.execPath, ["--max-old-space-size=100", CLI, "--write", "r.yml"], {
      cwd,
    });
    t.is(written.status, 0, written.stderr);
    const text = readFileSync(join(cwd, "r.yml"), "utf8");
    t.true(text.includes("up == 0") && text.endsWith(`${list}\n`));
  });
}
