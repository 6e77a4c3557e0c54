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

/**
 * The jobs are `write`, `check`, `lint`, `lint-json`, `fix`, `migrate` and `test-rules`. Each line
 * that differs in a stream or in a file is one difference:
 *
 *     edition 1: exits 2, not 1
 *     edition 2: stderr: added rules/a.yml:3:9: warning: …
 *     edition 2: rules/a.yml: removed     expr: up==0
 */
const SINCE_SECOND_RELEASE = [];

export const CORRECTIONS = {
  [FIRST_RELEASE]: SINCE_FIRST_RELEASE,
  [SECOND_RELEASE]: SINCE_SECOND_RELEASE,
};
