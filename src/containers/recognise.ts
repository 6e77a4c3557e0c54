import { hasLegacyAlert, legacyRulesStart } from "../languages/legacy/recognise.js";

// These heuristics look at raw text and paths, so that files without rules need not be parsed.

const EXPR_KEY = /\bexpr["']?[ \t]*:/;
const RULE_KEY = /\b(?:alert|record|rules|promql_expr_test)["']?[ \t]*:/;

/** Returns false only when the text certainly has no rule in YAML. */
export const mayHoldYamlRules = (text: string): boolean =>
  EXPR_KEY.test(text) && RULE_KEY.test(text);

/** Returns false only when the text certainly has no rule, in YAML or in Prometheus 1.x syntax. */
export const mayHoldRules = (text: string): boolean =>
  mayHoldYamlRules(text) ||
  hasLegacyAlert(text) ||
  legacyRulesStart(text) !== undefined ||
  /\.(?:rules?|alerts)["']?:[ \t]*\|/.test(text);

/** Returns true for text that may have rule groups. It also finds a rule without `expr`, for lint. */
export const mayHoldGroups = (text: string): boolean =>
  /\bgroups["']?:/.test(text) && /\b(?:alert|record|expr)["']?:|\brules: *\[\]/.test(text);

/** Unlike `mayHoldRules`, this ignores `key = value` lines, which in a template are seldom 1.x rules. */
export const mayBeTemplateOfRules = (text: string): boolean =>
  mayHoldYamlRules(text) || hasLegacyAlert(text);

export const isQueryPath = (path: string | undefined): boolean => /\.promql$/i.test(path ?? "");

export const mayHoldBrokenRules = (text: string): boolean =>
  mayHoldRules(text) || mayHoldGroups(text);

const TEMPLATE_EXTENSION = /\.(?:tpl|tmpl|gotmpl|gotpl|j2|jinja2?|tftpl|template|envsubst)$/i;
const RENDERS_OTHER_FORMAT = /\.(?:md|txt|html|sh|py|json|jsonnet|libsonnet|tf|hcl)\.\w+$/i;

/** Returns true for the name of a template that may produce a rule file, such as `rules.yml.j2`. */
export const isTemplatePath = (path = ""): boolean =>
  TEMPLATE_EXTENSION.test(path) && !RENDERS_OTHER_FORMAT.test(path);

/** Returns true for a path under a `templates` folder, where Helm and Ansible keep their templates. */
export const isInTemplatesFolder = (path: string): boolean =>
  /(?:^|[\\/])templates[\\/]/.test(path);

/** Returns true for a templated `PrometheusRule`, which may take all its rules from the chart's values. */
export const mayBeTemplatedManifest = (text: string): boolean =>
  text.includes("{{") && /^kind: *PrometheusRule\b/m.test(text);

const HEADER_LINES = /^(?:.*(?:\r\n?|\n|$)){0,12}/;
const COMMENT = /(?:^|\s)#.*|\{\{-?\s*\/\*[^]*?(?:\*\/|$(?![^]))|\{#[^]*?(?:#\}|$(?![^]))/gm;

/** Returns true when a comment in the first twelve lines says "do not edit" or "do not change". */
export function isGenerated(text: string): boolean {
  const comments = HEADER_LINES.exec(text)?.[0].match(COMMENT) ?? [];
  return comments.some((comment) => /\bdo not (?:edit|change)\b/i.test(comment));
}

const HELM_SOURCE_LINE = /^# Source: [^\s/:]+\/(?:charts\/[^\s/]+\/)*templates\/\S/m;

/** `helm template` starts each document with a line such as `# Source: app/templates/rules.yaml`. */
export const isRenderedByHelm = (text: string): boolean =>
  text.includes("# Source: ") && HELM_SOURCE_LINE.test(text);
