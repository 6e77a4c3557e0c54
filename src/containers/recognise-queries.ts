// These heuristics tell whether a text that rulefmt cannot read, such as Go code or a dashboard,
// seems to hold PromQL. A false alarm would be repeated in every summary, so each pattern asks for
// a shape that other languages seldom have.

const EXTENSIONS_BY_LANGUAGE = {
  Bicep: "bicep",
  "C#": "cs",
  CUE: "cue",
  Dhall: "dhall",
  ERB: "erb epp",
  Go: "go",
  HCL: "hcl nomad",
  Java: "java",
  JavaScript: "js mjs cjs jsx",
  JSON: "json",
  Jsonnet: "jsonnet libsonnet",
  KCL: "k",
  Kotlin: "kt",
  Nix: "nix",
  Pkl: "pkl",
  Puppet: "pp",
  Python: "py",
  Ruby: "rb",
  Rust: "rs",
  Salt: "sls",
  Scala: "scala",
  Starlark: "star bzl",
  Terraform: "tf tfvars tofu",
  TOML: "toml",
  TypeScript: "ts mts tsx",
};

export type Language = keyof typeof EXTENSIONS_BY_LANGUAGE;

const LANGUAGE_BY_EXTENSION = new Map(
  Object.entries(EXTENSIONS_BY_LANGUAGE).flatMap(([language, extensions]) =>
    extensions.split(" ").map((extension) => [extension, language as Language]),
  ),
);

const EXTENSION = /\.(\w+)(?:\.(?:tpl|tmpl|gotmpl|j2|jinja2?|tftpl|template))?$/;

/** Returns the language of a file that can hold queries, but that rulefmt does not read. */
export const unreadLanguageOf = (path: string): Language | undefined =>
  LANGUAGE_BY_EXTENSION.get(EXTENSION.exec(path)?.[1]?.toLowerCase() ?? "");

const RANGE_FUNCTION = String.raw`\b(?:i?rate|increase|i?delta|deriv|changes|resets|predict_linear|[a-z]+_over_time)`;
const AGGREGATION = String.raw`\b(?:sum|avg|min|max|count|topk|bottomk|quantile|stddev)`;
/** A range is a duration, or a placeholder of some template language, such as `$x` or `%s`. */
const RANGE = String.raw`\[(?:\d+(?:ms|[smhdwy])[\]:\d]|[$%]|\{[{\w}]|<[<%])`;
/** White space in a query can be spelt `\n` when the query stands in a string. */
const SPACE = String.raw`(?:\s|\\n){0,80}`;
/** This matches from a key such as `"expr":` or `errorQuery =` to the first character of its value. */
const QUERY_KEY = String.raw`(?:\b[Ee]xpr|\b[Ee]xpression|[Qq]uery|\bpromql|\bmetric)\\?["']?[ \t]*[:=][\s\\"'\x60|>(-]{0,80}`;

const anyOf = (...patterns: string[]): RegExp => new RegExp(patterns.join("|"), "g");

/** Each of these calls is enough to tell PromQL, wherever it stands. */
const PROMQL_CALL = anyOf(
  // A range function, as in `rate(http_requests_total{job="a"}[5m])`.
  String.raw`${RANGE_FUNCTION}\(${SPACE}[\w:$%{<][^\n[]{0,400}?${RANGE}`,
  // An aggregation, as in `sum by (job) (up)` and in `sum(up) by (job)`.
  String.raw`${AGGREGATION} ?(?:by|without) ?\([^()\n]{0,200}\)${SPACE}\(`,
  String.raw`${AGGREGATION} ?\([^\n]{1,300}?\) ?(?:by|without) ?\(`,
  String.raw`\bhistogram_quantile\(${SPACE}[\d$%]`,
);

