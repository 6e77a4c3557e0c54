// Replies that are partial, that refuse a query for its size, or that are huge themselves.
import { existsSync } from "node:fs";
import test from "ava";
import { project } from "../support/cli.js";
import { alertOn } from "../support/lint.js";
import { findingsOf, lintFiles, lintIn, promruvalPolicy } from "../support/live.js";
import { failure, mockPrometheus, success, vector } from "../support/mock-prometheus.js";

const RULES = { "rules/a.yml": alertOn("kiln_celsius > 1") };
const matrix = (result, warnings) => success({ resultType: "matrix", result }, warnings);
const partial = ({ body }) => ({ body: { ...body, isPartial: true } });
const unanswered = (result) => findingsOf("prometheus/unanswered", result);

/** Lints against a server on which the metric has no data now, and which answers the rest as told. */
async function lintWith(t, answers, files = RULES) {
  const { origin } = await mockPrometheus(t, (request) => {
    if (request.query === "vector(1)") return undefined;
    const usual = { query: () => vector([]), query_range: () => matrix([]) };
    return { ...usual, ...answers }[request.endpoint]?.(request);
  });
  return lintFiles(files, ["--prometheus", origin], { NODE_OPTIONS: "--max-old-space-size=1024" });
}

for (const [what, answers] of Object.entries({
  "an empty result": { query: () => partial(vector([])) },
  "an empty history": { query_range: () => partial(matrix([])) },
  "a history without its newer part": {
    query_range: ({ start }) => partial(matrix([{ metric: {}, values: [[Number(start), "1"]] }])),
  },
}))
  test.serial(`${what} with isPartial does not make a metric missing`, async (t) => {
    const result = await lintWith(t, answers);
    t.deepEqual(findingsOf("promql/series", result), []);
    t.like(unanswered(result), [{ severity: "warning" }]);
    t.regex(unanswered(result)[0].message, /may lack data: .*isPartial/);
  });

test.serial("a partial answer is not saved in the cache file", async (t) => {
  const { origin } = await mockPrometheus(
    t,
    ({ endpoint }) => endpoint === "series" && partial(success([{}])),
  );
  const policy = promruvalPolicy({ url: origin }, "expressionSelectorsMatchesAnything");
  const folder = project({ ...RULES, "policy.yml": policy });
  const result = await lintIn(folder, ["--online", "--policy=policy.yml", "rules"]);
  t.regex(unanswered(result)[0].message, /isPartial/);
  t.false(existsSync(folder.path(".promruval_cache.json")));
});

const OF_A_STORE = "rpc error: code = ResourceExhausted desc =";
for (const [what, refusal] of Object.entries({
  "Thanos's limit on chunks": failure(
    422,
    "execution",
    `${OF_A_STORE} exceeded chunks limit: limit 9 violated (got 10)`,
  ),
  "Thanos's limit on samples": failure(
    500,
    "internal",
    `${"store ".repeat(99)} failed to send samples: limit 9 violated (got 10)`,
  ),
  "Thanos's limit in a warning": matrix(
    [],
    [`${OF_A_STORE} exceeded bytes limit while fetching chunks`],
  ),
  "a frontend's limit in plain text": {
    status: 400,
    body: "the query time range exceeds the limit",
  },
  "VictoriaMetrics's limit on samples": failure(
    422,
    "422",
    "cannot select more than -search.maxSamplesPerQuery=9 samples",
  ),
  "VictoriaMetrics's limit on series": failure(
    422,
    "422",
    "the number of matching timeseries exceeds 9",
  ),
  "VictoriaMetrics's limit on memory": failure(
    422,
    "422",
    "not enough memory for processing 9 data points",
  ),
}))
  test.serial(`a range beyond ${what} is asked for in parts`, async (t) => {
    const query_range = ({ start, end }) => (end - start > 86_400 ? refusal : matrix([]));
    const result = await lintWith(t, { query_range });
    t.deepEqual(unanswered(result), []);
    t.regex(findingsOf("promql/series", result)[0].message, /has had no metric/);
  });

const withData = (data) => ({ body: `{"status":"success","data":${data}}` });
const listOf = (item, length) => `[${`${item},`.repeat(length - 1)}${item}]`;
const resultOf = (type, items) => withData(`{"resultType":"${type}","result":${items}}`);

for (const [what, items, message] of [
  ["ten million empty objects", () => listOf("{}", 1e7), /limit of 2 million lists and objects/],
  ["ten million empty lists", () => listOf("[]", 1e7), /limit of 2 million lists and objects/],
  ["ten million empty strings", () => listOf('""', 1e7), /limit of 6 million items/],
  ["a million nested lists", () => "[".repeat(1e6) + "]".repeat(1e6), /limit of 100 levels/],
  ["a million empty objects", () => listOf("{}", 1e6), /not that of Prometheus's API/],
  ["a label that is an object", () => '[{"metric":{"a":{"toString":1}}}]', /not that of/],
])
  test.serial(`a reply with ${what} is refused under a heap of 1 GiB`, async (t) => {
    const result = await lintWith(t, { query: () => resultOf("vector", items()) });
    t.regex(unanswered(result)[0].message, message);
    t.is(result.status, 1);
  });

const keysOf = (length, value) =>
  `{${Array.from({ length }, (_, index) => `"${index.toString(36)}_":${value}`).join(",")}}`;

for (const [what, endpoint, reply] of [
  ["900,000 series", "query_range", () => resultOf("matrix", listOf('{"metric":{}}', 9e5))],
  ["1.9 million metric types", "metadata", () => withData(keysOf(19e5, "[]"))],
  ["five million names", "label/__name__/values", () => withData(listOf('"ab"', 5e6))],
  ["five million warnings", "query", () => vector([], Array(5e6).fill("a"))],
  ["a configuration of 30 MB", "status/config", () => success({ yaml: `a: ${listOf("0", 15e6)}` })],
  [
    "a configuration of 15 MB",
    "status/config",
    () => success({ yaml: `a:\t${listOf("0", 75e5)}` }),
  ],
  [
    "the largest configuration",
    "status/config",
    () => success({ yaml: `a:\t${listOf("a: b", 499e3)}` }),
  ],
])
  test.serial(`a reply with ${what} gets a report under a heap of 1 GiB`, async (t) => {
    const files = { "rules/a.yml": alertOn("rate(kiln_firings_total[5m]) > 1") };
    const { status, stderr, diagnostics } = await lintWith(t, { [endpoint]: reply }, files);
    t.true(Array.isArray(diagnostics), stderr);
    t.true(status === 0 || status === 1);
  });
