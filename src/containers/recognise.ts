import { hasLegacyAlert, legacyRulesStart } from "../languages/legacy/recognise.js";

// Quick tests of raw text. They spare parsing the many files that have nothing to do with rules.

const EXPR_KEY = /\bexpr["']?[ \t]*:/;
const RULE_KEY = /\b(?:alert|record|rules|promql_expr_test)["']?[ \t]*:/;

/** False only for text that has no YAML rule in it. */
export const mayHoldYamlRules = (text: string): boolean =>
  EXPR_KEY.test(text) && RULE_KEY.test(text);

/** False only for text that has no rule of any syntax in it. */
export const mayHoldRules = (text: string): boolean =>
  mayHoldYamlRules(text) ||
  hasLegacyAlert(text) ||
  legacyRulesStart(text) !== undefined ||
  /\.(?:rules?|alerts)["']?:[ \t]*\|/.test(text);

/** A rule that lacks its `expr` is nothing to format, but the linter has to see it. */
export const mayHoldGroups = (text: string): boolean =>
  /\bgroups["']?:/.test(text) && /\b(?:alert|record|expr)["']?:|\brules: *\[\]/.test(text);

/** Templates render every format, and `key = value` in one is seldom a recording rule of 1.x. */
export const mayBeTemplateOfRules = (text: string): boolean =>
  mayHoldYamlRules(text) || hasLegacyAlert(text);

export const isQueryPath = (path: string | undefined): boolean => /\.promql$/i.test(path ?? "");

export const mayHoldBrokenRules = (text: string): boolean =>
  mayHoldRules(text) || mayHoldGroups(text);

const TEMPLATE_EXTENSION = /\.(?:tpl|tmpl|gotmpl|gotpl|j2|jinja2?|tftpl|template|envsubst)$/i;
const RENDERS_OTHER_FORMAT = /\.(?:md|txt|html|sh|py|json|jsonnet|libsonnet|tf|hcl)\.\w+$/i;

/** True for the name of a template that may produce a rule file. */
export const isTemplatePath = (path = ""): boolean =>
  TEMPLATE_EXTENSION.test(path) && !RENDERS_OTHER_FORMAT.test(path);

/** Where Helm and Ansible keep their templates. */
export const isInTemplatesFolder = (path: string): boolean =>
  /(?:^|[\\/])templates[\\/]/.test(path);

/** A chart can take all its rules from its values, so that its manifest shows none. */
export const mayBeTemplatedManifest = (text: string): boolean =>
  text.includes("{{") && /^kind: *PrometheusRule\b/m.test(text);

const HEADER_LINES = /^(?:.*(?:\r\n?|\n|$)){0,12}/;
const COMMENT = /(?:^|\s)#.*|\{\{-?\s*\/\*[^]*?(?:\*\/|$(?![^]))|\{#[^]*?(?:#\}|$(?![^]))/gm;

/** Whether a comment in the first twelve lines says that a program writes this file. */
export function isGenerated(text: string): boolean {
  const comments = HEADER_LINES.exec(text)?.[0].match(COMMENT) ?? [];
  return comments.some((comment) => /\bdo not (?:edit|change)\b/i.test(comment));
}
