import type { Engine } from "../../../languages/actions/tree.js";
import { templateActionsIn } from "../../../languages/yaml/tokenize.js";
import {
  pairOf,
  textOf,
  visitYaml,
  type Place,
  type YamlFile,
} from "../../../languages/yaml/tree.js";
import { lineEnd, lineStart } from "../../../text/lines.js";
import { FOREIGN_MARK, hasForeignMark } from "../../placeholders.js";
import { isNamedRule } from "../locate.js";

// Rule files have Go templates of their own, in labels and annotations. These functions tell those
// from the Helm, Jinja and ERB templates that produce a rule file, and return the evidence's offset.

const PROMETHEUS_ACTION =
  /\$(?:label|value|external)|\{\s*labels\.|(?<![\w)])\.(?:Labels|Value|External\w+)\b|(?<![.$\w])query\b/;
/** Matches an action that prints a `{{`, such as `{{ "{{" }}` or `{{ print "On {{ $labels.job }}" }}`. */
const ESCAPED_ACTION =
  /\{\{-?\s*(?:\(?(?:printf?|s?quote)\s+(?:"[^"\n]*"\s+)?)?(?:"(?:[^"\\\n]|\\.){0,999}?|'[^'\n]{0,999}?|`[^`]{0,999}?)\{\{/;

export const hasEscapedAction = (text: string): boolean => ESCAPED_ACTION.test(text);

export function isForeignAction(text: string, start: number): boolean {
  const action = /^[^]*?(?:\}\}|%\}|$)/.exec(text.slice(start, start + 300))?.[0] ?? "";
  return !PROMETHEUS_ACTION.test(action) || ESCAPED_ACTION.test(action) || action.startsWith("{%");
}

/** Matches `{{` before a key or a lone `}`, as in `{{"name": …`, which no Go or Jinja expression starts with. */
const DOUBLED_BRACE = /\{\{\s*(?:\}(?!\})|(?:"[\w-]*"|[\w-]+):)/y;
const CLOSERS: Readonly<Record<string, string>> = { "{{": "}}", "{%": "%}", "{#": "#}" };

/** Returns true when the `{{`, `{%` or `{#` at this offset is a slip that no template engine accepts. */
function isStrayBrace(text: string, offset: number): boolean {
  const closer = CLOSERS[text.slice(offset, offset + 2)];
  DOUBLED_BRACE.lastIndex = offset;
  return !!closer && (DOUBLED_BRACE.test(text) || !text.includes(closer, offset));
}

const DOUBLE_QUOTED = /"(?:[^"\\]|\\.){0,999}"/g;
/** Matches an action without a quote or a backslash, which cannot break the quotes around it. */
const HARMLESS_ACTION = /\{\{[^"\\{}]*\}\}/g;

/** Returns true when all actions on this offset's line are in quotes, and so cause no YAML error. */
function hasOnlyQuotedActions(text: string, offset: number): boolean {
  const line = text.slice(lineStart(text, offset), lineEnd(text, offset));
  const rest = line.replace(DOUBLE_QUOTED, (quoted) => quoted.replace(HARMLESS_ACTION, ""));
  return !/\{[{%#]|<%|\$\{/.test(rest);
}

/** Returns true when no template engine would mend this invalid YAML, despite the mark at `offset`. */
export function onlyLooksLikeTemplate(text: string, offset: number): boolean {
  if (hasForeignMark(text) || hasEscapedAction(text)) return false;
  if (!isStrayBrace(text, offset) && !hasOnlyQuotedActions(text, offset)) return false;
  for (const start of templateActionsIn(text))
    if (start !== offset && isForeignAction(text, start)) return false;
  return true;
}

export function templateInInvalidYaml(text: string, errorOffset: number): number | undefined {
  const mark = FOREIGN_MARK.exec(text) ?? ESCAPED_ACTION.exec(text);
  if (mark) return mark.index;
  const start = lineStart(text, errorOffset);
  const line = text.slice(start, lineEnd(text, errorOffset));
  const action = /^\s*(?:\{\{|\{%|\{#|<%)|\{\{/.exec(line);
  const offset = action ? start + action.index + action[0].length - 2 : undefined;
  return offset !== undefined && isForeignAction(text, offset) ? offset : undefined;
}

/** Returns true for a rule's label or annotation, whose free text may just quote another tool's syntax. */
const isFreeText = ({ parent }: Place): boolean => {
  const owner = parent?.parent?.node;
  const isEntry = /^(?:labels|annotations)$/.test(textOf(parent?.pair?.key) ?? "");
  return isEntry && owner?.kind === "map" && isNamedRule(owner);
};

/**
 * Finds Helm or Jinja syntax in the strings of a rule file or a manifest. Helm values and Ansible
 * variables are not searched, because each of their strings is expanded separately.
 */
export function templateInStrings(
  file: YamlFile,
): { offset: number; isCertain: boolean } | undefined {
  if (!hasForeignMark(file.text)) return undefined;
  let offset: number | undefined;
  let isCertain = false;
  visitYaml(file, (place) => {
    const { node, pair, parent } = place;
    if (!parent)
      return node.kind === "map" && !!(pairOf(node, "groups") ?? pairOf(node, "apiVersion"));
    // Queries and embedded files are skipped here, because each of them is tested separately.
    if (/^(?:expr|data|values)$/.test(textOf(pair?.key) ?? "")) return false;
    const mark = node.kind === "scalar" && FOREIGN_MARK.exec(node.value);
    if (mark) {
      offset ??= node.sourceOffset(mark.index);
      isCertain ||= !isFreeText(place);
    }
    return !isCertain;
  });
  return offset === undefined ? undefined : { offset, isCertain };
}

/** Returns true when the offset is inside a scalar in single or double quotes. */
export function isInQuotes(file: YamlFile, offset: number): boolean {
  let isQuoted = false;
  visitYaml(file, ({ node }) => {
    const isAround = node.start <= offset && offset < node.end;
    if (isAround && node.kind === "scalar") isQuoted = ["single", "double"].includes(node.style);
    return isAround;
  });
  return isQuoted;
}

/**
 * Jinja expands nothing in an Ansible variable that is `raw` from its first line to its last. This
 * turns those two lines into comments, so that the offsets stay.
 */
export function withoutRawWrapper(value: string): string {
  const isWrapped = /^\{%-? *raw *%\}\n/.test(value) && /\n\{% *endraw *-?%\}\n*$/.test(value);
  if (!isWrapped || value.match(/\{%[-+]?\s*endraw/g)?.length !== 1) return value;
  const last = value.lastIndexOf("{%");
  return `##${value.slice(2, last)}##${value.slice(last + 2)}`;
}

const JINJA_TAG = /\{%[-+]?\s*(?:end)?(?:raw|if|for|set|macro|include|import|from|block)\b|^ *\{#/m;
const TERRAFORM_DIRECTIVE = /%\{~? *(?:if|for) /;

/** Guesses a template's engine. Jinja without `{% %}` tags is reported as `go`, since the two read alike. */
export function engineOf(text: string, path = ""): Engine {
  if (/\.(?:j2|jinja2?)$/i.test(path)) return "jinja";
  if (/\.tftpl$/i.test(path) || TERRAFORM_DIRECTIVE.test(text)) return "terraform";
  // The short pattern comes first, because it rules out most files much faster.
  return /\{[%#]/.test(text) && JINJA_TAG.test(text) ? "jinja" : "go";
}

/** Returns true when the first line is an Ansible `#jinja2:` header that sets other delimiters. */
export const hasCustomDelimiters = (text: string): boolean => /^#jinja2:.*_string\b/.test(text);
