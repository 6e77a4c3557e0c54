// Lists the intended differences from each release, as `{ job, why, pattern }`.
//
// releases.test.js writes each difference that it finds on the corpus as one line. That line must
// match the `pattern` of an entry with the same `job`. A pattern that matches no line fails too.
// To add an entry, run the test and copy from the lines that it prints as "unexplained".
import { FIRST_RELEASE, SECOND_RELEASE } from "../support/outside.js";

/** The jobs are `format`, `migrate`, `lint`, `query` and `command`. All run in edition 1. */
const SINCE_FIRST_RELEASE = [
  {
    job: "query",
    why: "promtool 3.16 keeps the parentheses around a number in a duration",
    pattern: /^promtool .*: gives .*\(1h\)/,
  },
  {
    job: "migrate",
    why: "a migration whose result Prometheus refuses passed in silence",
    pattern:
      /: added .* Prometheus will refuse the result: (?:unknown key|invalid template: unknown (?:function|variable)) /,
  },
  {
    job: "command",
    why: "the same, for the exit code",
    pattern: /^migrate --write rules: exits 1, not 0$/,
  },
  {
    job: "lint",
    why: "`anchored` is stable in Prometheus 3.16",
    pattern: /: removed .* anchored is experimental/,
  },
  {
    job: "lint",
    why: "Prometheus 3 leaves an `le` alone that a recording rule sets",
    pattern: /rhobs-slos-rhelemeter\S*: removed .* promql\/prometheus3: /,
  },
];

const WITH_HELM_ESCAPES = "(?:crd|templated)/sapcc__helm-charts/";

/**
 * The jobs are `write`, `check`, `lint`, `lint-json`, `fix`, `migrate` and `test-rules`. Each line
 * that differs in a stream or in a file is one difference:
 *
 *     edition 1: exits 2, not 1
 *     edition 2: stderr: added rules/a.yml:3:9: warning: …
 *     edition 2: rules/a.yml: removed     expr: up==0
 */
const SINCE_SECOND_RELEASE = [
  ...["lint", "lint-json", "fix"].flatMap((job) => [
    {
      job,
      why: "the summary counts the labels and annotations that are not fully checked",
      pattern: /^edition \d: stderr: (?:added|removed) \d+ problems \(/,
    },
    {
      job,
      why: "labels and annotations with Helm's escapes are checked as they will render",
      pattern: new RegExp(`^edition 2: std\\w+: added .*${WITH_HELM_ESCAPES}.*alerts/template`),
    },
  ]),
  ...["lint", "fix"].map((job) => ({
    job,
    why: "each of those findings shows its line, with a caret below it",
    pattern: /^edition 2: stderr: added {3}(?:.*\{\{`.*| *\^~*)$/,
  })),
  {
    job: "lint-json",
    why: "the report has the new key `coverage`",
    pattern:
      /^edition \d: stdout: (?:added|removed) +(?:"notRun"|"coverage"|"checked"|"notChecked"|[\]}]$)/,
  },
  {
    job: "migrate",
    why: "a name that is not near is no longer offered as the nearest",
    pattern:
      /^edition \d: stderr: (?:removed .*; the nearest is "|added .*; expected one of \d+ names)/,
  },
];

export const CORRECTIONS = {
  [FIRST_RELEASE]: SINCE_FIRST_RELEASE,
  [SECOND_RELEASE]: SINCE_SECOND_RELEASE,
};
