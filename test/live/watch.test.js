import { fork } from "node:child_process";
import { once } from "node:events";
import { existsSync, renameSync, rmSync } from "node:fs";
import test from "ava";
import { readWatchSettings } from "../../dist/src/watch/settings.js";
import { CLI, project, run } from "../support/cli.js";
import { alertOn } from "../support/lint.js";
import { failure, mockPrometheus, success, vector } from "../support/mock-prometheus.js";
import { peer, testWith } from "../support/outside.js";
import { usePottery } from "../support/pottery.js";
import { startServer, waitFor } from "../support/prometheus.js";
import { serve } from "../support/server.js";

const pottery = usePottery();

/** Tells the test how much memory the watcher holds after a collection, but for compiled code. */
const PROBE = `
process.on("message", () => {
  gc();
  gc();
  const { heapUsed, external } = process.memoryUsage();
  const code = require("node:v8").getHeapCodeStatistics();
  process.send(heapUsed + external - code.code_and_metadata_size - code.bytecode_and_metadata_size);
});
process.channel.unref();`;

async function startWatcher(t, files, ...flags) {
  const folder = project({ ...files, "probe.cjs": PROBE });
  const args = ["lint", "--edition=2", "--watch", "--listen=127.0.0.1:0", ...flags];
  const execArgv = ["--expose-gc", "--require=./probe.cjs"];
  const child = fork(CLI, args, { cwd: folder.root, execArgv, silent: true });
  const exited = once(child, "exit");
  t.teardown(() => child.kill("SIGKILL"));
  let log = "";
  child.stderr.on("data", (chunk) => (log += chunk));
  const origin = await waitFor("the watcher to listen", () => {
    if (child.exitCode !== null) throw new Error(log);
    return /serving (\S+)\/metrics/.exec(log)?.[1];
  });
  const metrics = async () => (await fetch(`${origin}/metrics`)).text();
  const rounds = async () => Number(/^pint_check_iterations_total (\d+)/m.exec(await metrics())[1]);
  return {
    child,
    folder,
    origin,
    metrics,
    log: () => log,
    /** No round sees the file half written. */
    replace(name, text) {
      folder.write("new.tmp", text);
      renameSync(folder.path("new.tmp"), folder.path(name));
    },
    untilRound: (round) => waitFor(`round ${round}`, async () => (await rounds()) >= round),
    /** The `pint_problem` lines after a round that has started later than this call. */
    async problems() {
      await this.untilRound((await rounds()) + 2);
      return (await metrics()).match(/^pint_problem\{.*/gm) ?? [];
    },
    async memory() {
      child.send("measure");
      return (await once(child, "message"))[0];
    },
    stop: () => child.kill("SIGTERM") && exited,
  };
}

const FAST = "--interval=100ms";
const reportersIn = (lines) => lines.map((line) => /reporter="(.*?)"/.exec(line)[1]).sort();

testWith("peers")("promtool accepts /metrics, and Prometheus scrapes it", async (t) => {
  const files = { "a.yml": `# pint file/owner potters\n${alertOn("kiln_celcius > 1")}` };
  const watcher = await startWatcher(t, files, "--prometheus", (await pottery()).origin, "a.yml");
  await watcher.untilRound(1);
  const input = await watcher.metrics();
  t.deepEqual(run(peer("promtool"), ["check", "metrics"], { input }), {
    status: 0,
    stdout: "",
    stderr: "",
  });

  const targets = [new URL(watcher.origin).host];
  const job = { job_name: "lint", scrape_interval: "2s", static_configs: [{ targets }] };
  const scraper = await startServer({ config: { scrape_configs: [job] } });
  t.teardown(scraper.stop);
  const scraped = await waitFor("a scrape", async () => (await scraper.query("pint_problem"))[0]);
  t.like(scraped.metric, {
    filename: "a.yml",
    kind: "alerting",
    name: "OvenOff",
    severity: "bug",
    reporter: "promql/series",
    owner: "potters",
  });
  t.regex(scraped.metric.problem, /did you mean "kiln_celsius"/);
  const names = [
    ...["problems", "rule_file_owner", "version", "check_iterations_total", "rules_parsed_total"],
    ...["check_duration_seconds_sum", "last_run_checks", "last_run_checks_done"],
    ...["last_run_time_seconds", "last_run_duration_seconds", "prometheus_queries_running"],
    ...["prometheus_queries_total", "prometheus_cache_size", "prometheus_cache_capacity"],
    ...["hits", "miss", "evictions"].map((what) => `prometheus_cache_${what}_total`),
  ];
  for (const name of names) t.not((await scraper.query(`pint_${name}`)).length, 0, name);
});

testWith("peers")("memory is flat over 500 rounds, while the rules change", async (t) => {
  const rulesAt = (round) => alertOn(`rate(kiln_firings_total[5m]) > no_such_${round}`);
  const flags = ["--interval=1ms", "--prometheus", (await pottery()).origin, "a.yml"];
  const watcher = await startWatcher(t, { "a.yml": rulesAt(0) }, ...flags);
  // The first 100 rounds only warm it up.
  const held = [];
  for (let round = 10; round <= 600; round += 10) {
    await watcher.untilRound(round);
    watcher.replace("a.yml", rulesAt(round));
    if (round % 100 === 0) held.push((await watcher.memory()) / 2 ** 20);
  }
  t.log(`MiB after each 100 rounds: ${held.map((each) => each.toFixed(1)).join(", ")}`);
  t.true(held.at(-1) - held[0] < 1);
  t.regex(await watcher.metrics(), /_duration_seconds_count\{check="promql\/series"\} \d{3}/);
});

testWith("peers")("without paths, it lints the files that the server names", async (t) => {
  const server = await startServer({
    config: { rule_files: ["loaded/*.yml"] },
    files: { "loaded/a.yml": alertOn("no_such > 1"), "other.yml": alertOn("nor_this > 1") },
  });
  t.teardown(server.stop);
  const watcher = await startWatcher(t, {}, FAST, "--prometheus", server.origin);
  const [problem, ...others] = await watcher.problems();
  t.regex(problem, /filename=".*loaded\/a.yml".*no_such/);
  t.deepEqual(others, []);
});

test.serial("a server that does not name its files is a problem", async (t) => {
  const { origin } = await serve(t, () => ({ status: 500 }));
  const watcher = await startWatcher(t, {}, FAST, "--prometheus", origin);
  t.regex((await watcher.problems()).join(), /"rulefmt\/failed".*rule files of .* are not known/);
});

test.serial("files and policy are read afresh, and a broken one does not end it", async (t) => {
  const watcher = await startWatcher(t, { "a.yml": alertOn("up == 0") }, FAST, "a.yml");
  t.deepEqual(await watcher.problems(), []);
  watcher.replace("a.yml", "groups: [");
  t.deepEqual(reportersIn(await watcher.problems()), ["yaml/parse"]);
  watcher.replace("a.yml", alertOn("up == 0"));
  watcher.replace(".pint.hcl", 'rule {\nlabel "team" {\nrequired = true\nseverity = "bug"\n}\n}');
  t.deepEqual(reportersIn(await watcher.problems()), ["rule/label"]);
  watcher.replace(".pint.hcl", "rule {");
  t.deepEqual(reportersIn(await watcher.problems()), ["rule/label", "rulefmt/failed"]);
  watcher.replace(".pint.hcl", "");
  t.deepEqual(await watcher.problems(), []);
  t.is(await (await fetch(`${watcher.origin}/health`)).text(), "OK\n");
  t.is(watcher.log().match(/\[rule\/label\]/g).length, 1, "a round with no news prints nothing");
});

test.serial("a lost server is a problem until it is back", async (t) => {
  let isLost = true;
  const { origin } = await mockPrometheus(t, () => isLost && { status: 500 });
  const flags = [FAST, "--prometheus", `${origin}/?key=sesame`, "a.yml"];
  const watcher = await startWatcher(t, { "a.yml": alertOn("up == 0") }, ...flags);
  t.deepEqual(reportersIn(await watcher.problems()), ["prometheus/unanswered"]);
  const metrics = await watcher.metrics();
  t.regex(metrics, /^pint_prometheus_query_errors_total\{.*reason="api\/server_error"\} [1-9]/m);
  t.notRegex(metrics + watcher.log(), /sesame/);
  isLost = false;
  t.deepEqual(await watcher.problems(), []);
});

for (const [what, name, broken, reporter, path] of [
  ["a typo in the configuration", ".rulefmt.yml", "editon: 2\n", "rulefmt/failed", "rules"],
  [
    "a typo in the configuration of a named file",
    ".rulefmt.yml",
    "editon: 2\n",
    "rulefmt/failed",
    "rules/a.yml",
  ],
  ["a broken configuration in a subfolder", "rules/.rulefmt.yml", "[", "rulefmt/failed", "."],
  [
    "a file that is no UTF-8",
    "rules/a.yml",
    Buffer.from("expr: \xff", "latin1"),
    "rulefmt/failed",
    "rules/a.yml",
  ],
  ["a YAML error", "rules/a.yml", `${alertOn("up ==")}  - [`, "yaml/parse", "rules"],
])
  test.serial(`the problems and the owner stay after ${what}`, async (t) => {
    const files = { "rules/a.yml": `# pint file/owner potters\n${alertOn("up ==")}` };
    const watcher = await startWatcher(t, files, FAST, path);
    const [problem] = await watcher.problems();
    watcher.replace(name, broken);
    const problems = await watcher.problems();
    t.true(problems.includes(problem));
    t.deepEqual(reportersIn(problems), ["promql/syntax", reporter]);
    t.regex(await watcher.metrics(), /^pint_rule_file_owner.*potters/m);
    watcher.replace(name, "");
    watcher.replace("rules/a.yml", alertOn("up == 0"));
    t.deepEqual(await watcher.problems(), []);
  });

test.serial("a deleted file's problems go, and those of a lost folder stay", async (t) => {
  const files = { "one/a.yml": alertOn("up =="), "two/b.yml": alertOn("sum(") };
  const watcher = await startWatcher(t, files, FAST, "one", "two");
  await watcher.untilRound(1);
  renameSync(watcher.folder.path("two"), watcher.folder.path("away"));
  rmSync(watcher.folder.path("one/a.yml"));
  const names = (await watcher.problems()).map((line) => /filename="(.*?)"/.exec(line)[1]);
  t.deepEqual(names.sort(), ["two", "two/b.yml"]);
});

test.serial("a lost server's problems stay, and its headers are in no metric", async (t) => {
  let isLost = false;
  const { origin } = await mockPrometheus(t, ({ endpoint }) => {
    if (isLost) return failure(500, "internal", "no tenant sesame");
    return { query: vector([]), query_range: success({ resultType: "matrix" }) }[endpoint];
  });
  const flags = [FAST, "--prometheus", origin, "--header=X-Scope-OrgID: sesame", "a.yml"];
  const watcher = await startWatcher(t, { "a.yml": alertOn("up == 0") }, ...flags);
  t.deepEqual(reportersIn(await watcher.problems()), ["promql/series"]);
  isLost = true;
  t.deepEqual(reportersIn(await watcher.problems()), ["prometheus/unanswered", "promql/series"]);
  t.notRegex((await watcher.metrics()) + watcher.log(), /sesame/);
});

test.serial("--max-problems limits the series, and not the count", async (t) => {
  const files = { "a.yml": alertOn("up =="), "b.yml": alertOn("sum(") };
  const watcher = await startWatcher(t, files, FAST, "--max-problems=1", ".");
  t.is((await watcher.problems()).length, 1);
  t.regex(await watcher.metrics(), /^pint_problems 2$/m);
});

test.serial("SIGTERM ends it cleanly, also while it waits for a server", async (t) => {
  const { origin, requests } = await serve(t, () => new Promise(() => {}));
  const flags = ["--pidfile=pid", "--prometheus", origin, "a.yml"];
  const watcher = await startWatcher(t, { "a.yml": alertOn("up == 0") }, ...flags);
  await waitFor("a request", () => requests.length > 0);
  t.is(watcher.folder.read("pid"), `${watcher.child.pid}\n`);
  t.notRegex(await watcher.metrics(), /^pint_problems /m, "nothing is known yet");
  t.deepEqual(await watcher.stop(), [0, null]);
  t.false(existsSync(watcher.folder.path("pid")));
  t.regex(watcher.log(), /^.*serving.*\n$/);
});

test.serial("a port in use is an error", async (t) => {
  const { host } = new URL((await serve(t, () => ({}))).origin);
  const { status, stderr } = project().rulefmt("lint", "--watch", "--listen", host, ".");
  t.is(status, 2);
  t.regex(stderr, /cannot listen on .*: the port is in use/);
});

test("by default it serves on loopback, and lints every ten minutes", (t) => {
  const expected = { host: "127.0.0.1", port: 8080, intervalMs: 600_000 };
  t.like(readWatchSettings({ paths: ["rules"] }), expected);
});

for (const [flag, message] of [
  ["--base=main", /--base needs --changed/],
  ["--stdin-filepath=a.yml", /--stdin-filepath names standard input/],
]) {
  test.serial(`${flag} is refused also when the server names the files`, async (t) => {
    const { origin, requests } = await serve(t, () => ({}));
    const flags = ["--listen=127.0.0.1:0", "--prometheus", origin, flag];
    const { status, stderr } = project().rulefmt("lint", "--watch", ...flags);
    t.is(status, 2);
    t.regex(stderr, message);
    t.is(requests.length, 0);
  });
}
