// Generates realistic rule files: they are unformatted, have long annotations, and repeat no
// expression.

const SERVICES = ["checkout", "search", "billing", "ingest", "gateway"];

const EXPRESSIONS: readonly ((job: string) => string)[] = [
  (job) => `up{job="${job}"}==0`,
  (job) => `absent(up{job="${job}"} == 1)`,
  (job) => `increase(process_restarts_total{job="${job}",env!~"dev|test"}[1h]) > 3`,
  (job) =>
    `sum(rate(http_requests_total{job="${job}",code=~"5.."}[5m])) by (route) / sum(rate(http_requests_total{job="${job}"}[5m])) by (route) > 0.05`,
  (job) =>
    `histogram_quantile(0.99, sum(rate(request_seconds_bucket{job="${job}"}[5m])) by (le,route)) > 1.5`,
  (job) => `|
          # Full within a day, at the pace of the last six hours.
          predict_linear(disk_free_bytes{job="${job}"}[6h], 24*3600) < 0
          and on(instance,device) disk_read_only{job="${job}"} == 0`,
  (job) => `>
          max by(pod) (memory_bytes{job="${job}"})
          / on(pod) group_left(node) max by(pod,node) (memory_limit_bytes{job="${job}"}) > 0.9`,
];

export const jobOf = (rule: number): string => `${SERVICES[rule % SERVICES.length] ?? ""}-${rule}`;

function rule(number: number): string {
  const job = jobOf(number);
  return `      - alert: Problem${number}
        expr: ${EXPRESSIONS[number % EXPRESSIONS.length]?.(job) ?? ""}
        for: ${5 + (number % 4) * 5}m
        labels:
          severity: ${number % 3 === 0 ? "critical" : "warning"}
        annotations:
          summary: The service ${job} needs attention
          description: "{{ $labels.instance }} reports {{ $value | humanize }}."
`;
}

const RULES_PER_GROUP = 20;

export function ruleFile(first: number, count: number): string {
  const rules = Array.from({ length: count }, (_, i) => {
    const header = i % RULES_PER_GROUP === 0 ? `  - name: group-${first + i}\n    rules:\n` : "";
    return header + rule(first + i);
  });
  return `groups:\n${rules.join("")}`;
}

/** Generates rule files, each as a pair of its name and its text. */
export const ruleFiles = (files: number, rulesPerFile: number): [string, string][] =>
  Array.from({ length: files }, (_, i) => [`${i}.yml`, ruleFile(i * rulesPerFile, rulesPerFile)]);

/** Generates a rule file without annotations, so that more rules fit under the size limit. */
export const terseRuleFile = (count: number): string =>
  ruleFile(0, count).replace(/^ +(?:annotations:|summary:|description:).*\n/gm, "");

/**
 * Turns rule files into a Helm chart, with a placeholder in every query and an `if` around every
 * `for`.
 */
export function chartOf(files: readonly [string, string][]): [string, string][] {
  const templates = files.map(([name, text]): [string, string] => [
    `templates/${name}`,
    text
      .replace(/\{\{.*?\}\}/g, "{{`$&`}}")
      .replaceAll('job="', 'job="{{ .Values.prefix }}')
      .replace(/^( +)for: .*\n/gm, "$1{{- if .Values.waits }}\n$&$1{{- end }}\n"),
  ]);
  return [["Chart.yaml", "name: bench\n"], ...templates];
}

/**
 * Generates rules as SLO tools do: all record one of two metrics, and half of them read the other
 * half.
 */
export function sloFile(count: number): string {
  const group = (slo: number): string => `  - name: slo-${slo}
    rules:
      - record: slo:errors:ratio5m
        expr: avg(rate(errors_total{job="${jobOf(slo)}"}[5m]))
        labels: { slo: "${slo}" }
      - record: slo:burn:ratio5m
        expr: slo:errors:ratio5m{slo="${slo}"}/0.001
        labels: { slo: "${slo}" }
`;
  return `groups:\n${Array.from({ length: count / 2 }, (_, slo) => group(slo)).join("")}`;
}

/** Generates rule files, each with a unit test in which its first alert fires. */
export const suites = (count: number): [string, string][] =>
  ruleFiles(count, EXPRESSIONS.length).flatMap(([name, text], index) => [
    [name, text],
    [`test-${name}`, suiteFor(name, index * EXPRESSIONS.length)],
  ]);

const suiteFor = (file: string, rule: number): string => `rule_files: [${file}]
tests:
  - input_series:
      - series: up{job="${jobOf(rule)}"}
        values: 1x30 0x60
    promql_expr_test:
      - expr: count(ALERTS{alertname="Problem${rule}", alertstate="firing"})
        eval_time: 80m
        exp_samples: [{ labels: "{}", value: 1 }]
`;

/** Generates a query with one large operand and many small ones, which exposes a quadratic layout. */
export function fileWithLongExpression(kibibytes: number): string {
  const half = (text: string): string => text.repeat((kibibytes * 512) / text.length);
  const expr = `sum((1${half(" + 1")}) * up)${half(" / sum(up) * 2")}`;
  return `groups:\n  - name: long\n    rules:\n      - record: long\n        expr: ${expr}\n`;
}
