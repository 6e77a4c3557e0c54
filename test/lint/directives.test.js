import test from "ava";
import { lintRuleFile } from "rulefmt";
import { lines } from "../support/rules.js";

/** Three alerts that each get a warning. A line given for a slot goes there. */
const file = (slots) =>
  lines(
    ...[slots.top, "groups:", slots.group, "  - name: g", "    rules:", slots.first],
    ...["      - alert: A", "        expr: a", slots.below, slots.above],
    ...[
      `      - alert: B${slots.beside ?? ""}`,
      slots.inside,
      `        expr: b${slots.expr ?? ""}`,
      slots.after,
    ],
    ...["      - alert: C", "        expr: c", slots.end],
  ).replace(/\n+/g, "\n");

const leaves = test.macro((t, slots, expected) => {
  const source = file(slots);
  const found = lintRuleFile(source).diagnostics.map(
    ({ line, column }) => source.split("\n")[line - 1][column - 1],
  );
  t.is(found.join(""), expected);
});

const OFF = "# pint disable alerts/comparison";

test("no comment", leaves, {}, "abc");
test("above a rule", leaves, { above: `      ${OFF}` }, "ac");
test("above the first rule", leaves, { first: `        ${OFF}` }, "bc");
test("among other comments", leaves, { above: `      ${OFF}\n      # why` }, "ac");
test("beside a key", leaves, { beside: ` ${OFF}` }, "ac");
test("between keys", leaves, { inside: `        ${OFF}` }, "ac");
test("below the last key", leaves, { below: `        ${OFF}` }, "bc");
test("at the end of the file", leaves, { end: `        ${OFF}` }, "ab");
test("above a group", leaves, { group: `  ${OFF}` }, "");
test("another check", leaves, { inside: "        # pint disable alerts/for" }, "abc");
test(
  "a snooze",
  leaves,
  { beside: " # pint snooze 2999-01-01T10:00:00+01:00 alerts/comparison" },
  "ac",
);
test(
  "a snooze that is over",
  leaves,
  { beside: " # pint snooze 2020-01-01 alerts/comparison" },
  "abc",
);
test("file/disable", leaves, { end: "# pint file/disable alerts/comparison" }, "");
test("file/snooze", leaves, { top: "# pint file/snooze 2999-01-01 alerts/comparison" }, "");
test(
  "a file/snooze that is over",
  leaves,
  { top: "# pint file/snooze 2020-01-01 alerts/comparison" },
  "abc",
);
test("ignore/file", leaves, { top: "# pint ignore/file", end: "{ [" }, "");
test("ignore/file hides what is below it", leaves, { above: "# pint ignore/file" }, "a");
test("ignore/line", leaves, { expr: " # pint ignore/line" }, "ac");
test("ignore/next-line", leaves, { inside: "# pint ignore/next-line" }, "ac");
test("ignore/begin", leaves, { above: "# pint ignore/begin", after: "# pint ignore/end" }, "ac");
test(
  "ignored lines need not be YAML",
  leaves,
  { top: "{% set a = 1 %} # pint ignore/line" },
  "abc",
);
