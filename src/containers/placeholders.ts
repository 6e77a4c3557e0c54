import { codeOf } from "../languages/promql/lexemes.js";
import { spanAt } from "../text/diagnostic.js";
import type { Span } from "../text/edits.js";

// These functions detect placeholders: text such as `${X}` or `{{ x }}` that another tool fills in.

const PLACEHOLDER = /\{\{|\{%|<%|\$\{|\$__|%\{~? *(?:if|for) /g;
/** These marks, such as `$x`, are ordinary in a string, so they are placeholders only outside strings. */
const PLACEHOLDER_IN_CODE = /\$[\w(]+|<<|\[\[|%\(\w+\)[sd]/;
/** Matches Grafana's variables and Python's doubled braces, which are often copied along with a query. */
const PASTED = /^\$(?:__|[a-z])|^\{\{\s*\w+\s*(?:=~?|![=~])\s*["']/;

/** Returns true when a value that is not a query, such as a duration or a name, has a placeholder. */
export const hasPlaceholder = (text: string): boolean =>
  text.search(PLACEHOLDER) >= 0 || PLACEHOLDER_IN_CODE.test(text);

export function findPlaceholderInQuery(source: string, parses: boolean): Span | undefined {
  if (parses && source.search(PLACEHOLDER) < 0) return undefined;
  const lastClose = source.lastIndexOf("}}");
  for (const { 0: mark, index } of source.matchAll(PLACEHOLDER)) {
    const isDoubledBrace = !parses && mark === "{{" && index > lastClose;
    if (!isDoubledBrace && !isCaptureReference(source, index)) return spanAt(index, mark.length);
  }
  const inCode = parses ? null : PLACEHOLDER_IN_CODE.exec(codeOf(source));
  return inCode ? spanAt(inCode.index, inCode[0].length) : undefined;
}

/** Returns true at `${1}`, or at `${name}` for a named group, which `label_replace` itself expands. */
export function isCaptureReference(source: string, offset: number): boolean {
  const name = /^\$\{(\w+)\}/.exec(source.slice(offset, offset + 100))?.[1];
  return name !== undefined && (/^\d+$/.test(name) || source.includes(`<${name}>`));
}

/** Returns true for a placeholder that was probably copied by mistake, so that nothing will fill it in. */
export const isPasted = (source: string, placeholder: Span): boolean =>
  PASTED.test(source.slice(placeholder.start));

/** Returns true when all placeholders are in strings, so that no value can repair the query's syntax. */
export const hasPlaceholdersOnlyInStrings = (source: string): boolean =>
  !findPlaceholderInQuery(codeOf(source), false) && !/\{[{%][^}]*["'`]/.test(source);

/** Matches `${__range}` and `${job:regex}`, but not `${job}`, which could be a template's variable. */
export const isGrafanaVariable = (text: string): boolean => /^\$\{(?:__|\w+:[a-z]+\}$)/.test(text);

/** Matches Helm, Jinja, Terraform or ERB syntax. A bare `{{ .Values }}` counts as a typo for `.Value`. */
export const FOREIGN_MARK =
  /\{%[-+]?\s*(?:raw|if|for|set|macro|include|import|from|block|extends)\b|%\{~? *(?:if|for) |<%[-=]|\{\{[^{}\n]{0,200}?(?<![\w)])\.(?:Values(?!\s*(?:-?\}\}|\|\s*(?:humanize|printf)))|Release|Chart|Capabilities|Files)\b|\{\{-?\s*(?:include|tpl|toYaml|required)\s/;

export const hasForeignMark = (text: string): boolean => FOREIGN_MARK.test(text);

/** This private-use character replaces each character of a hole when a template is masked. */
export const FILLER = "\uE000";
