import { directivesAmong, directivesOn } from "../../rules/directives.js";
import type { Rule } from "../../rules/model.js";
import { listOf, quote } from "../../text/words.js";
import { problem, type Check } from "../../lint/check.js";
import type { Pattern } from "../pattern.js";

export function ownerOf(rule: Rule): string | undefined {
  const own = directivesOn(rule).findLast(({ kind }) => kind === "rule/owner");
  return own?.subject ? own.subject : rule.fileOwner;
}

const ownerCheck = (explain: (owner: string | undefined) => string | undefined): Check => ({
  name: "rule/owner",
  isLocked: true,
  rule(rule) {
    const message = rule.kind === "query" ? undefined : explain(ownerOf(rule));
    return message ? [problem("bug", rule.at, message)] : [];
  },
});

export const hasOwner = ownerCheck((owner) =>
  owner
    ? undefined
    : 'this rule has no owner; add "# pint rule/owner NAME" to it, or "# pint file/owner NAME" to the file',
);

export function hasAllowedOwner(allowed: readonly Pattern[]): Check {
  const explain = (owner: string | undefined): string | undefined =>
    !owner || allowed.some((pattern) => pattern.test(owner))
      ? undefined
      : `the owner ${quote(owner)} must match ${listOf(allowed.map(({ shown }) => shown))}`;
  return {
    ...ownerCheck(explain),
    // A file's owner is checked here only if it has no rules, since each rule inherits the owner.
    file({ rules, comments, groups }) {
      if (rules.length > 0) return [];
      const all = [...comments, ...groups.flatMap((group) => group.comments)];
      return directivesAmong(all).flatMap((directive) => {
        const message = directive.kind === "file/owner" && explain(directive.subject);
        return message ? problem("bug", directive, message, "owner-without-rules") : [];
      });
    },
  };
}
