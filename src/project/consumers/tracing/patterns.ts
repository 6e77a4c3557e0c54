import { posix } from "node:path";
import { escapeRegExp } from "../../../text/regexp.js";
import { withSlashes } from "../../files/paths.js";

/**
 * A pattern is what is known of a string that a template computes, such as a path or a key. It can
 * hold the `*` of a glob, and `UNKNOWN` for each part that cannot be worked out.
 */
export type Pattern = string;

export const UNKNOWN = "\0";
export const ANY_STRING: readonly Pattern[] = [UNKNOWN];

/** A string with more possible values than this counts as unknown. */
const MAX_PATTERNS = 64;
/** Matching takes polynomial time in the number of wildcards, so further ones are merged. */
const MAX_WILDCARDS = 3;

export const isLiteral = (pattern: Pattern): boolean => !/[\0*]/.test(pattern);

/** A variable such as `rules_file` whose value is not known is taken to name any file with rules. */
export const unknownStringIn = (variable: string): readonly Pattern[] =>
  /rule|alert/i.test(variable) ? [`${UNKNOWN}*`] : ANY_STRING;

export function alternatives(patterns: readonly Pattern[]): readonly Pattern[] {
  const distinct = [...new Set(patterns)];
  return distinct.length === 0 || distinct.length > MAX_PATTERNS ? ANY_STRING : distinct;
}

/** Returns the strings that result from joining one alternative of each part. */
export const concatenated = (parts: readonly (readonly Pattern[])[]): readonly Pattern[] =>
  parts.reduce(
    (starts, ends) => alternatives(starts.flatMap((start) => ends.map((end) => start + end))),
    [""],
  );

export function matcherOf(pattern: Pattern): (text: string) => boolean {
  const pieces = pattern.split(/((?:\*\*\/|[\0*])+)/);
  const kept = 2 * MAX_WILDCARDS;
  if (pieces.length > kept + 1) pieces.splice(1, pieces.length - kept, UNKNOWN);
  const source = pieces.map((piece, index) => {
    if (index % 2 === 0) return escapeRegExp(piece);
    return piece === "*" ? "[^/]*" : ".*";
  });
  const expression = new RegExp(`^${source.join("")}$`, "s");
  return (text) => expression.test(text);
}

/** Returns true when nothing but its extension is known of the name of a file, as in `{{ item }}.yml`. */
export const isVague = (path: Pattern): boolean =>
  /(?:^|\/)[\0_.-]*\0[\0_.-]*(?:\.\w+)*$/.test(path) &&
  !/rule|alert/i.test(posix.basename(posix.dirname(path)));

/** Returns a test for the files that a path can name. A relative path may start in any folder. */
export function pathMatcherOf(path: Pattern): (file: string) => boolean {
  // `?`, `[ab]` and `{a,b}` are widened to `*`. What precedes `..` is dropped if it is not known.
  const glob = withSlashes(path)
    .replace(/\?|\[[^\]/]*\]|\{[^}/]*\}/g, "*")
    .replace(/^.*\0.*\/\.\.\//, "");
  const normal = posix.normalize(glob).replace(/^(?:\.\.\/)+/, "");
  const isRooted = /^(?:[/\0]|\w:)/.test(normal);
  const matches = matcherOf(isRooted ? normal : `${UNKNOWN}/${normal}`);
  return (file) => matches(withSlashes(file));
}
