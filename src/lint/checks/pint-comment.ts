import { directivesAmong, type Directive } from "../../rules/directives.js";
import type { Comment } from "../../rules/model.js";
import type { Finding } from "../../text/diagnostic.js";
import { quote, suggest } from "../../text/words.js";
import { problem, type BuiltInCheck } from "../check.js";

const checkComments = (comments: readonly Comment[], isAttached: boolean): Finding[] =>
  directivesAmong(comments).flatMap((directive) => {
    // A `rule/set` comment is validated by the check that it configures, in a run against a server.
    if (directive.kind === "rule/set") return [];
    if (directive.error) return problem("warning", directive, directive.error);
    if (isAttached || /^(?:file\/|ignore)/.test(directive.kind)) return [];
    const advice = `put it directly above one, or write file/${directive.kind.replace("rule/", "")}`;
    const message = `this comment is on no rule, so it has no effect; ${advice}`;
    return problem("warning", directive, message);
  });

function whyIneffective(directive: Directive, checkNames: readonly string[]): string | undefined {
  const { kind, subject } = directive;
  if (kind.startsWith("ignore/"))
    return subject ? `pint does not take this comment; remove ${quote(subject)}` : undefined;
  const check = subject.replace(/\(.*/, "");
  const namesCheck = /(?:disable|snooze)$/.test(kind) && check && !check.startsWith("promruval/");
  if (!namesCheck || checkNames.includes(check)) return undefined;
  return `this turns nothing off, since no check is called ${quote(check)}; ${suggest(check, checkNames)}`;
}

export const pintComment = {
  name: "pint/comment",
  description: "Finds a `# pint` comment that has no effect.",
  reason: "The check that it was meant to turn off still runs.",
  reports: {
    warning: [
      "A comment that lacks its check or its date, or that is on no rule.",
      "A comment that names no check, or that has more text after `ignore/…`.",
    ],
  },
  example: {
    wrong: `
      # pint snooze alerts/for
      - alert: KilnCold
        expr: kiln_celsius < 200`,
    right: `
      # pint snooze 2030-01-31 alerts/for
      - alert: KilnCold
        expr: kiln_celsius < 200`,
  },
  directives: (directives, { checkNames }) =>
    directives.flatMap((directive) => {
      const why = whyIneffective(directive, checkNames);
      return why ? problem("warning", directive, why, "idle-comment") : [];
    }),
  file: ({ comments }) => checkComments(comments, false),
  group: ({ comments }) => checkComments(comments, true),
  rule: ({ comments }) => checkComments(comments, true),
} satisfies BuiltInCheck;
