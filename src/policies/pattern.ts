import type { RE2JS } from "re2js";
import { compileRegexp } from "../languages/promql/regexp.js";
import type { Rule } from "../rules/model.js";
import { listOf, quote } from "../text/words.js";
import { refuse, text, type Parser, type Text } from "./settings.js";

/** A test that a policy applies to a name or a value, such as a regular expression or a list. */
export interface Pattern {
  /** Messages use this text to name the strings that match, as in `"page" or "ticket"`. */
  readonly shown: string;
  /** This text completes the message "the value must …", as in `match "kiln_.*"`. */
  readonly expectation: string;
  /** Tests a value. `rule` is needed by pint's patterns that contain templates, like `$alert`. */
  test(value: string, rule?: Rule): boolean;
}

const MAX_SHOWN = 10;

export function oneOf(texts: readonly Text[]): Pattern {
  const more = texts.length > MAX_SHOWN ? [`${texts.length - MAX_SHOWN} more`] : [];
  const shown = listOf([...texts.slice(0, MAX_SHOWN).map((each) => quote(each.shown)), ...more]);
  const values = new Set(texts.map((each) => each.text));
  const expectation = shown ? `be ${shown}` : "not be set";
  return { shown, expectation, test: (value) => values.has(value) };
}

export const exactly = (value: Text): Pattern => oneOf([value]);

export const not = (pattern: Pattern): Pattern => ({
  shown: `anything but ${pattern.shown}`,
  expectation: `not ${pattern.expectation}`,
  test: (value, rule) => !pattern.test(value, rule),
});

export const matching = (source: Text, regexpFor: (rule?: Rule) => RE2JS): Pattern => ({
  shown: quote(source.shown),
  expectation: `match ${quote(source.shown)}`,
  test: (value, rule) => regexpFor(rule).matcher(value).find(),
});

/** Adds `^` and `$` with no group, as pint and promruval do, so `a|b` also matches "ax". */
export const anchored = (pattern: string): string => `^${pattern}$`;

export function compileSetting(pattern: string, source: Text): RE2JS {
  const compiled = compileRegexp(pattern);
  if (typeof compiled !== "string") return compiled;
  // The compiler's reason quotes the pattern, so it is left out if the pattern may hold a secret.
  const reason = source.text === source.shown ? `: ${compiled}` : "";
  return refuse(source, `invalid regular expression${reason}`);
}

export const regexp: Parser<Pattern> = (setting) => {
  const source = text(setting);
  const compiled = compileSetting(anchored(source.text), source);
  return matching(source, () => compiled);
};

export const EVERYTHING: Pattern = {
  shown: "any name",
  expectation: "be anything",
  test: () => true,
};
