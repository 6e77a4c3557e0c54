import { matcherValue, quoteString, type MatcherValue } from "../../languages/promql/literals.js";
import { compileRegexp } from "../../languages/promql/regexp.js";
import { withoutAnchors } from "../../languages/promql/rewrite/pattern.js";
import type { Matcher } from "../../languages/promql/tree.js";
import type { Finding } from "../../text/diagnostic.js";
import { problem } from "../check.js";

// These checks find matchers that do not select what their author most likely meant.

const SIGNS_OF_PATTERN = [
  /\.[*+]/, // api-.*
  /^\d(?:\.\.|\d\.)(?:$|\|)/, // 5..
  /\[\^?(?:\w-\w)+\]|^\[\d+\]\.|^\d+\[\d+\]|\\d(?![a-z])/, // 5[0-9][0-9]
  /^(?!.*(?: \||\| ))[\w .:/-]+(?:\|[\w .:/-]+)+\|?$/, // 500|503
  /\([\w.:/-]+(?:\|[\w.:/-]+)+\)/, // api-(eu|us)
  /^\^[\w/(]/, // ^api$
  /[.\]]\{\d+(?:,\d*)?\}/, // 5.{2}
  /^\(\?i\)/, // (?i)api
];

/** A label with a name like these can have a regular expression as its literal value. */
const LABEL_OF_PATTERNS = /pattern|regex|query|filter|expr|match/i;
/** A label with a name like these holds a route as declared, which can look like a pattern. */
const LABEL_OF_ROUTES = /route|handler|path/i;
/** Envoy's cluster names hold `|`, as in `outbound|80||api`, but are not patterns. */
const ENVOY_CLUSTER = /^(?:in|out)bound\|/;
/** A longer value is not tested against `SIGNS_OF_PATTERN`, because that would take too long. */
const MAX_LENGTH = 500;

/** Matches a value that a shell would read as "starts with", such as `api-*` and `5*`. */
const GLOB = /^(?:[\w-]*[_-]|\d+)\*$/;
const globAsPattern = (glob: string): string => glob.replace("*", ".*");

/** Returns the pattern that the value of `=` or `!=` seems meant as, or undefined for plain text. */
function patternMeant({ label, value }: MatcherValue): string | undefined {
  const isDeclaredRoute = LABEL_OF_ROUTES.test(label) && /[{(^<]/.test(value);
  if (LABEL_OF_PATTERNS.test(label) || isDeclaredRoute || ENVOY_CLUSTER.test(value))
    return undefined;
  // Elasticsearch's exporters put an index pattern such as `logs-*` in a label as literal text.
  if (GLOB.test(value)) return /index/i.test(label) ? undefined : globAsPattern(value);
  // In `="~5.."`, the tilde of `=~` was typed inside the quotes by mistake.
  const pattern = value.replace(/^~/, "");
  const hasSign = value.length <= MAX_LENGTH && SIGNS_OF_PATTERN.some((sign) => sign.test(pattern));
  return hasSign ? pattern : undefined;
}

/** Reports a pattern under `=` or `!=`, such as `status="5.."`, which is compared as plain text. */
export function checkLiteral(matcher: Matcher): Finding[] {
  const written = matcherValue(matcher);
  const pattern = patternMeant(written);
  if (pattern === undefined || typeof compileRegexp(pattern) === "string") return [];
  const [effect, meant] = written.operator === "=" ? ["selects", "=~"] : ["leaves out", "!~"];
  const message = `${written.operator} takes no pattern, so this ${effect} only series with this very text; write ${matcher.name.text}${meant}${quoteString(pattern)}`;
  return [problem("warning", matcher, message, "pattern-misread")];
}

/** Reports a shell wildcard used as a regular expression, such as `job=~"api-*"`. */
export function checkGlob(matcher: Matcher): Finding[] {
  const { operator, value } = matcherValue(matcher);
  if (!GLOB.test(value)) return [];
  const message = `"*" repeats only the character before it, so this does not match all that start so; write ${matcher.name.text}${operator}${quoteString(globAsPattern(value))}`;
  return [problem("warning", matcher, message, "pattern-misread")];
}

/** Matches a pattern without wildcards: plain text, alternatives of text, or one character class. */
const FIXED_PART = /^(?:(?:[\w:/ |()-]|\.(?=\w)|\\\W|\(\?:)+|\[[^\]]+\])$/;

/** Reports one anchor meant as a prefix or suffix test, as in `status=~"^5"` and `host=~"-db$"`. */
export function checkOneAnchor(matcher: Matcher): Finding[] {
  const { operator, value } = matcherValue(matcher);
  const atStart = value.startsWith("^");
  const atEnd = /(?<!\\)\$\)*(?:$|\|)/.test(value);
  const part = withoutAnchors(value);
  if (atStart === atEnd || !FIXED_PART.test(part) || (atEnd && value.includes("^"))) return [];
  // In "a|$", the anchor is an alternative that matches the empty value, and no mistake.
  if (/(?:^|[(|])(?:$|[)|])/.test(part)) return [];
  const group = part.includes("|") && !/^\([^()]*\)$/.test(part) ? `(${part})` : part;
  const [which, pattern] = atStart ? ["start", `${group}.*`] : ["end", `.*${group}`];
  const message = `a pattern must match the whole value, so this does not match all that ${which} with it; write ${matcher.name.text}${operator}${quoteString(pattern)}`;
  return [problem("warning", matcher, message, "pattern-misread")];
}
