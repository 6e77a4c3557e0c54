import assert from "node:assert/strict";
import test from "ava";
import fc from "fast-check";
import { lintRuleFile } from "rulefmt";
import { EDITIONS } from "../../dist/src/editions.js";
import { anyQuery, holds, mutations } from "../support/generate.js";
import { alertOn } from "../support/lint.js";

function assertSound(source, options) {
  const lines = source.split(/\r\n|\r|\n/);
  for (const { line, column, message } of lintRuleFile(source, options).diagnostics) {
    assert.ok(column >= 1 && column <= lines[line - 1].length + 1, message);
    assert.doesNotMatch(message, /undefined|\[object/);
  }
}

/** Templates and other dialects, which edition 1 does not read. */
const OTHER_KINDS = {
  "helm.tpl": alertOn(
    'rate(a{b=~"{{ .Values.b }}"}[{{ .Values.range }}]) {{ if .Values.c }}> 1{{ end }}',
    "for: {{ .Values.wait }}",
    "annotations: {a: '{{`{{ $labels.a }}`}}'}",
  ),
  "jinja.yml.j2": alertOn('sum(a{b="{{ b }}"}) {% if c %}> {{ c }}{% endif %}', "for: {{ wait }}"),
  "metricsql.yml": alertOn('with (f(x) = rate(x{a=~"^b$"})) f(c) default 0 > 1Ki'),
  "logql.yml": alertOn('sum by (a) (rate({b=~"^c$"} |= "d" | json | e > 1 [5m])) > 1'),
};

for (const edition of Object.keys(EDITIONS).map(Number)) {
  test(`edition ${edition}: any query gets problems inside the file, and no crash`, (t) => {
    holds(
      t,
      fc.property(anyQuery, ({ source }) =>
        assertSound(alertOn(source, "annotations: {a: '{{ $labels.a }}'}"), { edition }),
      ),
    );
  });

  test(`edition ${edition}: so does a damaged file`, (t) => {
    const more = [
      "for: 1m # pint disable a",
      'labels: &l {a: \'{{ with query "b" }}{{ . | first | label "c" }}{{ end }}\'}',
      "annotations: {<<: *l}",
    ];
    holds(
      t,
      fc.property(
        mutations(fc.constant(alertOn('sum by (a) (b{c=~"^d$"}) / on (a) e > 1', ...more))),
        (source) => assertSound(source, { edition }),
      ),
    );
  });

  for (const [filepath, source] of Object.entries(OTHER_KINDS))
    test(`edition ${edition}: so does a damaged ${filepath}`, (t) => {
      holds(
        t,
        fc.property(mutations(fc.constant(source)), (text) =>
          assertSound(text, { edition, filepath }),
        ),
      );
    });
}
