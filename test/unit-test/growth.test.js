// Rules whose labels, annotations or chains grow beyond the memory or the stack.
import test from "ava";
import { CLI, project, run } from "../support/cli.js";

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const ONE_SERIES = [{ series: 'seed{a="x"}', values: "1x100000" }];
const manySeries = (amount) =>
  times(amount, (id) => ({ series: `seed{a="x",id="${id}"}`, values: "1x9" }));

function testRules(rules, cases, input_series = ONE_SERIES) {
  const { root } = project({
    "rules.yml": JSON.stringify({ groups: [{ name: "kiln", rules }] }),
    "a_test.yml": JSON.stringify({
      rule_files: ["rules.yml"],
      tests: [{ input_series, ...cases }],
    }),
  });
  return run(process.execPath, ["--max-old-space-size=1024", CLI, "test-rules"], { cwd: root });
}

const asking = (expr, eval_time = "5m") => ({
  promql_expr_test: [{ expr, eval_time, exp_samples: [{ labels: "{}", value: 1 }] }],
});
const firing = (eval_time) => ({
  alert_rule_test: [{ eval_time, alertname: "Hot", exp_alerts: [] }],
});
const OWN_OUTPUT = "(grown or on () seed)";
const doubled = (expr) => `label_join(${expr}, "a", "", "a", "a")`;
const doubledOften = (expr, amount) => times(amount, () => 0).reduce(doubled, expr);
const chain = (length, exprOf) =>
  times(length, (index) => ({
    record: `r${index + 1}`,
    expr: exprOf(index ? `r${index}` : "seed"),
  }));

const GROWING = {
  "a rule that doubles its own label with label_join": [
    /label longer than the limit of 1 MiB/,
    [{ record: "grown", expr: doubled(OWN_OUTPUT) }],
    asking("grown", "1h"),
  ],
  "a rule that doubles its own label with label_replace": [
    /label longer than the limit of 1 MiB/,
    [{ record: "grown", expr: `label_replace(${OWN_OUTPUT}, "a", "$1$1", "a", "(.*)")` }],
    asking("grown", "1h"),
  ],
  "a rule that adds a letter to its own label": [
    /limit of 50 million characters/,
    [{ record: "grown", expr: `label_join(${OWN_OUTPUT}, "a", "x", "a", "none")` }],
    asking("grown", "60d"),
  ],
  "a chain of rules that each double a label": [
    /limit of 1 MiB/,
    chain(40, doubled),
    asking("r40"),
  ],
  "an alert that doubles its own label": [
    /limit of 1 MiB/,
    [
      {
        alert: "Hot",
        expr: "ALERTS or on () seed",
        labels: { a: "{{ $labels.a }}{{ $labels.a }}" },
      },
    ],
    firing("1h"),
  ],
  "a query that gives a long label to many series": [
    /limit of 50 million characters/,
    [],
    asking(doubledOften("seed", 19)),
    manySeries(3000),
  ],
  "a long annotation on many alerts": [
    /limit of 50 million characters/,
    [{ alert: "Hot", expr: "seed", annotations: { text: '{{ printf "%900000s" $labels.id }}' } }],
    {
      alert_rule_test: [
        {
          eval_time: "1m",
          alertname: "Hot",
          exp_alerts: times(3000, (id) => ({ exp_labels: { a: "x", id: `${id}` } })),
        },
      ],
    },
    manySeries(3000),
  ],
  "a chain of rules that each copy many series": [
    /limit of 20 million samples/,
    chain(2000, (input) => input),
    asking("r2000"),
    manySeries(3000),
  ],
};

for (const [what, [limit, ...suite]] of Object.entries(GROWING))
  test.serial(`${what} is refused under a heap of 1 GiB, with the limit`, (t) => {
    const { status, stderr } = testRules(...suite);
    t.regex(stderr.slice(0, 5000), limit);
    t.is(status, 2);
  });

for (const [what, length, exprOf] of [
  ["3,000 chained rules", 3000, (input) => `${input} > 1`],
  ["chained rules of 900 operators each", 8, (input) => input + " > 1".repeat(900)],
])
  test.serial(`a failing test behind ${what} is explained`, (t) => {
    const { status, stderr } = testRules(chain(length, exprOf), asking(`r${length}`));
    t.regex(stderr, new RegExp(`the rule "r${length}" records no such series`));
    t.is(status, 1);
  });
