import test from "ava";
import { migrateRuleFile } from "rulefmt";
import { brief, formattedFile } from "../support/rules.js";

/** `reports` have the form "column severity code", with the column counted in the expression. */
const upgrades = test.macro({
  title: (_, query, __, ___, options) => `${query} ${JSON.stringify(options ?? {})}`,
  exec(t, query, expected = query, reports = [], options = {}) {
    const { text, diagnostics } = migrateRuleFile(formattedFile(query), options);
    t.is(text, formattedFile(expected));
    t.deepEqual(
      brief(diagnostics),
      reports.map((report) => report.replace(/^\d+/, (column) => `6:${+column + 10}`)),
    );
    t.is(migrateRuleFile(text, options).text, text);
  },
});

const bound = ["3 note whole-number-bound"];
test(upgrades, 'a{le="60"}', 'a{le=~"60(\\\\.0)?"}', bound);
test(upgrades, "a{quantile!=`1`}", "a{quantile!~`1(\\.0)?`}", bound);
test(upgrades, 'a{le=~"0.5|1|-2"}', 'a{le=~"0.5|1(\\\\.0)?|-2(\\\\.0)?"}', bound);
test(upgrades, 'a{le="1048576"}', 'a{le=~"1048576|1\\\\.048576e\\\\+06"}', bound);
test(upgrades, 'a{le=~"^(?:1)$"}', 'a{le=~"1(\\\\.0)?"}', ["3 note redundant-anchors", ...bound]);
test(upgrades, 'a{le=~"^(5|10)$"}', 'a{le=~"(5(\\\\.0)?|10(\\\\.0)?)"}', [
  "3 note redundant-anchors",
  ...bound,
]);
test(upgrades, 'a{le=~"0.5|((1)|2)"}', 'a{le=~"0.5|((1(\\\\.0)?)|2(\\\\.0)?)"}', bound);
test(upgrades, 'a{le=~"0.5|[15]|1(0|5)"}', 'a{le=~"0.5|[15](\\\\.0)?|1(0|5)(\\\\.0)?"}', bound);
test(upgrades, 'a{le=~"1|1.0", le="0.5", le="+Inf", code="200"}');
test(upgrades, 'a{le="60"}', undefined, [], { target: 2 });
test(upgrades, 'absent(a{le="60"})', undefined, ["10 warning whole-number-bound"]);
test(upgrades, 'absent(a{le=~"60"})', 'absent(a{le=~"60(\\\\.0)?"})', [
  "10 note whole-number-bound",
]);
test(upgrades, 'a{b=~"^c$"}', 'a{b=~"c"}', ["3 note redundant-anchors"]);
test(upgrades, 'a{b=~"c"}', 'a{b="c"}', ["3 note needless-regexp"], { simplify: true });
test(upgrades, "holt_winters(a[1h], 0.5, 0.5)", "double_exponential_smoothing(a[1h], 0.5, 0.5)", [
  "1 note holt-winters",
]);
test(upgrades, "holt_winters(a[1h], 0.5, 0.5)", undefined, [], { target: 2 });
test(upgrades, "rate(a[1m:1m])", undefined, ["7 warning short-subquery"]);
test(upgrades, "increase(a[90s:] offset 1h)", undefined, ["11 warning short-subquery"]);
test(upgrades, "rate(a[2m:1m]) + rate(a[1m]) + max_over_time(a[1m:1m])");

test("a JSON file stays JSON", (t) => {
  const { text } = migrateRuleFile(JSON.stringify([{ alert: "A", expr: 'a{b=~"^c$"}' }]));
  t.is(JSON.parse(text)[0].expr, 'a{b=~"c"}');
});

test("a raw string over two lines is rewritten in the preserve style", (t) => {
  const { text } = migrateRuleFile("alert: A\nexpr: >\n  a{b=~`^c\n   d`}\n", {
    style: "preserve",
  });
  t.is(text, "alert: A\nexpr: |\n  a{b=~`c\n   d`}\n");
});
