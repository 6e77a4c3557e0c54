// Runs a file of Prometheus's engine tests through the evaluator.
import { withoutEmptyBuckets } from "../../dist/src/evaluate/histogram/histogram.js";
import { Labels } from "../../dist/src/evaluate/labels.js";
import { evaluateQuery, prepareQuery } from "../../dist/src/evaluate/query.js";
import { Storage } from "../../dist/src/evaluate/storage.js";
import { formatValue, QueryError } from "../../dist/src/evaluate/values.js";
import { FEATURES } from "../../dist/src/evaluate/versions.js";
import { valuesOf } from "../../dist/src/evaluate/series-notation.js";
import { parseDuration } from "../../dist/src/languages/promql/literals.js";
import { parseSeriesLine } from "../../dist/src/languages/series/parse.js";

/** The runner of these files turns every feature on, and allows this relative error. */
const SETTINGS = {
  prometheus2Behaviour: new Set(),
  features: new Set(FEATURES),
  defaultStep: 60_000,
};
const TOLERANCE = 1e-6;

const EVAL =
  /^eval(?<fails>_fail)? +(?:instant(?: +at +(?<at>\S+))?|range +from +(?<from>\S+) +to +(?<to>\S+) +step +(?<step>\S+)) +(?<query>.+)/;

const milliseconds = (text = "0") => Math.round(parseDuration(text) * 1000);

/** Each command with the lines that follow it, up to a blank line or a comment. */
function commandsIn(text) {
  const commands = [];
  let body;
  for (const [index, written] of text.split("\n").entries()) {
    const line = written.trim();
    if (line === "" || line.startsWith("#")) body = undefined;
    else if (body) body.push(line);
    else if (line === "clear") commands.push({ head: line });
    else commands.push({ head: line, line: index + 1, body: (body = []) });
  }
  return commands;
}

function readSeries(line) {
  // A scalar is written without labels.
  const { labels, terms } = parseSeriesLine(
    /^(?:[-+.\d]|(?:inf|nan)$)/i.test(line) ? `{} ${line}` : line,
  );
  return { labels: Labels.of(labels), values: [...valuesOf(terms)], line };
}

/** `load_with_nhcb` also stores each classic histogram as a native one with custom bounds. */
function nativeTwins(allSeries) {
  const twins = new Map();
  for (const { labels, values } of allSeries) {
    const [, name, part] = /(.*)_(bucket|sum|count)$/.exec(labels.get("__name__")) ?? [];
    const bound = Number(labels.get("le").replace(/inf$/i, "Infinity") || NaN);
    if (!name || (part === "bucket" && Number.isNaN(bound))) continue;
    const twin = labels.without(["le"]).with([["__name__", name]]);
    if (!twins.has(twin.key)) twins.set(twin.key, { labels: twin, byIndex: new Map() });
    const { byIndex } = twins.get(twin.key);
    for (const [index, value] of values.filter(([, each]) => typeof each === "number")) {
      if (!byIndex.has(index)) byIndex.set(index, { buckets: new Map() });
      if (part === "bucket") byIndex.get(index).buckets.set(bound, value);
      else byIndex.get(index)[part] = value;
    }
  }
  return [...twins.values()].map(({ labels, byIndex }) => ({
    labels,
    values: [...byIndex]
      .map(([index, parts]) => [index, toNative(parts)])
      .sort(([a], [b]) => a - b),
  }));
}

function toNative({ buckets, sum = 0, count = Math.max(...buckets.values()) }) {
  const customBounds = [...buckets.keys()]
    .filter((bound) => bound < Infinity)
    .sort((a, b) => a - b);
  const totals = [...customBounds.map((bound) => buckets.get(bound)), count];
  const positive = new Map(totals.map((total, index) => [index, total - (totals[index - 1] ?? 0)]));
  const layout = { schema: -53, zeroThreshold: 0, customBounds, hint: "unknown" };
  return withoutEmptyBuckets({
    ...layout,
    count,
    sum,
    zeroCount: 0,
    positive,
    negative: new Map(),
  });
}

