import test from "ava";
import fc from "fast-check";
import { canPassAll } from "../../dist/src/analysis/values/comparisons.js";
import { COMPARISONS } from "../../dist/src/languages/promql/operations.js";

const NUMBERS = [-Infinity, -2, 0, 0.1, 1, 22, Infinity, NaN];
/** These values lie on every threshold and between every two neighbouring thresholds. */
const CANDIDATES = [...NUMBERS, -3, -1, 0.05, 0.5, 2, 23];

const thresholds = fc.array(
  fc.record({
    operator: fc.constantFrom(...Object.keys(COMPARISONS)),
    value: fc.constantFrom(...NUMBERS),
  }),
  { maxLength: 4 },
);
const passes = (all, candidate) =>
  all.every(({ operator, value }) => COMPARISONS[operator](candidate, value));

test("thresholds can be passed just when some value passes them all", (t) => {
  const agrees = fc.property(thresholds, (all) => {
    const numbers = CANDIDATES.filter((each) => !Number.isNaN(each));
    return canPassAll(all) === numbers.some((each) => passes(all, each));
  });
  t.notThrows(() => fc.assert(agrees, { numRuns: 5000, seed: 1 }));
});

test("a constant passes thresholds just when it passes each comparison", (t) => {
  const agrees = fc.property(
    thresholds,
    fc.constantFrom(...NUMBERS),
    (all, constant) => canPassAll(all, constant) === passes(all, constant),
  );
  t.notThrows(() => fc.assert(agrees, { numRuns: 5000, seed: 1 }));
});
