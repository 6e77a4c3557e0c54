// The flag `--header`, and the tenants of a group's `source_tenants`.
import test from "ava";
import { project } from "../support/cli.js";
import { alertOn } from "../support/lint.js";
import { findingsOf, lintFiles, serverBlock } from "../support/live.js";
import { failure, mockPrometheus, success, vector } from "../support/mock-prometheus.js";
import { serve } from "../support/server.js";

const RULES = { "rules/a.yml": alertOn("kiln_celsius > 1") };
const HEADERS = ["--header", "X-Scope-OrgID: zq|potters", "--header", 'X-Key: Token se"sa/me+1'];
const SECRETS = /\bzq\b|potters|se.{1,4}sa.{1,3}me/i;
const NO_HISTORY = success({ resultType: "matrix", result: [] });

test.serial(
  "headers go to the server of --prometheus, and not to a policy's servers or links",
  async (t) => {
    const [own, ofPolicy, linked] = await Promise.all([1, 2, 3].map(() => mockPrometheus(t)));
    const rule = { alert: "Hot", expr: "up == 0", annotations: { runbook: `${linked.origin}/a` } };
    const files = {
      "rules/a.yml": JSON.stringify({ groups: [{ name: "kiln", rules: [rule] }] }),
      ".pint.hcl": `${serverBlock("kiln", ofPolicy.origin)}rule {\nlink ".+" {}\n}\n`,
    };
    const flags = [
      "--online",
      "--prometheus",
      own.origin,
      ...HEADERS,
      "--header=authorization:Own x",
    ];
    await lintFiles(files, flags, { PROMETHEUS_BEARER_TOKEN: "overridden" });
    for (const { headers } of own.requests)
      t.like(headers, {
        "x-scope-orgid": "zq|potters",
        "x-key": 'Token se"sa/me+1',
        authorization: "Own x",
      });
    for (const { requests } of [own, ofPolicy, linked]) t.not(requests.length, 0);
    for (const { headers } of [...ofPolicy.requests, ...linked.requests])
      t.notRegex(JSON.stringify(headers), SECRETS);
  },
);

test.serial("headers follow no redirect to another origin", async (t) => {
  const other = await serve(t, () => ({ status: 404 }));
  const redirect = { status: 307, headers: { location: other.origin } };
  const { origin } = await mockPrometheus(t, ({ query }) => query !== "vector(1)" && redirect);
  const result = await lintFiles(RULES, ["--prometheus", origin, ...HEADERS]);
  t.regex(result.stdout, /it redirects to/);
  t.not(other.requests.length, 0);
  for (const { headers } of other.requests) t.notRegex(JSON.stringify(headers), SECRETS);
});

const ECHO = `no tenant zq, nor POTTERS: ${JSON.stringify('se"sa/me+1')} ${encodeURIComponent('se"sa/me+1')}`;

for (const [where, answer, expected] of [
  ["an error", () => failure(422, "execution", ECHO), /no tenant \[hidden\], nor \[hidden\]/],
  ["a warning", () => vector([], [ECHO]), /no tenant \[hidden\]/],
  [
    "a metric's name",
    ({ endpoint }) =>
      ({ query: vector([]), query_range: NO_HISTORY })[endpoint] ?? success(["kiln_potters"]),
    /has had no metric/,
  ],
  [
    "an external label",
    ({ endpoint }) =>
      endpoint === "status/config" &&
      success({ yaml: "global: {external_labels: {site: potters}}" }),
    /with the value .{1,2}\[hidden\]/,
  ],
])
  test.serial(`a header's value that the server echoes in ${where} is hidden`, async (t) => {
    const { origin } = await mockPrometheus(
      t,
      (request) => request.query !== "vector(1)" && answer(request),
    );
    const rule = { alert: "Hot", expr: "kiln_celsius > 1", labels: { site: "north" } };
    const files = { "rules/a.yml": JSON.stringify({ groups: [{ name: "kiln", rules: [rule] }] }) };
    const { stdout, stderr } = await lintFiles(files, ["--prometheus", origin, ...HEADERS]);
    t.regex(stdout, expected);
    t.notRegex(stdout + stderr, SECRETS);
  });

for (const words of [
  ["sesame"],
  ["X Key: sesame"],
  [": sesame"],
  ["X-Key:", "sesame"],
  ["X-Key: sesame\nA: b"],
  ["X-Key: sesame€"],
])
  test.serial(
    `the malformed header ${JSON.stringify(words)} is refused without being shown`,
    async (t) => {
      const { origin, requests } = await mockPrometheus(t);
      const { status, stdout, stderr } = await lintFiles(RULES, [
        "--prometheus",
        origin,
        "--header",
        ...words,
      ]);
      t.is(status, 2);
      t.regex(stderr, /--header (?:must have the form|has a line break)/);
      t.notRegex(stdout + stderr, /sesame/);
      t.deepEqual(requests, []);
    },
  );

test("--header needs --prometheus", (t) => {
  const { status, stderr } = project(RULES).rulefmt("lint", ...HEADERS, "rules");
  t.is(status, 2);
  t.regex(stderr, /--header needs --prometheus/);
});

/** This server has `kiln_celsius` only for the tenant "east", and refuses a request with no tenant. */
const mockMimir = (t) =>
  serve(t, ({ url, headers, body }) => {
    const tenants = headers["x-scope-orgid"]?.split("|");
    if (!tenants) return { status: 401, body: "no org id" };
    if (url.pathname.endsWith("/query_range")) return NO_HISTORY;
    if (!url.pathname.endsWith("/query")) return { status: 404 };
    return vector(tenants.includes("east") || body.includes("vector") ? [{}] : []);
  });

const groupOf = (tenants) =>
  `groups:\n  - name: kiln\n    source_tenants: ${tenants}\n    rules:\n      - alert: Hot\n        expr: rate(kiln_celsius[5m]) > 1\n`;

test.serial(
  "a group is checked against its source_tenants, and any other against the header's",
  async (t) => {
    const { origin } = await mockMimir(t);
    const files = {
      "rules/both.yml": groupOf("[west, east]"),
      "rules/none.yml": groupOf("[]"),
      "rules/west.yml": groupOf("[west]"),
    };
    const missingFor = async (tenant) => {
      const result = await lintFiles(files, [
        "--prometheus",
        origin,
        `--header=X-Scope-OrgID: ${tenant}`,
      ]);
      return findingsOf("promql/series", result).map(({ path }) => path);
    };
    t.deepEqual(await missingFor("east"), ["rules/west.yml"]);
    t.deepEqual(await missingFor("north"), ["rules/none.yml", "rules/west.yml"]);
  },
);

test.serial("source_tenants need no --header", async (t) => {
  const { origin } = await mockMimir(t);
  const result = await lintFiles({ "rules/a.yml": groupOf("[east]") }, ["--prometheus", origin]);
  t.deepEqual(findingsOf("prometheus/unanswered", result), []);
  t.is(result.status, 0);
});

for (const tenants of [
  '["{{ .Values.tenant }}"]',
  '["${TENANT}"]',
  "\n      - {{ .Values.tenant }}",
])
  test.serial(
    `source_tenants of ${JSON.stringify(tenants)} are not sent, and the checks are listed as not run`,
    async (t) => {
      const { origin, requests } = await mockMimir(t);
      const result = await lintFiles({ "rules/a.yml": groupOf(tenants) }, ["--prometheus", origin]);
      t.regex(result.stderr, /source_tenants that are no plain IDs.*promql\/series/);
      t.deepEqual(
        requests.map(({ headers }) => headers["x-scope-orgid"]),
        [],
      );
    },
  );
