import type { Rule } from "../../../rules/model.js";
import { problem, type CheckDoc, type LintSeverity } from "../../check.js";
import { ServerError, type FollowLink, type LinkRequest } from "../../live/api.js";
import { askEach, type LiveCheck } from "../../live/live-check.js";
import { isHttpAddress } from "../../live/server-settings.js";

export const ruleLink = {
  name: "rule/link",
  description: "Finds an annotation whose URL does not answer with status 200.",
  reason: "Whoever is paged finds no runbook.",
  reports: { bug: ["Another status, or no answer. The block can give it another severity."] },
  notes:
    "It needs `--online` and pint's `link` block. It follows redirects, and skips a URL that holds a template.",
  example: {
    wrong: `
      - alert: KilnCold
        expr: kiln_celsius < 200
        annotations:
          runbook: https://runbooks.example.com/klin`,
    right: `
      - alert: KilnCold
        expr: kiln_celsius < 200
        annotations:
          runbook: https://runbooks.example.com/kiln`,
  },
} satisfies CheckDoc;

export interface LinkSettings extends Omit<LinkRequest, "url"> {
  /** Returns the URL to request for a link, or undefined if the `link` block does not match it. */
  readonly targetOf: (link: string, rule: Rule) => string | undefined;
  readonly severity: LintSeverity;
}

export const followLinks = ({ targetOf, severity, ...request }: LinkSettings): LiveCheck => ({
  name: ruleLink.name,
  withLinks: (rule, { followLink }) =>
    askEach(rule.annotations, async ({ value }) => {
      const link = value.value.trim();
      const url = isFixedLink(link) ? targetOf(link, rule) : undefined;
      if (url === undefined) return [];
      const fault = await faultOfLink({ ...request, url }, followLink, (status) => status === 200);
      return fault ? [problem(severity, value, fault)] : [];
    }),
});

const isFixedLink = (text: string): boolean => isHttpAddress(text) && !/\s|\{\{/.test(text);

/** Returns a message if a link is broken. It names no URL, since the URL may hold a credential. */
export async function faultOfLink(
  request: LinkRequest,
  followLink: FollowLink,
  isGood: (status: number) => boolean,
): Promise<string | undefined> {
  try {
    const status = await followLink(request);
    return isGood(status) ? undefined : `this link answers with status ${status}`;
  } catch (error) {
    if (error instanceof ServerError) return `this link cannot be followed: ${error.message}`;
    throw error;
  }
}
