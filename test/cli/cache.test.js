import { execFile } from "node:child_process";
import { existsSync, readdirSync, rmSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { promisify } from "node:util";
import test from "ava";
import { CLI, project, rulefmt, run } from "../support/cli.js";
import { callsOf } from "../support/loading.js";
import { copyOfCorpus, corpusFiles, testWith } from "../support/outside.js";
import { formattedFile, lines, ruleFile, TIDY, UNTIDY } from "../support/rules.js";

const CACHE = ".rulefmt-cache";
const CHECK = ["--check", "."];
const LINT = ["lint", "--min-severity", "info", "."];

const repository = (files) => project({ ".rulefmt.yml": "edition: 2\n", ...files });

const recording = (group, name, expr) =>
  lines("groups:", `- name: ${group}`, "  rules:", `  - record: ${name}`, `    expr: ${expr}`);

/** Gives the result of a plain run, which a run with the cache must equal, and so must the next. */
function agreed(t, folder, args, options = {}) {
  const call = (...flags) => rulefmt([...args, ...flags], { cwd: folder.root, ...options });
  const plain = call();
  t.deepEqual([call("--cache"), call("--cache")], [plain, plain]);
  return plain;
}

/** Each step must change the result, or it would show nothing about the cache. */
function followsChanges(t, folder, args, steps) {
  let before = agreed(t, folder, args);
  for (const step of steps) {
    for (const [name, text] of Object.entries(step)) {
      if (text === null) rmSync(folder.path(name));
      else folder.write(name, text);
    }
    const after = agreed(t, folder, args);
    t.notDeepEqual(after, before, JSON.stringify(step));
    before = after;
  }
}

const entriesIn = (folder) =>
  readdirSync(folder.path(CACHE))
    .filter((name) => name.endsWith(".rulefmt"))
    .map((name) => `${CACHE}/${name}`);

for (const args of [CHECK, LINT]) {
  test(`${args[0]} parses only the files that have changed`, (t) => {
    const files = ["a", "b", "c"].map((name) => [
      `${name}.yml`,
      // Each file has findings, and a rule that is left alone, so that these must be saved too.
      ruleFile("!Sub oven_on", "for: 0m", "lables: {}").replace("OvenOff", `Oven_${name}`),
    ]);
    const folder = repository(Object.fromEntries(files));
    const work = () => callsOf([...args, "--cache"], folder.root);
    t.is(work().get("readRuleFile"), 3);
    t.false(work().has("readRuleFile"));
    folder.write("b.yml", `${folder.read("b.yml")}# A comment.\n`);
    t.is(work().get("readRuleFile"), 1);
  });

  test(`${args[0]} follows files that change, come and go`, (t) => {
    const untidy = ruleFile("rate(oven_on)==0");
    followsChanges(t, repository({ "a.yml": TIDY, "b.yml": recording("g", "a:b", "c") }), args, [
      { "a.yml": untidy },
      { "below/c.yml": ruleFile("sum(") },
      { ".gitignore": "below\n" },
      { "a.yml": null },
      { ".rulefmt.yml": "edition: 2\nexclude: [b.yml]\n" },
    ]);
  });

  test(`${args[0]} passes over a damaged cache`, (t) => {
    const folder = repository({ "a.yml": ruleFile("rate(a)>1"), "b.yml": TIDY });
    const expected = agreed(t, folder, args);
    const damages = [
      () => "",
      (bytes) => bytes.subarray(0, -1),
      (bytes) => bytes.map((byte, index) => (index === bytes.length - 2 ? byte ^ 1 : byte)),
      () => folder.bytes(entriesIn(folder).at(-1)),
    ];
    for (const damage of damages) {
      t.not(entriesIn(folder).length, 0);
      for (const name of entriesIn(folder)) folder.write(name, damage(folder.bytes(name)));
      t.deepEqual(folder.rulefmt(...args, "--cache"), expected);
    }
  });
}

test("a change of the same size and time is seen", (t) => {
  const folder = repository({ "a.yml": formattedFile("a + b") });
  t.is(agreed(t, folder, CHECK).status, 0);
  const { atime, mtime } = statSync(folder.path("a.yml"));
  folder.write("a.yml", formattedFile("a  +b"));
  utimesSync(folder.path("a.yml"), atime, mtime);
  t.is(agreed(t, folder, CHECK).status, 1);
});

test("options count, from a flag or from any configuration", (t) => {
  const folder = repository({ "rules/a.yml": formattedFile("oven_celsius > oven_limit_celsius") });
  t.is(agreed(t, folder, CHECK).status, 0);
  t.is(agreed(t, folder, [...CHECK, "--width", "30"]).status, 1);
  followsChanges(t, folder, CHECK, [
    { "rules/.rulefmt.yml": "width: 30\n" },
    { "rules/.rulefmt.yml": null },
  ]);
});

test("a chart's values follow its templates", (t) => {
  const folder = repository({
    "Chart.yaml": "name: ovens\n",
    "values.yaml": lines("rules:", "  - alert: OvenOff", "    expr: |", "      oven_on == 0"),
    "templates/rules.yaml": "{{ toYaml .Values.rules }}\n",
  });
  const inline = lines("{{ range .Values.rules }}", "- expr: {{ .expr }}", "{{ end }}");
  followsChanges(
    t,
    folder,
    ["--check", "values.yaml"],
    [{ "templates/rules.yaml": inline }, { "Chart.yaml": null, "templates/rules.yaml": null }],
  );
});

test("lint follows its policy, and the levels of checks", (t) => {
  const policy = (label) => `rule {\n label "${label}" {\n required = true\n }\n}\n`;
  followsChanges(t, repository({ "a.yml": ruleFile("oven_on") }), LINT, [
    { ".pint.hcl": policy("team") },
    { ".pint.hcl": policy("site") },
    { ".pint.hcl": null },
    { ".rulefmt.yml": "edition: 2\nchecks: { alerts/comparison: off }\n" },
  ]);
});

test("lint follows the variables that its policy names", (t) => {
  const folder = repository({
    "a.yml": ruleFile("oven_on == 0", "labels: { team: bakers }"),
    ".pint.hcl": 'rule {\n label "team" {\n value = "${ENV_TEAM}"\n severity = "bug"\n }\n}\n',
  });
  const statusWith = (TEAM) => agreed(t, folder, LINT, { env: { ...process.env, TEAM } }).status;
  t.deepEqual([statusWith("bakers"), statusWith("potters")], [0, 1]);
});

test("lint finds a duplicate in a file that has not changed", (t) => {
  const rule = recording("ovens", "oven:on:sum", "sum(oven_on)");
  const folder = repository({ "a.yml": TIDY, "c.yml": rule });
  followsChanges(t, folder, LINT, [
    { "a.yml": rule },
    { "a.yml": `# It moves down.\n${rule}` },
    { "b.yml": rule },
    { "a.yml": null },
    { "b.yml": TIDY },
  ]);
});

test("lint finds that a file which has not changed reads another group", (t) => {
  const reader = recording("sites", "site:on:max", "max(oven:on:sum)");
  followsChanges(t, repository({ "a.yml": reader, "b.yml": TIDY }), LINT, [
    { "b.yml": recording("ovens", "oven:on:sum", "sum(oven_on)") },
    { "b.yml": recording("kilns", "oven:on:sum", "sum(oven_on)") },
    { "b.yml": recording("kilns", "oven:on:sum", "vector(1)") },
  ]);
});

test("a snooze ends on time", (t) => {
  const folder = repository({
    "a.yml": ruleFile("oven_on", "# pint snooze 2030-01-01 alerts/comparison"),
    "clock.cjs": "Date.now = () => Date.parse(process.env.TODAY);",
  });
  const outputOn = (TODAY) =>
    agreed(t, folder, LINT, { env: { ...process.env, NODE_OPTIONS: "-r ./clock.cjs", TODAY } });
  t.notRegex(outputOn("2029-12-30").stderr, /\[alerts\/comparison\]/);
  t.regex(outputOn("2030-01-02").stderr, /\[alerts\/comparison\]/);
});

test("the reports are those of a plain run", (t) => {
  const folder = repository({ "a.yml": ruleFile('oven_on{site=~"north"} == 0'), "b.yml": TIDY });
  for (const reporter of ["json", "sarif", "github"]) {
    const args = [...LINT, "--reporter", reporter];
    t.regex(agreed(t, folder, args).stdout, /promql\/regexp/);
    folder.write("b.yml", `${folder.read("b.yml")}# A comment.\n`);
    agreed(t, folder, args);
  }
});

test("a run with the cache still writes a file that needs it again", (t) => {
  const fixable = formattedFile('oven_on{site=~"north"} == 0');
  for (const [text, args] of [
    [UNTIDY, ["--write"]],
    [fixable, ["lint", "--fix"]],
  ]) {
    const folder = repository();
    for (let round = 0; round < 2; round++) {
      folder.write("a.yml", text);
      folder.rulefmt(...args, "--cache", ".");
      t.not(folder.read("a.yml"), text);
    }
  }
});

test("standard input is read each time", (t) => {
  const folder = repository();
  const statusFor = (input) => agreed(t, folder, ["--check", "-"], { input }).status;
  t.deepEqual([statusFor(TIDY), statusFor(UNTIDY)], [0, 1]);
});

test("runs at the same time share the cache", async (t) => {
  const folder = repository({ "a.yml": TIDY, "b.yml": recording("g", "a:b", "sum(c)") });
  const { stdout, stderr } = folder.rulefmt(...LINT);
  const start = () =>
    promisify(execFile)(process.execPath, [CLI, ...LINT, "--cache"], { cwd: folder.root });
  for (const result of await Promise.all(Array.from({ length: 6 }, start)))
    t.deepEqual(result, { stdout, stderr });
  agreed(t, folder, LINT);
});

test("the cache is made only on request, and where RULEFMT_CACHE_DIR says", (t) => {
  const [folder, elsewhere] = [repository({ "a.yml": TIDY }), project()];
  folder.rulefmt(...CHECK);
  agreed(t, folder, CHECK, { env: { ...process.env, RULEFMT_CACHE_DIR: elsewhere.path(CACHE) } });
  t.false(existsSync(folder.path(CACHE)));
  t.not(entriesIn(elsewhere).length, 0);
});

test("a file or a link in the cache's place is left alone", (t) => {
  const blocked = repository({ "a.yml": UNTIDY, [CACHE]: "mine" });
  agreed(t, blocked, CHECK);
  t.is(blocked.read(CACHE), "mine");

  const [linked, target] = [repository({ "a.yml": UNTIDY }), project()];
  symlinkSync(target.root, linked.path(CACHE));
  agreed(t, linked, CHECK);
  t.deepEqual(target.readAll(), {});
});

testWith("git")("git does not see the cache", (t) => {
  const folder = project({ "a.yml": TIDY });
  const git = (...args) => run("git", args, { cwd: folder.root }).stdout;
  git("init");
  folder.rulefmt(...CHECK, "--cache");
  t.true(existsSync(folder.path(CACHE)));
  t.is(git("status", "--porcelain"), "?? a.yml\n");
});

testWith("corpus")("real files give the same results from the cache", (t) => {
  const folder = copyOfCorpus(corpusFiles("embedded", "templated", "other-dialects"));
  folder.write(".rulefmt.yml", "edition: 2\n");
  folder.rulefmt("--write", ".");
  agreed(t, folder, LINT);
  t.false(callsOf([...LINT, "--cache"], folder.root).has("readRules"), "nothing is linted again");
  for (const args of [CHECK, LINT]) {
    agreed(t, folder, args);
  }
});
