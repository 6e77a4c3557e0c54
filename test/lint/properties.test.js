import assert from "node:assert/strict";
import test from "ava";
import fc from "fast-check";
import { lintRuleFile } from "rulefmt";
import { anyQuery, holds, mutations } from "../support/generate.js";
import { alertOn } from "../support/lint.js";

function assertSound(source) {
  const lines = source.split(/\r\n|\r|\n/);
  for (const { line, column, message } of lintRuleFile(source).diagnostics) {
    assert.ok(column >= 1 && column <= lines[line - 1].length + 1, message);
    assert.doesNotMatch(message, /undefined|\[object/);
  }
}

test("any query gets problems inside the file, and no crash", (t) => {
  holds(
    t,
    fc.property(anyQuery, ({ source }) =>
      assertSound(alertOn(source, "annotations: {a: '{{ $labels.a }}'}")),
    ),
  );
});

test("so does a damaged file", (t) => {
  const more = [
    "for: 1m # pint disable a",
    'labels: &l {a: \'{{ with query "b" }}{{ . | first | label "c" }}{{ end }}\'}',
    "annotations: {<<: *l}",
  ];
  holds(
    t,
    fc.property(
      mutations(fc.constant(alertOn('sum by (a) (b{c=~"^d$"}) / on (a) e > 1', ...more))),
      assertSound,
    ),
  );
});
