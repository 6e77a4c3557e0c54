// Prometheus's own parser judges real queries, generated ones, and seeded mutants of both.
import fc from "fast-check";
import { formatPromQL } from "rulefmt";
import { parseRemembered } from "../../dist/src/languages/promql/parse.js";
import { isSafeInPromtoolStyle } from "../../dist/src/languages/promql/print/promtool.js";
import { validate } from "../../dist/src/languages/promql/types/validate.js";
import { queries } from "../support/generate.js";
import { corpusQueries, mutantsOf, numRuns, seed, shortest } from "../support/mutants.js";
import { askOracle } from "../support/oracle.js";
import { engineQueries, testWith } from "../support/outside.js";

const WORDS = `( ) [ ] { } , : @ + - * / % ^ == > </ = =~ " # . _ é e 0 1 0x 1.5 5m 1s1h Inf a a:b a.b
  and or unless atan2 bool by without on ignoring group_left offset anchored smoothed sum topk
  integral info fill(0) start() step() range() min_of(1,2) (5m) [5m] [5m:] (a) (a:b) "a" ""`;
const PHRASES = [
  " offset 1m",
  " offset (1m)",
  " offset -(0)",
  " offset step()",
  " @ 1",
  " @ end()",
];
const INSERTIONS = { words: WORDS, phrases: PHRASES };

function ourError(source) {
  const query = parseRemembered(source);
  return query instanceof Error ? query.message : validate(query).errors[0]?.message;
}

/** An error takes the place of the result, so that a failed test shows its query. */
function resultOf(query, style) {
  try {
    return formatPromQL(query, { style });
  } catch (error) {
    return error.message;
  }
}

/** Beside a scalar this means nothing. Prometheus drops it there, and we keep it. */
const countEmptyMatching = (text) => text.match(/ (?:on|ignoring) \(\)/g)?.length;

/** Prometheus moves `anchored` behind a range and drops a second one. We leave them. */
const STRAY_EXTENSION = /(anchored|smoothed)(?:\[| \1)/;

/** The oracle has the flag for unquoted names on, under which Prometheus 3.16 refuses `by (a:b)`. */
const REFUSES_COLON = /invalid label name for grouping: "[^"]*:/;

function agreesWithOracle(t, all) {
  const verdicts = askOracle(all).map((verdict, i) => ({ ...verdict, query: all[i] }));
  const valid = verdicts.filter((verdict) => verdict.valid);
  t.log(`${valid.length} of ${all.length} are valid`);
  t.true(valid.length > all.length / 20 && valid.length < all.length);

  const disputed = verdicts
    .map(({ query, error }) => ({ query, theirs: error, ours: ourError(query) }))
    .filter(({ theirs, ours }) => !theirs !== !ours && !REFUSES_COLON.test(theirs));
  t.deepEqual(shortest(disputed), [], "we refuse what Prometheus refuses, and accept the rest");

  for (const style of ["standard", "promtool"]) {
    const results = valid.map(({ query }) => resultOf(query, style));
    const changed = askOracle(results)
      .map(({ meaning }, i) => ({
        query: valid[i].query,
        result: results[i],
        before: valid[i].meaning,
        after: meaning,
      }))
      .filter(({ before, after }) => before !== after);
    t.deepEqual(shortest(changed), [], `the ${style} style keeps the meaning`);
  }

  // Prometheus's printer sometimes changes the meaning, and then we do not follow it.
  const reread = askOracle(valid.map(({ pretty }) => pretty));
  const misprinted = valid
    .filter(({ meaning }, i) => reread[i].meaning === meaning)
    .filter(({ query }) => isSafeInPromtoolStyle(parseRemembered(query)))
    .map(({ query, pretty }) => ({ query, pretty, ours: resultOf(query, "promtool") }))
    .filter(({ pretty, ours }) => pretty !== ours && !STRAY_EXTENSION.test(ours))
    .filter(({ pretty, ours }) => countEmptyMatching(pretty) === countEmptyMatching(ours));
  t.deepEqual(shortest(misprinted), [], "the promtool style is Prometheus's own");
}

testWith("peers", "corpus")("Prometheus agrees on real queries and their mutants", (t) => {
  const real = [...engineQueries().map(({ query }) => query), ...corpusQueries("rules")];
  agreesWithOracle(t, [...real, ...mutantsOf(real, INSERTIONS)]);
});

testWith("peers")("Prometheus agrees on durations, modifiers and their mutants", (t) => {
  const originals = [
    "a offset (5m * 2) > b",
    "a offset -(1) ^ 2",
    "a offset - -step() @ 1 + 1",
    "a[(1m + 2) / -(3):+(range())] offset +max_of(1, (2m))",
    "rate(a[5m] anchored @ start() offset 0)",
    "max_of(1, step()) * -min_of(range(), 2)",
    "sum by (a.b, é) (c.d{e.f='g'}) / on (h) group_left (i) fill(1) j",
  ];
  agreesWithOracle(t, [...originals, ...mutantsOf(originals, INSERTIONS)]);
});

testWith("peers")("Prometheus agrees on generated queries and their mutants", (t) => {
  const generated = fc.sample(queries({ comments: false }), { seed, numRuns });
  const short = generated.map(({ source }) => source).filter(({ length }) => length < 60);
  agreesWithOracle(t, [...short, ...mutantsOf(short, INSERTIONS)]);
});
