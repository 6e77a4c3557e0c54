import test from "ava";
import { formatRuleFile } from "rulefmt";
import { project } from "../support/cli.js";
import { becomes, stays } from "../support/file.js";
import { loadable, promtool3, testWith } from "../support/outside.js";
import { formattedFile, ruleFile, TIDY, UNTIDY } from "../support/rules.js";

const WAYS = {
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "CR alone": (text) => text.replaceAll("\n", "\r"),
  "mixed line ends": (text) => text.replace("\n", "\r\n"),
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "no final newline": (text) => text.trimEnd(),
  "CRLF and no final newline": (text) => text.trimEnd().replaceAll("\n", "\r\n"),
  "a directive": (text) => `%YAML 1.1\n---\n${text}`,
  "trailing spaces": (text) => text.replace(/s:$/gm, "s:  "),
  "a loose quoted scalar": (text) => `${text}        labels:\n          a: "b\nc"\n`,
  "a loose flow mapping": (text) =>
    `${text}        labels: {a: b,\nc: d # why\n, e: 'f\ng'\n}\n        for: 5m\n`,
  "loose values, and then a block and a folded line": (text) =>
    `${text}        labels: {a: 'b\n# c'\n}\n        annotations:\n          d: "e\\"\nf"\n          "g": |\n            h\n          i: j\n            k\n`,
  "an escaped apostrophe": (text) => `${text}        labels: {a: "it\\'s"}\n`,
  "a comment without a space": (text) => `${text}        for: "5m"#why\n`,
  "tabs in a flow mapping": (text) => `${text}        labels: {\n\ta: b,\n\tc: 'd'\n\t}\n`,
  "tabs in a quoted scalar": (text) => `${text}        labels:\n          a: 'b\n\tc'\n`,
};

for (const [name, save] of Object.entries(WAYS)) test(name, becomes, save(UNTIDY), save(TIDY));

testWith("peers")("Prometheus loads all of these, before and after", (t) => {
  const texts = Object.values(WAYS).flatMap((save) => [save(UNTIDY), save(TIDY)]);
  const files = Object.fromEntries(texts.map((text, i) => [`${i}.yml`, text]));
  t.deepEqual(loadable(Object.keys(files), project(files).root, promtool3), Object.keys(files));
});

test(
  "a mark before a single rule",
  becomes,
  "\uFEFFexpr: a==0\nalert: A\n",
  "\uFEFFexpr: |\n  a == 0\nalert: A\n",
);
test(
  "tabs and other scripts",
  becomes,
  ruleFile('a{b="é漢😀\t"}\t>\t0'),
  formattedFile('a{b="é漢😀\t"} > 0'),
);
test(
  "an apostrophe in the expression",
  becomes,
  ruleFile(`"a{b=\\'c\\'}"`),
  formattedFile("a{b='c'}"),
);
test("an empty file", stays, "");
test("invalid YAML", stays, `${UNTIDY}       for: 5m\n`, "6:8 error yaml");
test(
  "an unclosed quote is reported near its start",
  stays,
  ruleFile("'a==0", "for: 5m", "labels: {a: 'b'}"),
  "5:20 error yaml",
);
test("an alias without an anchor", stays, ruleFile("*q"), "5:15 error yaml");
test("an alias inside its anchor", stays, "&a {<<: *a, expr: b}\n", "1:9 error yaml");

const query = { filepath: "a.promql" };
test(
  "a .promql file",
  becomes,
  "\uFEFF# why\r\nf(`a\nb`)>0",
  "\uFEFF# why\r\nf(`a\nb`) > 0\r\n",
  query,
);
test("a .promql file without a query", becomes, "# why\n", "# why\n", query);

const range = (length, line) => Array.from({ length }, (_, i) => `${line(i)}\n`).join("");

for (const [name, filler] of Object.entries({
  "20,000 keys": range(20_000, (i) => `k${i}: 1`),
  "5,000 aliases": `x: &x {a: b}\n${range(5000, (i) => `k${i}: *x`)}`,
  "20,000 merges in a row": `k0: &k0 {a: b}\n${range(20_000, (i) => `k${i + 1}: &k${i + 1} {<<: *k${i}}`)}z: {<<: *k20000, expr: a}\n`,
  "an alias bomb": `k0: &k0 {a: b}\n${range(60, (i) => `k${i + 1}: &k${i + 1} {<<: [*k${i}, *k${i}], rules: [*k${i}, *k${i}]}`)}`,
  "100 levels": `k: ${"[".repeat(99)}${"]".repeat(99)}\n`,
})) {
  test(name, (t) => t.true(formatRuleFile(filler + UNTIDY).text === filler + TIDY));
}

test("101 levels", stays, `k: ${"[".repeat(100)}${"]".repeat(100)}\n`, "1:103 error limit");
test("100,000 levels", stays, "- ".repeat(100_000), "1:201 error limit");
test("over 16 MiB", (t) =>
  t.like(formatRuleFile("#".repeat(2 ** 24 + 1)).diagnostics, [{ code: "limit" }]));

test(
  "a byte-order mark in front of a list",
  becomes,
  "\uFEFF- alert: A\n  expr: a+b\n",
  "\uFEFF- alert: A\n  expr: |\n    a + b\n",
);
test(
  "a byte-order mark in front of expr",
  becomes,
  "\uFEFF- expr: a+b\n  alert: A\n",
  "\uFEFF- expr: |\n    a + b\n  alert: A\n",
);
