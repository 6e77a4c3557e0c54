import { codeOf } from "../languages/promql/lexemes.js";
import { spanAt } from "../text/diagnostic.js";
import type { Span } from "../text/edits.js";

// The one answer to whether something else fills in a part of a scalar.

const PLACEHOLDER = /\{\{|\{%|<%|\$\{|\$__|%\{~? *(?:if|for) /g;
/** These are ordinary in a string, but no name, duration or operator has them. */
const PLACEHOLDER_IN_CODE = /\$[\w(]+|<<|\[\[|%\(\w+\)[sd]/;
/** Grafana's variables and Python's doubled braces come along when a query is copied. */
const PASTED = /^\$(?:__|[a-z])|^\{\{\s*\w+\s*(?:=~?|![=~])\s*["']/;

/** For a value that is no query, such as a duration or a name. */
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

/** `${1}`, or `${name}` for a group of that name, is `label_replace`'s own syntax. */
export function isCaptureReference(source: string, offset: number): boolean {
  const name = /^\$\{(\w+)\}/.exec(source.slice(offset, offset + 100))?.[1];
  return name !== undefined && (/^\d+$/.test(name) || source.includes(`<${name}>`));
}

/** True for a placeholder that nothing will fill in, since it was copied by mistake. */
export const isPasted = (source: string, placeholder: Span): boolean =>
  PASTED.test(source.slice(placeholder.start));

/** Whatever fills in a string cannot mend the query around it. */
export const hasPlaceholdersOnlyInStrings = (source: string): boolean =>
  !findPlaceholderInQuery(codeOf(source), false) && !/\{[{%][^}]*["'`]/.test(source);

/** `${__range}` and `${job:regex}`. A plain `${job}` cannot be told from a template's. */
export const isGrafanaVariable = (text: string): boolean => /^\$\{(?:__|\w+:[a-z]+\}$)/.test(text);

/** `.Values` alone is a typo for `.Value`. */
export const FOREIGN_MARK =
  /\{%[-+]?\s*(?:raw|if|for|set|macro|include|import|from|block|extends)\b|%\{~? *(?:if|for) |<%[-=]|\{\{[^{}\n]{0,200}?(?<![\w)])\.(?:Values(?!\s*(?:-?\}\}|\|\s*(?:humanize|printf)))|Release|Chart|Capabilities|Files)\b|\{\{-?\s*(?:include|tpl|toYaml|required)\s/;

export const hasForeignMark = (text: string): boolean => FOREIGN_MARK.test(text);

/** Stands for each character of a hole. It is for private use, so no rule file has it. */
export const FILLER = "\uE000";
