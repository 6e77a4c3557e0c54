import { RE2JS, RE2JSException } from "re2js";
import { RecentResults } from "../../text/recent-results.js";
import { isValidUtf8, type MatcherValue } from "./literals.js";
import { isRegexp } from "./rewrite/simplify.js";

const compiled = new RecentResults<RE2JS | string>(100_000);

function compile(pattern: string): RE2JS | string {
  try {
    return RE2JS.compile(pattern);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    // Go allows two capture groups with one name but re2js does not, so retry without the names.
    const unnamed = pattern.replace(/(?<=\()\?P?<\w+>/g, "");
    if (/duplicate/i.test(error.message) && unnamed !== pattern) return compile(unnamed);
    return error.message.replace(/^error parsing regexp: /, "").slice(0, 200);
  }
}

/** Compiles a regular expression as Go does. Returns the error message when it is invalid. */
export const compileRegexp = (pattern: string): RE2JS | string =>
  compiled.get(pattern, () => (isValidUtf8(pattern) ? compile(pattern) : "invalid UTF-8"));

/** Matches patterns of only words, `|`, `.`, `.*` and `.+`, which are valid without compiling. */
const SIMPLE_PATTERN = /^(?:[\w|:/ -]|\.[*+]?){0,500}$/;

/** Returns the reason why Go refuses a regular expression, or undefined when it is valid. */
export function regexpError(pattern: string): string | undefined {
  const regexp = SIMPLE_PATTERN.test(pattern) ? undefined : compileRegexp(pattern);
  return typeof regexp === "string" ? regexp : undefined;
}

function matchesWhole(pattern: string, value: string): boolean {
  if (value === "" && SIMPLE_PATTERN.test(pattern))
    return pattern.replaceAll(".*", "").split("|").includes("");
  const regexp = compileRegexp(`(?s)${pattern}`);
  return typeof regexp === "object" ? regexp.matches(value) : pattern === value;
}

/** Returns true when the matcher accepts a series whose label has this value. */
export function selects(matcher: MatcherValue, value: string): boolean {
  const matches = isRegexp(matcher) ? matchesWhole(matcher.value, value) : matcher.value === value;
  return matcher.operator.startsWith("!") ? !matches : matches;
}

/** Returns true when one matcher is an `=` whose value the other refuses, so no series has both. */
export const excludeEachOther = (a: MatcherValue, b: MatcherValue): boolean =>
  a.label === b.label &&
  ((a.operator === "=" && !selects(b, a.value)) || (b.operator === "=" && !selects(a, b.value)));
