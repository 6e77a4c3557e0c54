// The compiled parsers against Ohm's own interpreter.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "ava";
import fc from "fast-check";
import { loadGrammars } from "../../scripts/grammar/load.js";
import { logqlTokens, metricsqlTokens, written } from "../dialects/generate.js";
import { ROOT } from "../support/cli.js";
import { anyQuery, mutations, holds } from "../support/generate.js";

const query = anyQuery.map(({ source }) => source);
const legacyFile = readFileSync(
  `${ROOT}/test/cases/migrate/comments-and-order/input.rules`,
  "utf8",
);
const legacyText = fc.constantFrom(legacyFile, "// a\nb = sum(c) /* d */ keep_common");

/** Ohm's interpreter is slow. */
const short = (texts) => texts.filter(({ length }) => length < 150);

/** For each file in grammar/, its start rule and texts that match it. */
const SAMPLES = {
  promql: ["Expr", query],
  metricsql: ["Expr", short(written(metricsqlTokens))],
  logql: ["Expr", short(written(logqlTokens))],
  legacy: ["File", legacyText],
  "legacy-start": ["ruleStart", fc.constantFrom("ALERT /* a */ b IF", 'a{b="c"} =')],
  template: [
    "Template",
    fc.constant(
      "a {{- if eq $x.b 0x1p-2 \"c\" -}} {{/* d */}}{{ else }}{{ (e .F).G | h 'i' }}{{end}}",
    ),
  ],
  series: ["Line", fc.constant('a{b="c", "d"} 1 -2+3x4 _x2 stale {{sum:1 buckets:[1 2]}}+{{}}x2')],
  actions: [
    "action",
    fc.constantFrom('{{ a "}}" `b` /* c */ }}', "{% if {'a': {}} %}", '${f("}")}'),
  ],
  jinja: [
    "Tag",
    fc.constantFrom(
      "for k, v in a.b['c'][1:] | d(e=[1], f={'g': -2}) if k is not h 3",
      "set a = b ~ 'c' if not d in e else (f,)",
    ),
  ],
  terraform: [
    "Body",
    fc.constant(
      "a `' { b = [for k, v in c.d[*].e : f(v...) if !g] # h\n i = j ? { k = 1 } : ``' }",
    ),
  ],
  hcl: ["Body", fc.constant('# a\nb "c" { d = ["e\\"", 1.5, { f: true }] /* g */ }')],
};

const isPhraseRule = (name) => /^[A-Z]/.test(name);

/** The start and end of each token that Ohm matches, or undefined if it refuses the text. */
function tokensByOhm(grammar) {
  const semantics = grammar.createSemantics().addOperation("tokens", {
    _terminal() {
      return [[this.source.startIdx, this.source.endIdx]];
    },
    _iter: (...children) => children.flatMap((child) => child.tokens()),
    _nonterminal(...children) {
      if (!isPhraseRule(this.ctorName)) return [[this.source.startIdx, this.source.endIdx]];
      return children.flatMap((child) => child.tokens());
    },
    // Builders get no separators.
    NonemptyListOf: (first, _separators, rest) => [...first.tokens(), ...rest.tokens()],
  });
  return (start, text) => {
    const match = grammar.match(text, start);
    return match.succeeded() ? semantics(match).tokens() : undefined;
  };
}

function tokensByCompiled({ parse, tokens }, start, text) {
  if (!isPhraseRule(start))
    return tokens[start](text, 0) === text.length ? [[0, text.length]] : undefined;
  const found = [];
  const refusal = new Error("no match");
  try {
    const makeToken = (from, to) => found.push([from, to]);
    parse(start, text, { builders: {}, makeToken, syntaxError: () => refusal });
    return found;
  } catch (error) {
    if (error !== refusal) throw error;
    return undefined;
  }
}

/** Ohm lists the columns of `(a b)*` one after the other, and places empty matches loosely. */
const inOrder = (spans) => spans?.filter(([from, to]) => to > from).sort(([a], [b]) => a - b);

for (const [name, grammar] of loadGrammars(`${ROOT}/grammar`)) {
  test(`${name}.ohm reads the same tokens when compiled as in Ohm`, async (t) => {
    const compiled = await import(`../../dist/src/generated/${name}.js`);
    const byOhm = tokensByOhm(grammar);
    const [start, samples] = SAMPLES[name];
    const property = fc.property(fc.oneof(samples, mutations(samples)), (text) => {
      assert.deepEqual(
        inOrder(tokensByCompiled(compiled, start, text)),
        inOrder(byOhm(start, text)),
      );
    });
    holds(t, property);
  });
}
