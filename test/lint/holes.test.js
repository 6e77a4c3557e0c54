import test from "ava";
import { review } from "../../dist/src/lint/linter.js";
import { checkAroundHoles } from "../../dist/src/lint/holes.js";
import { setUp } from "../../dist/src/lint/setup.js";
import { lines } from "../support/rules.js";

const clock = { now: () => 0, hasPassed: () => false };
const choices = { edition: 2, dialect: "auto", levels: [], enabled: [], disabled: [] };

function reviewTemplate(checks, ...fields) {
  const text = lines("{{- if .Values.on }}", "rules:", "- alert: A", ...fields, "{{- end }}");
  return review(text, "a.yml", setUp([{ checks, notRun: [] }], choices, clock));
}

test("a finding is dropped when it quotes a value that a template writes", (t) => {
  const check = {
    name: "test/quotes",
    rule: ({ at, labels }) =>
      labels.map(({ key, value }) => ({ at, message: key.value, quotes: [value.value] })),
  };
  const labels = ["  labels:", "    known: db", "    unknown: {{ .Values.team }}"];
  const { findings } = reviewTemplate([check], "  expr: up == 0", ...labels);
  t.deepEqual(
    findings.filter(({ code }) => code === check.name).map(({ message }) => message),
    ["known"],
  );
});

test("a finding in a query is dropped when it changes with the stand-ins", (t) => {
  const [{ rule }] = reviewTemplate([], "  expr: abs(up) > {{ .Values.limit }}").rules;
  const at = { start: rule.expr.start + 4, end: rule.expr.start + 6 };
  const findings = checkAroundHoles(rule, {
    rule: ({ query }) => [
      { at, message: "always" },
      { at, message: query.source },
    ],
  });
  t.like(findings, [{ message: "always" }]);
  t.is(findings.length, 1);
});
