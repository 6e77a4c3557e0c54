import assert from "node:assert/strict";
import test from "ava";
import fc from "fast-check";
import { lazyGrammar } from "../../dist/src/ohm/grammar.js";
import { fold } from "../../dist/src/ohm/fold.js";
import { loadGrammars } from "../../scripts/compile-grammars.js";
import { anyQuery, mutations, holds } from "../support/generate.js";

function tokensOf(grammar, source) {
  const match = grammar.match(source);
  const spans = [];
  if (match.succeeded()) fold(match, {}, (start, end) => spans.push([start, end]));
  return { matches: match.succeeded(), spans };
}

const query = anyQuery.map(({ source }) => source);
const SAMPLES = { promql: query };

for (const [name, plain] of Object.entries(loadGrammars())) {
  test(`${name}.ohm reads the same tokens with regular expressions as without`, async (t) => {
    const fast = lazyGrammar((await import(`../../dist/src/generated/${name}.js`)).compiled)();
    const property = fc.property(fc.oneof(SAMPLES[name], mutations(SAMPLES[name])), (source) => {
      assert.deepEqual(tokensOf(fast, source), tokensOf(plain, source));
    });
    holds(t, property);
  });
}
