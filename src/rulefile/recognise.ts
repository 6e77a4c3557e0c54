// What kind of text this is, decided by its content and before any parsing.

const EXPR_KEY = /\bexpr["']?[ \t]*:/;
const RULE_KEY = /\b(?:alert|record|rules|promql_expr_test)["']?[ \t]*:/;

/** False only for text that has no YAML rule in it. */
export const mayHoldYamlRules = (text: string): boolean =>
  EXPR_KEY.test(text) && RULE_KEY.test(text);

// The bounds keep a search through a whole file linear.
const SPACE = String.raw`(?:\s|#.*$|//.*$|/\*(?:[^*]|\*(?!/)){0,5000}\*/)`;
const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\x60[^\x60]*\x60`;
const LABEL_SET = String.raw`\{(?:[\w=,]|${SPACE}|${STRING})*\}`;
const ALERT = String.raw`ALERT${SPACE}{1,500}[\w:]+${SPACE}{1,500}(?:IF|FOR|LABELS)\b`;
const RECORD = String.raw`[a-z_:][\w:]*${SPACE}*(?:${LABEL_SET}${SPACE}*)?=(?![=~]|\s*["'[])`;
const LEGACY_ALERT = new RegExp(String.raw`\b${ALERT}`, "im");
const LEGACY_START = new RegExp(`${ALERT}|${RECORD}`, "imy");
const SKIPPED = /\s+|#.*|\/\/.*|\/\*[^]*?\*\//y;

/** The offset of the first rule, if the text is in the syntax of Prometheus 0.x or 1.x. */
export function legacyRulesStart(text: string): number | undefined {
  let start = 0;
  for (SKIPPED.lastIndex = 0; SKIPPED.test(text);) start = SKIPPED.lastIndex;
  LEGACY_START.lastIndex = start;
  return LEGACY_START.test(text) ? start : undefined;
}

export const hasLegacyAlert = (text: string): boolean => LEGACY_ALERT.test(text);

/** False only for text that has no rule of any syntax in it. */
export const mayHoldRules = (text: string): boolean =>
  mayHoldYamlRules(text) ||
  hasLegacyAlert(text) ||
  legacyRulesStart(text) !== undefined ||
  /\.(?:rules?|alerts)["']?:[ \t]*\|/.test(text);

/** A rule that lacks its `expr` is nothing to format, but the linter has to see it. */
export const mayHoldGroups = (text: string): boolean =>
  /\bgroups["']?:/.test(text) && /\b(?:alert|record|expr)["']?:|\brules: *\[\]/.test(text);

export const isQueryPath = (path: string | undefined): boolean => /\.promql$/i.test(path ?? "");