function load({ head, body }, storage) {
  const [command, interval] = head.split(/\s+/);
  const written = new Map(body.map(readSeries).map((series) => [series.labels.key, series]));
  const twins = command === "load_with_nhcb" ? nativeTwins(written.values()) : [];
  for (const { labels, values } of [...written.values(), ...twins])
    for (const [index, value] of values)
      storage.append(labels, index * milliseconds(interval), value);
}

function isClose(a, b) {
  if (Object.is(a, b) || a === b) return true;
  const size = Math.min(Math.abs(a) + Math.abs(b), Number.MAX_VALUE);
  return Math.abs(a - b) / size < TOLERANCE;
}

function agrees(actual, expected, checksHint) {
  if (typeof actual !== "object" || typeof expected !== "object") return isClose(actual, expected);
  const [own, other] = [actual, expected].map(withoutEmptyBuckets).map((histogram) => {
    const { schema, count, sum, zeroCount, zeroThreshold, customBounds, positive, negative } =
      histogram;
    const sizes = [customBounds.length, positive.size];
    return [
      schema,
      count,
      sum,
      zeroCount,
      zeroThreshold,
      sizes,
      customBounds,
      ...positive,
      ...negative,
    ].flat();
  });
  const areClose = own.length === other.length && own.every((each, i) => isClose(each, other[i]));
  return areClose && (!checksHint || actual.hint === expected.hint);
}

/** A range query is an instant query at each of its steps. Returns the series, or an error's text. */
function evaluate({ at, from, to, step, query }, storage) {
  const [start, end] = [from ?? at, to ?? at].map(milliseconds);
  const range = step && { start, end, step: milliseconds(step) };
  const prepared = prepareQuery(query, { ...SETTINGS, range });
  if (!prepared.plan) return prepared.message;
  const results = new Map();
  try {
    for (let index = 0, time = start; time <= end; index++, time += range?.step ?? 1) {
      for (const { labels, value } of evaluateQuery(prepared, storage, time)) {
        if (!results.has(labels.key)) results.set(labels.key, { labels, values: [] });
        results.get(labels.key).values.push([index, value]);
      }
    }
  } catch (error) {
    if (error instanceof QueryError) return error.message;
    throw error;
  }
  return [...results.values()];
}

function whyWrong({ head, body }, storage) {
  const { groups } = EVAL.exec(head);
  const expects = (what) => body.some((line) => line.startsWith(`expect ${what}`));
  const results = evaluate(groups, storage);
  if (groups.fails || expects("fail")) return typeof results === "string" ? undefined : "no error";
  if (typeof results === "string") return results;

  const expected = body.filter((line) => !line.startsWith("expect ")).map(readSeries);
  const isRight = ({ labels, values, line }, position) => {
    const candidates = expects("ordered") ? results.slice(position, position + 1) : results;
    const actual = candidates.find((each) => each.labels.key === labels.key)?.values;
    const checksHint = line.includes("counter_reset_hint");
    const agreesAt = ([index, value], i) =>
      actual[i][0] === index && agrees(actual[i][1], value, checksHint);
    return actual?.length === values.length && values.every(agreesAt);
  };
  if (results.length === expected.length && expected.every(isRight)) return undefined;
  const describe = ({ labels, values }) =>
    `${labels} ${values.map(([, value]) => formatValue(value)).join(" ")}`;
  return `got ${results.map(describe).join("; ")}`;
}

/** The number of `eval` commands, and those whose result is wrong. Warnings are not compared. */
export function runEngineTests(text) {
  let storage = new Storage();
  const outcome = { cases: 0, wrong: [] };
  for (const command of commandsIn(text)) {
    if (command.head === "clear") storage = new Storage();
    else if (command.head.startsWith("load")) load(command, storage);
    else {
      outcome.cases++;
      const why = whyWrong(command, storage);
      if (why) outcome.wrong.push({ line: command.line, command: command.head, why });
    }
  }
  return outcome;
}
