// What a real server will not show on demand.
import { once } from "node:events";
import { connect } from "node:net";
import { setTimeout } from "node:timers/promises";
import test from "ava";
import { project } from "../support/cli.js";
import { alertOn, recordOf } from "../support/lint.js";
import { findingsOf, lintFiles, lintIn, promruvalPolicy, serverBlock } from "../support/live.js";
import { allFound, failure, mockPrometheus, success, vector } from "../support/mock-prometheus.js";
import { serve } from "../support/server.js";

const RULES = {
  "rules/a.yml": alertOn("kiln_celsius > 1"),
  "rules/b.yml": alertOn('wheel_rpm{hall=~"east"} > 1'),
};

const lintOn = (origin, ...settings) =>
  lintFiles({ ...RULES, ".pint.hcl": serverBlock("kiln", origin, ...settings) }, ["--online"]);

function assertOneFinding(t, result, severity, message) {
  const found = findingsOf("prometheus/unanswered", result);
  t.deepEqual(
    found.map((each) => each.severity),
    [severity],
  );
  t.regex(found[0].message, message);
  t.deepEqual(findingsOf("promql/series", result), []);
  t.is(findingsOf("promql/regexp", result).length, 1, "the offline finding stays");
  t.is(result.status, severity === "bug" ? 1 : 0);
}

/** A port that this test holds, and on which nothing listens. */
async function closedPort(t) {
  const { origin } = await serve(t, () => ({}));
  const socket = connect({ host: "127.0.0.1", port: new URL(origin).port }).on("error", () => {});
  await once(socket, "connect");
  t.teardown(() => socket.destroy());
  return `http://127.0.0.1:${socket.localPort}`;
}

test.serial("a server that is down is a bug, or a warning if it is not required", async (t) => {
  const origin = await closedPort(t);
  const flags = ["--prometheus", origin, "--disable=prometheus/unanswered"];
  const message = /cannot be queried: the connection was refused; 2 rules not fully checked/;
  assertOneFinding(t, await lintFiles(RULES, flags), "bug", message);
  assertOneFinding(t, await lintOn(origin), "warning", message);
});

const busy = (status) => ({ status, headers: { "retry-after": "0" } });

