import type { RE2JS } from "re2js";
import { compileRegexp } from "../languages/promql/regexp.js";
import type { Rule } from "../rules/model.js";
import { listOf, quote } from "../text/words.js";
import { refuse, text, type Parser, type Text } from "./settings.js";

/** A test for a name or a value. */
export interface Pattern {
  /** Names what it matches, for messages. */
  readonly shown: string;
  /** Completes "the value must …". */
  readonly expectation: string;
  /** A pattern of pint's can depend on the rule. */
  test(value: string, rule?: Rule): boolean;
}

const MAX_SHOWN = 10;

export function oneOf(texts: readonly Text[]): Pattern {
  const more = texts.length > MAX_SHOWN ? [`${texts.length - MAX_SHOWN} more`] : [];
  const shown = listOf([...texts.slice(0, MAX_SHOWN).map((each) => quote(each.shown)), ...more]);
  const values = new Set(texts.map((each) => each.text));
  return {
    shown,
    expectation: shown ? `be ${shown}` : "not be set",
    test: (value) => values.has(value),
  };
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

/** Both tools put the anchors around a pattern without a group, so `a|b` also matches `ax`. */
export const anchored = (pattern: string): string => `^${pattern}$`;

export function compileSetting(pattern: string, source: Text): RE2JS {
  const compiled = compileRegexp(pattern);
  if (typeof compiled !== "string") return compiled;
  // The reason quotes a piece of the pattern.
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
