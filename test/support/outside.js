// Provides what some tests need from outside the repository, such as Prometheus and real rule files.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import test from "ava";
import { runServer } from "../../dist/bench/prometheus.js";
import { project, ROOT, run } from "./cli.js";

const BINARIES = process.env.RULEFMT_PROMETHEUS ?? join(ROOT, ".cache/prometheus/usr/bin");
/** Returns the path of a program that `test/peers` builds, such as `promtool` or `helm`. */
export const peer = (name) => join(ROOT, ".cache/peers", name);
/** Python with Jinja2 on its path: `run(JINJA.command, ["-c", program], { env: JINJA.env })`. */
export const JINJA = {
  command: "python3",
  env: { ...process.env, PYTHONPATH: join(ROOT, ".cache/jinja") },
};
export const VICTORIA_METRICS = join(ROOT, ".cache/victoria-metrics/usr/bin/victoria-metrics");
export const TOFU = join(ROOT, ".cache/opentofu/bin/tofu");
export const CORPUS = resolve(process.env.RULEFMT_CORPUS ?? join(ROOT, "../shared/corpus"));
/** The folder `docs/sources` of Loki's repository, which its licence keeps out of this one. */
export const LOKI_DOCS = process.env.RULEFMT_LOKI_DOCS;
/** The commit of the release whose results edition 1 keeps. */
export const FIRST_RELEASE = "89b5152";
/** The commit of the release that introduced edition 2. Both editions keep its results. */
export const SECOND_RELEASE = "aa566c1";

const isInHistory = (commit) =>
  spawnSync("git", ["cat-file", "-e", `${commit}^{commit}`], { cwd: ROOT }).status === 0;
const onDisk = (path) => ({ isMet: existsSync(path), name: path });
const NEEDS = {
  prometheus: onDisk(join(BINARIES, "promtool")),
  peers: onDisk(peer("promtool")),
  victoriaMetrics: onDisk(VICTORIA_METRICS),
  jinja: onDisk(join(JINJA.env.PYTHONPATH, "jinja2")),
  opentofu: onDisk(TOFU),
  corpus: onDisk(CORPUS),
  lokiDocs: { isMet: !!LOKI_DOCS, name: "RULEFMT_LOKI_DOCS" },
  git: { isMet: spawnSync("git", ["--version"]).status === 0, name: "git" },
  history: {
    isMet: [FIRST_RELEASE, SECOND_RELEASE].every(isInHistory),
    name: "the releases in git's history",
  },
  root: { isMet: process.geteuid?.() === 0, name: "root, to act as other users" },
  registry: { isMet: !!process.env.RULEFMT_REQUIRE_ALL, name: "RULEFMT_REQUIRE_ALL=1 to install" },
};
/** `.ci/run` cannot install these, so even there their tests are skipped. */
const OPTIONAL_NEEDS = ["corpus", "lokiDocs", "history", "root"];

/** Returns Ava's `test.serial`, or a function that visibly skips the test if a need is not met. */
export function testWith(...needs) {
  const missing = needs.filter((need) => !NEEDS[need].isMet);
  if (missing.length === 0) return test.serial;
  const reason = `needs ${missing.map((need) => NEEDS[need].name).join(" and ")}`;
  if (process.env.RULEFMT_REQUIRE_ALL && missing.some((need) => !OPTIONAL_NEEDS.includes(need)))
    throw new Error(`this test ${reason}`);
  return (title, body) => test.skip(`${title} (${reason})`, body);
}

/** Runs the promtool of Prometheus 2.42. The test must use `testWith("prometheus")`. */
export const promtool = (args, options) => run(join(BINARIES, "promtool"), args, options);

const FEATURES = [
  "promql-experimental-functions",
  "promql-binop-fill-modifiers",
  "promql-unquoted-utf8-names",
];

/** Runs promtool 3.16 with all of its syntax turned on. The test must use `testWith("peers")`. */
export const promtool3 = (args, options) =>
  run(peer("promtool"), [`--enable-feature=${FEATURES.join(",")}`, ...args], options);

/** Returns the files that `promtool check rules` can load. */
export function loadable(files, cwd, judge = promtool) {
  const { stdout } = judge(["check", "rules", "--lint=none", ...files], { cwd });
  return [...stdout.matchAll(/^Checking (.*)\n {2}SUCCESS/gm)].map((match) => match[1]);
}

/** The folders of the corpus that hold rules. */
export const RULE_FOLDERS = [
  "rules",
  "crd",
  "embedded",
  "templated",
  "tests",
  "legacy",
  "legacy-pairs",
  "other-dialects",
];

/** Lists the files in these folders of the corpus, as paths relative to the corpus. */
export const corpusFiles = (...folders) =>
  folders
    .flatMap((folder) =>
      readdirSync(join(CORPUS, folder), { recursive: true }).map((f) => join(folder, f)),
    )
    .filter((file) => statSync(join(CORPUS, file)).isFile())
    .sort();

export const readCorpus = (file) => readFileSync(join(CORPUS, file), "utf8");

export const copyOfCorpus = (files) =>
  project(Object.fromEntries(files.map((file) => [file, readFileSync(join(CORPUS, file))])));

/** Lists the queries of Prometheus's engine tests. `fails` marks a query that is expected to fail. */
export function engineQueries() {
  const evaluation =
    /^eval(\w*) +(?:instant(?: +at +\S+)?|range +from +\S+ +to +\S+ +step +\S+) +(.+)((?:\n[ \t]+.*)*)/gm;
  return corpusFiles("promqltest").flatMap((file) =>
    [...readCorpus(file).matchAll(evaluation)].map(([, suffix, query, expectations]) => {
      return { query, fails: suffix === "_fail" || /^\s*expect fail/m.test(expectations) };
    }),
  );
}

/** Starts Prometheus 2 on loopback for one test. Returns its formatter, which gives null for errors. */
export async function startPrometheus(t) {
  const { origin, stop } = await runServer(join(BINARIES, "prometheus"), project().root);
  t.teardown(stop);
  return async (query) => {
    const body = new URLSearchParams({ query });
    const response = await fetch(`${origin}/api/v1/format_query`, { method: "POST", body });
    return (await response.json()).data ?? null;
  };
}
