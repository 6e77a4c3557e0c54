// The scanner and the `yaml` package read a text alike, wherever Go's parser follows YAML 1.2.
import assert from "node:assert/strict";
import test from "ava";
import fc from "fast-check";
import { allNodes } from "../../dist/src/languages/yaml/compare.js";
import { confirmReading } from "../../dist/src/languages/yaml/confirm.js";
import { parseWithPackage, parseYaml } from "../../dist/src/languages/yaml/parse.js";
import { scanYaml } from "../../dist/src/languages/yaml/scan.js";
import { corpusFiles, readCorpus, RULE_FOLDERS, testWith } from "../support/outside.js";
import { TIDY } from "../support/rules.js";

/** Matches the forms that Go's YAML parser reads differently from YAML 1.2, or that only it reads. */
const ONLY_GO = /[[{][^]*[:?-]|[|>][^]*(?:\n[ \t]*[|>]|\t)|\n *[|>]|[&*]a[^ \n]|^[ -]*[|>]|[&!?\t]/;

/** Returns whether both readers take the text. If they do, they must build the same tree. */
function compare(text) {
  const scanned = scanYaml(text);
  if (scanned.error) return false;
  if (confirmReading(scanned)) {
    assert.match(text, ONLY_GO, JSON.stringify(text));
    return false;
  }
  const spans = (file) =>
    allNodes(file)
      .filter(({ kind, value }) => kind === "scalar" && value.trim())
      .map(({ start }) => start);
  if (!/\n *#/.test(text))
    assert.deepEqual(spans(scanned), spans(parseWithPackage(text)), JSON.stringify(text));
  return true;
}

const PIECES = [
  ...["a", "b c", "k: ", "k:", "- ", "-", ":", ": ", "?", "%", "@", "<<: ", "&a ", "*a", "!t "],
  ...[" ", "  ", "\t", "\n", "\n ", "\n  ", "\n    ", "\r\n", "# c", " # c", "---\n", "\n---"],
  ...["|", "|-", ">", "|+", "|2", ">1-", "|\n", "|\n  ", "'x'", "'", "''", '"y"', '"', '\\"'],
  ...["{", "}", "[", "]", ",", ", ", "{a: b}", "[a]", "..."],
];

const piece = fc.constantFrom(...PIECES);
const SAMPLE = `# top\n${TIDY}        labels: { a: 'b', c: [d] }\n---\n- - a\n    b\n- &a\n  j: &b c\n- <<: *a\n  k:\n  - *b\n  - >-\n    "c"\n`;

const damagedSample = fc
  .array(fc.tuple(fc.nat(SAMPLE.length), fc.nat(3), piece), { maxLength: 3 })
  .map((edits) =>
    edits.reduce(
      (text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut),
      SAMPLE,
    ),
  );

const LINES = [
  ...["k: v", "k:", "- k: v", "- v", "-", "- - a", "'k': v", "v w", "k: a:", "\tx", "---", ""],
  ...["k: |", "k: >-", "- |", "- k: | # c", "# c", "k: v # c"],
  ...["k: &a v", "k: &a", "- &a", "- &a v", "- &a k: v", "k: &a |", "&a", "k: *a", "- *a", "*a"],
  ...["<<: *a", "<<: [*a]", "k: :v", ":k: v", "k: {a: :b}", "k: {'a':b}"],
  ...['k: "a\\n\\t\\"\\\\b"', 'k: "a\\/\\ \\u0041"', 'k: "a\t\\n"', 'k: "\\n \x7f\u2028\ud800"'],
  ...["k: 'a", "b'", 'k: "a', 'b"', "k: [a,", "b]", "]", "k: {", "a: b,", "}"],
];

const indentedLines = fc
  .tuple(
    fc.constantFrom("k:", "k: |", "- a: b", "k:\n  j: >", "a: &a {b: c}\nk:", "- &a\n  b: |-"),
    fc.array(fc.tuple(fc.constantFrom(0, 0, 1, 2, 2, 4), fc.constantFrom(...LINES)), {
      maxLength: 5,
    }),
    fc.constantFrom("\n", " \n", "\r\n"),
  )
  .map(([first, lines, lineBreak]) => {
    const indented = lines.map(([indent, line]) => " ".repeat(indent) + line);
    return [first, ...indented, ""].join(lineBreak);
  });

for (const [name, texts] of [
  ["lines at any indentation", indentedLines],
  ["pieces of YAML in any order", fc.array(piece, { maxLength: 10 }).map((all) => all.join(""))],
  ["a file with random edits", damagedSample],
])
  test(name, (t) => {
    const seed = Number(process.env.RULEFMT_SEED ?? 1);
    const common = fc.sample(texts, { numRuns: 10_000, seed }).filter(compare);
    t.true(common.length > 500, `only ${common.length} were common`);
  });

testWith("corpus")("real files, most of which are common", (t) => {
  corpusFiles(...RULE_FOLDERS)
    .map(readCorpus)
    .forEach(compare);
  const plain = corpusFiles("rules", "crd").map(readCorpus);
  t.true(plain.filter(compare).length > plain.length * 0.8);
});

test("a scalar of megabytes is read", (t) => {
  const value = "a ".repeat(4_000_000).trim();
  t.true(parseYaml(`k: ${value}\n`).documents[0].pairs[0].value.value === value);
});

test("the yaml package confirms a file wherever its pieces are cut", (t) => {
  for (let padding = 0; padding < SAMPLE.length; padding++) {
    const text = `# ${"x".repeat(16_384 - padding)}\n${SAMPLE}`;
    t.is(confirmReading(scanYaml(text)), undefined);
  }
  const long = "x".repeat(2000);
  const pairs = Array.from({ length: 50 }, (_, i) => `  # ${i}\n  k${i}: ${long}\n\n`).join("");
  t.is(confirmReading(scanYaml(`a:\n${pairs}`)), undefined);
});