for (const [what, answer, message, requests] of [
  ["serves a web page", () => ({ body: "<html>" }), /not that of Prometheus's API/, 1],
  ["serves other JSON", () => success([1]), /not that of Prometheus's API/, 1],
  ["has no such path", () => ({ status: 404 }), /status 404; the address is not/, 1],
  ["wants a password", () => ({ status: 401 }), /it wants credentials/, 1],
  ["answers at great length", () => ({ body: " ".repeat(2 ** 25 + 1) }), /is over 32 MiB/, 1],
  ["stays busy", () => busy(503), /status 503/, 4],
])
  test.serial(`a server that ${what} gives one finding`, async (t) => {
    const server = await serve(t, answer);
    assertOneFinding(t, await lintOn(server.origin, "required = true"), "bug", message);
    t.is(server.requests.length, requests);
  });

test.serial("a server that never answers gives one finding", async (t) => {
  const { origin } = await serve(t, () => new Promise(() => {}));
  assertOneFinding(t, await lintOn(origin, 'timeout = "200ms"'), "warning", /no reply within 0.2s/);
});

test.serial("429 and 503 are tried again", async (t) => {
  const replies = [busy(429), failure(503, "unavailable", "starting")];
  const { origin } = await mockPrometheus(t, () => replies.pop());
  t.deepEqual(findingsOf("prometheus/unanswered", await lintOn(origin)), []);
  t.deepEqual(replies, []);
});

const counting = (reply) => (asked) => (asked.query?.includes("count(") ? reply : undefined);

for (const [what, reply, message] of [
  ["422", failure(422, "execution", "out of clay"), /a query fails on .*: out of clay; 2 rules/],
  ["400", failure(400, "bad_data", "parse error"), /a query fails on .*: parse error/],
  ["a timeout", failure(503, "timeout", "query timed out"), /status 503: query timed out/],
  ["nothing, with a warning", vector([], ["store 2 is down"]), /may lack data: store 2 is down/],
  ["data, with a warning", vector([{}], ["store 2 is down"]), /may lack data: store 2 is down/],
])
  test.serial(`a query that gets ${what} is not taken for a missing metric`, async (t) => {
    const { origin } = await mockPrometheus(t, counting(reply));
    assertOneFinding(t, await lintOn(origin), "warning", message);
  });

test.serial("a warning on the query itself is no fault", async (t) => {
  const warnings = ["PromQL warning: mixed"];
  const { origin } = await mockPrometheus(t, ({ query }) => query && allFound(query, warnings));
  t.deepEqual(findingsOf("prometheus/unanswered", await lintOn(origin)), []);
});

test.serial("a selector that is refused does not keep the others from an answer", async (t) => {
  const refusal = failure(422, "execution", "too many series");
  const { origin } = await mockPrometheus(t, ({ query }) => query?.includes("wheel") && refusal);
  assertOneFinding(t, await lintOn(origin), "warning", /too many series; 1 rule not/);
});

test.serial("a range with too many samples is asked for in parts", async (t) => {
  const { origin } = await mockPrometheus(t, ({ endpoint, query, start, end }) => {
    if (endpoint === "query" && query.includes("count(")) return vector([]);
    if (endpoint !== "query_range") return undefined;
    return end - start > 2 * 86_400
      ? failure(422, "execution", "query processing would load too many samples into memory")
      : success({ resultType: "matrix", result: [] });
  });
  const result = await lintOn(origin);
  t.is(findingsOf("promql/series", result).length, 2);
  t.deepEqual(findingsOf("prometheus/unanswered", result), []);
});

test.serial("a server's version and flags say which syntax it takes", async (t) => {
  const flags = {
    "storage.tsdb.retention.time": "15d",
    "enable-feature": "promql-experimental-functions",
  };
  const replies = { "status/flags": flags, "status/buildinfo": { version: "3.4.1" } };
  const { origin } = await mockPrometheus(t, ({ endpoint }) => {
    return endpoint in replies && success(replies[endpoint]);
  });
  const query = "mad_over_time(up[5m]) > first_over_time(up[5m * 2])";
  const result = await lintFiles({ "rules/a.yml": alertOn(query) }, ["--prometheus", origin]);
  t.deepEqual(
    findingsOf("promql/features", result).map(({ message }) => message.replace(origin, "URL")),
    [
      "first_over_time needs Prometheus 3.7, and Prometheus at URL runs 3.4.1",
      "Prometheus at URL refuses arithmetic in a duration; start it with --enable-feature=promql-duration-expr",
    ],
  );
});

test.serial("a server's version says whether it takes a rule's metadata", async (t) => {
  const rules = recordOf("sum(up)", "metadata: { unit: targets }");
  const severities = { "3.16.0": ["bug"], "3.17.0": [], "": ["info"] };
  for (const [version, expected] of Object.entries(severities)) {
    const flags = { "storage.tsdb.retention.time": "15d" };
    const replies = { "status/flags": flags, "status/buildinfo": { version } };
    const { origin } = await mockPrometheus(t, ({ endpoint }) => {
      return endpoint in replies && success(replies[endpoint]);
    });
    const result = await lintFiles({ "rules/a.yml": rules }, ["--prometheus", origin]);
    t.deepEqual(
      findingsOf("promql/features", result).map(({ severity }) => severity),
      expected,
    );
  }
});

test.serial("a failover takes over, with the headers and its own path", async (t) => {
  const spare = await mockPrometheus(t);
  const settings = [`failover = ["${spare.origin}/prom/"]`, 'headers = { "X-Hall" = "east" }'];
  const result = await lintOn(await closedPort(t), ...settings);
  t.deepEqual(findingsOf("prometheus/unanswered", result), []);
  t.true(spare.requests.length > 2);
  for (const { url, headers } of spare.requests) {
    t.regex(url.pathname, /^\/prom\/api\/v1\//);
    t.is(headers["x-hall"], "east");
  }
});

test.serial("each question is asked once, within the limits", async (t) => {
  let [open, mostOpen] = [0, 0];
  const server = await mockPrometheus(t, async () => {
    mostOpen = Math.max(mostOpen, ++open);
    await setTimeout(20);
    open--;
  });
  const rules = Array.from({ length: 100 }, (_, index) => [
    `rules/${index}.yml`,
    alertOn(`kiln_${index % 50} > ${index}`),
  ]);
  const policy = serverBlock("kiln", server.origin, "concurrency = 2", "rateLimit = 3");
  const start = Date.now();
  await lintFiles({ ...Object.fromEntries(rules), ".pint.hcl": policy }, ["--online"]);
  const questions = server.requests.map(({ url, body }) => url.href + body);
  t.deepEqual(questions, [...new Set(questions)]);
  t.is(questions.join().match(/kiln_/g).length, 50);
  t.is(questions.length, 7, "the first query, the metadata, and five for ten selectors each");
  t.true(mostOpen <= 2);
  t.true(Date.now() - start >= 2000, "seven requests at three a second");
});

test.serial("the rate limit holds after a pause between requests", async (t) => {
  let pauseEnd;
  const server = await mockPrometheus(t, async () => {
    if (pauseEnd) return;
    // The next requests then start late in the first second.
    await setTimeout(700);
    pauseEnd = Date.now();
  });
  const rules = Array.from({ length: 60 }, (_, i) => [`rules/${i}.yml`, alertOn(`kiln_${i} > 1`)]);
  const policy = serverBlock("kiln", server.origin, "rateLimit = 3");
  await lintFiles({ ...Object.fromEntries(rules), ".pint.hcl": policy }, ["--online"]);
  t.is(server.requests.length, 8);
  t.true(Date.now() - pauseEnd >= 2000, "seven requests at three a second");
});

test.serial("a credential that the server quotes is hidden", async (t) => {
  const { origin, requests } = await serve(t, ({ headers, url }) =>
    failure(403, "internal", `refused ${headers.authorization} at ${url.search}`),
  );
  const address = `${origin.replace("//", "//potter:hunter2@")}/?key=sesame`;
  const policy = serverBlock("kiln", origin, 'headers = { Authorization = "Bearer ${ENV_KEY}" }');
  const results = [
    await lintFiles(RULES, ["--prometheus", address]),
    await lintFiles(RULES, ["--prometheus", origin], { PROMETHEUS_BEARER_TOKEN: "sesame" }),
    await lintFiles({ ...RULES, ".pint.hcl": policy }, ["--online"], { KEY: "sesame" }),
  ];
  t.deepEqual(
    requests.map(({ headers }) => headers.authorization),
    [`Basic ${btoa("potter:hunter2")}`, "Bearer sesame", "Bearer sesame"],
  );
  for (const { stdout, stderr } of results) {
    t.regex(stdout, /refused .*\[hidden\]/);
    t.notRegex(stdout + stderr, new RegExp(`hunter2|sesame|${btoa("potter:hunter2")}`));
  }
});

test.serial("no credential follows a redirect to another server", async (t) => {
  const other = await mockPrometheus(t);
  const redirect = { status: 307, headers: { location: `${other.origin}/api/v1/metadata` } };
  const { origin } = await mockPrometheus(t, ({ query }) => query !== "vector(1)" && redirect);
  const result = await lintOn(origin, 'headers = { "X-Key" = "sesame" }');
  assertOneFinding(t, result, "warning", /it redirects to http:\/\/127.0.0.1:\d+; use that/);
  t.deepEqual(
    other.requests.map(({ method, headers }) => [method, headers["x-key"]]),
    [["GET", undefined]],
  );
});

test.serial("promruval's cache saves the next run's requests, and holds no token", async (t) => {
  const { origin: url, requests } = await mockPrometheus(t);
  const prometheus = { url, bearerTokenFile: "token", httpHeaders: { "X-Hall": "east" } };
  const policy = promruvalPolicy(prometheus, "expressionCanBeEvaluated", {});
  const folder = project({ ...RULES, token: "sesame\n", "policy.yml": policy });
  const lint = () => lintIn(folder, ["--online", "--policy=policy.yml", "rules"]);
  const first = await lint();
  t.like(requests.splice(0).at(-1).headers, { authorization: "Bearer sesame", "x-hall": "east" });
  t.deepEqual(await lint(), first);
  t.deepEqual(requests, []);
  t.notRegex(folder.read(".promruval_cache.json"), /sesame/);
});

test("the search on other servers ends after fallbackTimeout", async (t) => {
  const empty = await mockPrometheus(t, ({ endpoint }) =>
    endpoint === "query_range"
      ? success({ resultType: "matrix", result: [] })
      : endpoint === "query" && vector([]),
  );
  const silent = await serve(t, () => new Promise(() => {}));
  const policy =
    serverBlock("empty", empty.origin) +
    serverBlock("silent", silent.origin, 'include = ["other/.*"]') +
    'check "promql/series" { fallbackTimeout = "100ms" }';
  const files = { "rules/a.yml": alertOn("kiln_celsius > 1"), ".pint.hcl": policy };
  const [found] = findingsOf("promql/series", await lintFiles(files, ["--online"]));
  t.regex(found.message, /has had no metric "kiln_celsius"/);
  t.is(silent.requests.length, 1);
});