/** This matches a selector with a matcher under a query's key, as in `query: up{job="a"}`. */
const SELECTOR_UNDER_KEY = anyOf(
  String.raw`${QUERY_KEY}(?:[a-z_]{1,20} ?\(){0,3}[a-zA-Z_][\w:]*\{ ?\w+ ?(?:=~?|![=~]) ?\\?["']`,
);

/** A plain query such as `sum(queue_size)` counts only in a text that has a sign of Prometheus. */
const PLAIN_QUERY_UNDER_KEY = anyOf(
  String.raw`${QUERY_KEY}(?:${AGGREGATION}|absent)\( ?[a-z]+[_:]\w`,
  String.raw`${QUERY_KEY}(?:up|[a-z]+[_:][\w:]+)(?: ?(?:[<>]=?|[=!]=) ?[\d$%]|\{)`,
);
const SIGN_OF_PROMETHEUS = /[Pp]rometheus|[Pp]rom[Qq][Ll]/;

/** In a rule or a dashboard's panel, any string under `expr` is a query. */
const STRING_UNDER_EXPR = anyOf(
  String.raw`\b[Ee]xpr\\?["']?[ \t]*[:=][ \t]*(?:\\?["'\x60][^"'\x60\\]|''\n|"""|\|\|\||<<|f["']|intstr\.)`,
);
const SIGN_OF_RULE_OR_PANEL =
  /\b(?:[Aa]lert\\?["']?[ \t]*[:=][ \t]*\\?["'][A-Z]|[Rr]ecord\\?["']?[ \t]*[:=][ \t]*\\?["']\w+:|(?:refId|legendFormat)\\?["']?:)/;

/** A template of a rule file, such as an ERB file, has its rules in YAML's syntax. */
const YAML_RULE = /^[ \t]*- (?:alert|record): .*\r?\n(?:.*\n){0,8}?[ \t]*expr:/gm;

const COMMENT_LINE = /^[ \t]*(?:#|\/\/|\/?\*)/;

/** This matches the end of each name in `PROMQL_CALL`, and is quick because it starts at the "(". */
const END_OF_CALL = /\((?<=(?:rate|ease|elta|eriv|nges|sets|near|_time|tile|by ?|out ?)\()/;
const PARTS_OF_KEYS = ["xpr", "uery", "promql", "metric"];

/** Chooses the patterns that can match. Most texts fail these quick tests, and so need no pattern. */
function patternsFor(text: string): RegExp[] {
  const patterns = text.includes("(") && END_OF_CALL.test(text) ? [PROMQL_CALL] : [];
  if (!PARTS_OF_KEYS.some((part) => text.includes(part))) return patterns;
  patterns.push(SELECTOR_UNDER_KEY);
  if (SIGN_OF_PROMETHEUS.test(text)) patterns.push(PLAIN_QUERY_UNDER_KEY);
  if (!text.includes("xpr")) return patterns;
  patterns.push(YAML_RULE);
  if (SIGN_OF_RULE_OR_PANEL.test(text)) patterns.push(STRING_UNDER_EXPR);
  return patterns;
}

/** Returns the offset of each line, other than a comment, that seems to hold a query. */
function* linesWithQueries(text: string): Generator<number> {
  for (const pattern of patternsFor(text)) {
    let lineEnd = 0;
    for (const { index } of text.matchAll(pattern)) {
      if (index < lineEnd) continue;
      const lineStart = text.lastIndexOf("\n", index) + 1;
      lineEnd = text.includes("\n", index) ? text.indexOf("\n", index) : text.length;
      if (!COMMENT_LINE.test(text.slice(lineStart, index))) yield lineStart;
    }
  }
}

export const seemsToHoldQueries = (text: string): boolean => !linesWithQueries(text).next().done;

const EXPR_KEY = /\b[Ee]xpr\\?["']?[ \t]*[:=]/g;

/** Estimates the number of queries by the `expr` keys, or else by the lines that look like PromQL. */
export const estimateQueries = (text: string): number =>
  text.match(EXPR_KEY)?.length ?? Math.max(1, new Set(linesWithQueries(text)).size);
