import { quote, suggest } from "../../text/words.js";
import { isQuoted, matcherValue, stringValue } from "../promql/literals.js";
import { compileRegexp, selects } from "../promql/regexp.js";
import type { Selector, Token } from "../promql/tree.js";
import type { Reject } from "../promql/types/validate-selector.js";
import { CONVERSIONS } from "./functions.js";
import type { Step } from "./tree.js";

// This file checks LogQL's stream selectors and the pipeline stages that follow them.

export function checkRegexp(token: Token, reject: Reject): boolean {
  const compiled = compileRegexp(stringValue(token.text));
  if (typeof compiled !== "string") return true;
  reject(token, `invalid regular expression: ${compiled}; Loki uses RE2 syntax`);
  return false;
}

export function checkStreamSelector(selector: Selector, reject: Reject): void {
  const matchers = selector.matchers?.items ?? [];
  const invalid = matchers.filter(
    ({ operator, value }) => value && operator?.text.endsWith("~") && !checkRegexp(value, reject),
  );
  if (invalid.length === 0 && matchers.every((matcher) => selects(matcherValue(matcher), "")))
    reject(selector, "this would select every stream; add a matcher that needs a value");
}

export function checkSteps(steps: readonly Step[], reject: Reject): void {
  let hasRange = false;
  let isUnwrapped = false;
  for (const [index, step] of steps.entries()) {
    const { name, first } = step;
    if (name !== "range") {
      if (isUnwrapped && name !== "label filter")
        reject(first, "only label filters may follow unwrap; move this stage in front of it");
      checkStage(step, reject);
    } else if (hasRange) {
      reject(first, "the range is set already; remove one of the two");
    } else if (index > 0 && index < steps.length - 1) {
      reject(first, "a range must follow the selector or the last stage; move it");
    }
    hasRange ||= name === "range";
    isUnwrapped ||= name === "unwrap";
  }
}

function checkStage({ name, first, tokens }: Step, reject: Reject): void {
  const strings = tokens.filter(isQuoted);
  switch (name) {
    case "line filter": {
      const address = tokens.find(({ text }) => /^ip$/i.test(text));
      if (address && !first.text.endsWith("=")) reject(address, "ip() goes with |= or != only");
      else if (first.text.endsWith("~")) for (const text of strings) checkRegexp(text, reject);
      break;
    }
    case "regexp":
      for (const text of strings) {
        if (checkRegexp(text, reject) && !/\(\?P?<\w+>/.test(stringValue(text.text)))
          reject(text, "this extracts no label; name a group, as in (?P<status>\\d+)");
      }
      break;
    case "pattern":
      for (const text of strings) checkPattern(text, reject);
      break;
    case "label_format":
      checkAssignedOnce(tokens, reject);
      break;
    case "unwrap": {
      const [, , conversion, open] = tokens;
      if (conversion && open && !CONVERSIONS.includes(conversion.text.toLowerCase())) {
        const advice = suggest(conversion.text, CONVERSIONS);
        reject(conversion, `unknown conversion ${quote(conversion.text)}; ${advice}`);
      }
      break;
    }
    default:
      for (const [index, token] of tokens.entries())
        if (tokens[index - 1]?.text.endsWith("~")) checkRegexp(token, reject);
  }
}

function checkPattern(token: Token, reject: Reject): void {
  const pattern = stringValue(token.text);
  if (!/<(?!_>)[a-z_]\w*>/i.test(pattern))
    reject(token, "this extracts no label; name a capture, as in <status>");
  else if (/<[a-z_]\w*><[a-z_]\w*>/i.test(pattern))
    reject(token, "two captures need text between them");
}

function checkAssignedOnce(tokens: readonly Token[], reject: Reject): void {
  const assigned = new Set<string>();
  for (const label of tokens.filter((_, index) => tokens[index + 1]?.text === "=")) {
    if (assigned.has(label.text))
      reject(label, `${quote(label.text)} is set twice in one label_format; use a second stage`);
    assigned.add(label.text);
  }
}
