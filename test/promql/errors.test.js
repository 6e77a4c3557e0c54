import test from "ava";
import { formatPromQL, PromQLSyntaxError } from "rulefmt";

const REFUSED = [
  ["", "1:1 the expression is empty"],
  ["sum(a # c\n", '1:6 expected an operator, "," or ")", but the expression ends here'],
  ["a +\n  * b", '2:3 expected an expression, but found "*"'],
  ["a b", '1:3 expected an operator or the end of the expression, but found "b"'],
  ["a{b}", '1:4 expected "=", "!=", "=~" or "!~", but found "}"'],
  ["a{b=c}", '1:5 expected a quoted string, but found "c"'],
  ['a{b="c" d="e"}', '1:9 expected "," or "}", but found "d"'],
  ["a{1}", '1:3 expected a label name or "}", but found "1"'],
  ["sum by x (a)", '1:8 expected "(", but found "x"'],
  ["a[]", '1:3 expected a duration such as 5m, but found "]"'],
  ["a[1.5h]", /^1:3 .* whole numbers with the units/],
  ["up offset (5m) ^ b", '1:18 expected a duration such as 5m, but found "b"'],
  ["up offset - -5m + b", /^1:19 expected a duration/],
  ["e\u0301", /^1:2 found a combining mark/],
  ["a @ b", '1:5 expected a number, start() or end(), but found "b"'],
  ["a = 1", /^1:3 .*to compare, write "=="/],
  ["a && b", /write "and"/],
  ["rate(a[5m]) by (x)", /^1:13 .*only an aggregation/],
  ["f(a,)", /^1:5 .*remove the last comma/],
  ["a * group_left b", /^1:5 .*must follow on/],
  ["a * on (x) group_left (b + c)", /^1:26 expected "," or "\)"/],
  ["a + on", /^1:7 expected "\("/],
  ['a{b="c}', '1:5 this string has no closing "'],
  ['a{b=~"\\d"}', /^1:7 invalid escape \\d in a string/],
  ['"\\ud800"', /^1:2 invalid escape/],
  ['a "b"', /^1:3 expected an operator .* found the string/],
  ["a\u00a0> 1", "1:2 found a non-breaking space (U+00A0); use an ordinary space"],
  ["a{b=“c”}", "1:5 found a curly quote (U+201C); use a straight quote"],
  ['a{b="c”}', "1:7 found a curly quote (U+201D); use a straight quote"],
  ["a – b", /typographic dash/],
  [`${"(".repeat(101)}a${")".repeat(101)}`, /^1:101 .*nested deeper than the limit of 100/],
  [`${"-".repeat(5000)}a`, /nested deeper/],
  [`a${"[1m:]".repeat(5000)}`, /nested deeper/],
  [`a${" ^ -a".repeat(5000)}`, /nested deeper/],
  [`"${"é".repeat(140_000)}"`, /larger than the limit of 256 KiB/],
];

for (const [query, expected] of REFUSED) {
  test(`refuses ${JSON.stringify(query.slice(0, 40))}`, (t) => {
    const { line, column, message } = t.throws(() => formatPromQL(query), {
      instanceOf: PromQLSyntaxError,
    });
    t[typeof expected === "string" ? "is" : "regex"](`${line}:${column} ${message}`, expected);
  });
}

for (const style of ["standard", "preserve", "promtool"]) {
  test(`the ${style} style takes 100 levels of nesting`, (t) => {
    const query = `${"a or b and c > d + e * f ^ -sum by (x) (".repeat(100)}a${")[5m:] offset 1m".repeat(100)}`;
    t.is(formatPromQL(query, { style }).replace(/\s/g, ""), query.replace(/\s/g, ""));
  });
}

test("a chain of 10,000 operands formats", (t) => {
  const operands = Array.from({ length: 10_000 }, (_, i) => `a${i}`);
  t.is(formatPromQL(operands.join("+")), operands.join("\n+ "));
});

test("a wrong option is a TypeError that names the nearest value", (t) => {
  t.throws(() => formatPromQL("a", { style: "promtol" }), {
    instanceOf: TypeError,
    message: /"promtool"/,
  });
  t.throws(() => formatPromQL("a", { width: 0 }), { instanceOf: TypeError });
});
