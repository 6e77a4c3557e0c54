import test from "ava";
import {
  featuresIn,
  flagNeededIn,
  isMissingFrom,
} from "../../dist/src/languages/promql/features.js";
import { parse } from "../../dist/src/languages/promql/parse.js";

const usesIn = (source) => featuresIn(parse(source).expr);

test("syntax that Prometheus 2.42 has is no feature", (t) => {
  t.deepEqual(usesIn('sum by (a) (rate(b:c{d="e"}[5m] offset -1h @ start())) atan2 info'), []);
});

test("each use of a newer feature is found, with its spelling and its first version", (t) => {
  const uses = usesIn('LIMITK(1_0, a.b{"c"="d"}) BitAnd fill (0) rate(e[5m * 2] smoothed)');
  t.deepEqual(Object.fromEntries(uses.map(({ text, feature }) => [text, feature.since])), {
    LIMITK: "2.54",
    "1_0": "2.54",
    "a.b": "3.16",
    '"c"': "3.0",
    BitAnd: "3.17",
    fill: "3.10",
    "5m * 2": "3.4",
    smoothed: "3.7",
  });
});

test("a feature is missing at first, then needs its flag, and then is stable", (t) => {
  const [{ feature }] = usesIn("first_over_time(a[5m])");
  t.true(isMissingFrom(feature, "3.6.9"));
  t.false(isMissingFrom(feature, "3.10.0"));
  t.is(flagNeededIn(feature, "3.13.1"), "promql-experimental-functions");
  t.is(flagNeededIn(feature, "3.14.0-rc.0"), undefined);
});

test("a function in a duration has a later version than arithmetic alone", (t) => {
  const uses = usesIn("a[5m * 2] + a[step() * 2] + a[max_of(step(), 5m)]");
  t.deepEqual(
    uses.map(({ feature }) => feature.since),
    ["3.4", "3.6", "3.13"],
  );
});

test("a colon needs Prometheus 3 in a list of labels, and not in a metric's name", (t) => {
  t.deepEqual(
    usesIn("sum by (a:b) (c:d)").map(({ text, feature }) => [text, feature.since]),
    [["a:b", "3.0"]],
  );
});
