// The checks against Debian's real VictoriaMetrics.
import { alertOn } from "../support/lint.js";
import { findingsOf, lintFiles, promruvalPolicy } from "../support/live.js";
import { testWith } from "../support/outside.js";
import { startVictoriaMetrics } from "../support/victoria-metrics.js";

const test = testWith("victoriaMetrics");

/** Lists one sample a minute, from two days ago until `hoursAgo`. */
function samplesOf(series, hoursAgo = 0) {
  const lines = [];
  for (let minutes = 48 * 60; minutes >= hoursAgo * 60; minutes--)
    lines.push(`${series} 1 ${Date.now() - minutes * 60_000}`);
  return lines;
}

const start = (t, ...flags) =>
  startVictoriaMetrics(
    t,
    ["up", 'kiln_celsius{hall="east"}', 'kiln_firings_total{hall="east"}']
      .flatMap((series) => samplesOf(series))
      .concat(samplesOf("wheel_rpm", 6)),
    ...flags,
  );

const filesOf = (...queries) =>
  Object.fromEntries(queries.map((query, index) => [`rules/${index}.yml`, alertOn(query)]));
const messagesOf = (check, result) => findingsOf(check, result).map(({ message }) => message);

test("a healthy server passes, and what it does not tell is listed as not run", async (t) => {
  const files = filesOf(
    'kiln_celsius{hall="east"} offset 1h > 1',
    "rate(kiln_firings_total[5m]) / on (hall) kiln_celsius > 1",
    "absent(up)",
    'sort_by_label(up, "job") == 0',
  );
  const result = await lintFiles(files, ["--prometheus", await start(t)]);
  t.deepEqual(
    result.diagnostics.filter(({ severity }) => severity !== "info").map(({ message }) => message),
    [],
  );
  t.regex(result.stderr, /does not tell its retention.*promql\/offset/);
  t.regex(result.stderr, /does not tell the types of its metrics.*promql\/counter/);
  t.is(result.status, 0);
});

test("rules in MetricsQL pass", async (t) => {
  const files = filesOf(
    "rate(kiln_firings_total) keep_metric_names > 1",
    "WITH (hot = kiln_celsius > 1) hot default 0",
    'kiln_celsius{hall="east" or hall="west"} > 1',
  );
  const result = await lintFiles(files, ["--dialect=metricsql", "--prometheus", await start(t)]);
  t.deepEqual(messagesOf("promql/series", result), []);
  t.deepEqual(messagesOf("prometheus/unanswered", result), []);
  t.is(result.status, 0);
});

test("wrong rules get the findings that they get on Prometheus", async (t) => {
  const files = filesOf(
    "kiln_celcius > 1",
    'kiln_celsius{hall="eest"} > 1',
    'kiln_celsius{hal="east"} > 1',
    "wheel_rpm > 1",
    "kiln_celsius / up > 1",
    "limit_ratio(0.5, up) > 1",
  );
  const result = await lintFiles(files, ["--prometheus", await start(t)]);
  const [name, value, label, gone] = messagesOf("promql/series", result);
  t.regex(name, /did you mean "kiln_celsius"/);
  t.regex(value, /did you mean "east"/);
  t.regex(label, /did you mean "hall"/);
  t.regex(gone, /"wheel_rpm" is gone .* last seen (?:5h5\dm|6h)/);
  t.is(findingsOf("promql/vector_matching", result).length, 1);
  t.regex(messagesOf("promql/features", result).join(), /refuses this: .*limit_ratio/);
  t.deepEqual(messagesOf("prometheus/unanswered", result), []);
});

test("the checks of pint's and promruval's policies get their answers", async (t) => {
  const origin = await start(t);
  const files = filesOf("kiln_celsius > 0", 'kiln_celsius{hal="east"} > 0');
  const lintWith = (name, policy) =>
    lintFiles({ ...files, [name]: policy }, ["--prometheus", origin, "--policy", name]);
  const pint = await lintWith("a.hcl", "rule {\nalerts {}\ncost {}\n}\n");
  t.regex(messagesOf("alerts/count", pint)[0], /\b1 |once/);
  t.deepEqual(messagesOf("prometheus/unanswered", pint), []);
  for (const [type, findings] of [
    ["expressionCanBeEvaluated", 0],
    ["expressionUsesExistingLabels", 1],
    ["expressionSelectorsMatchesAnything", 1],
  ]) {
    const result = await lintWith("a.yml", promruvalPolicy({ url: origin }, type));
    t.is(findingsOf(`promruval/${type}`, result).length, findings, type);
    t.deepEqual(messagesOf("prometheus/unanswered", result), []);
  }
});

for (const limit of ["maxPointsPerTimeseries=500", "maxSamplesPerSeries=1000"])
  test(`a range beyond -search.${limit} is asked for in parts`, async (t) => {
    // The long name makes the server's message so long that its cause is far from the start.
    const files = filesOf("wheel_rpm > 1", `${"kiln_".repeat(80)}celsius > 1`);
    const result = await lintFiles(files, ["--prometheus", await start(t, `-search.${limit}`)]);
    t.deepEqual(messagesOf("prometheus/unanswered", result), []);
    t.regex(messagesOf("promql/series", result).join(), /"wheel_rpm" is gone.*has had no metric/);
  });

test("a wrong path prefix is a bug", async (t) => {
  const result = await lintFiles(filesOf("up == 0"), ["--prometheus", `${await start(t)}/wrong`]);
  t.regex(messagesOf("prometheus/unanswered", result)[0], /status 400; the address is not/);
  t.is(result.status, 1);
});
