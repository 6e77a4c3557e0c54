import { expand } from "../../evaluate/template/expand.js";
import { ALERT_VOCABULARY } from "../../languages/go-template/names.js";
import { parseTemplate } from "../../languages/go-template/parse.js";
import type { Entry, Rule } from "../../rules/model.js";
import { SourceError, type Finding } from "../../text/diagnostic.js";
import { quote } from "../../text/words.js";
import { faultOfLink } from "../../lint/checks/live/rule-link.js";
import { askEach, type Ask, type LinkContext } from "../../lint/live/live-check.js";
import type { Pattern } from "../pattern.js";
import type { Requirement } from "./requirement.js";
import { errorsOfQuery } from "./query.js";

// This file holds the requirements on a rule's labels and annotations, which are its "entries".

export type EntryKind = "label" | "annotation";

export const entriesMatching = (rule: Rule, kind: EntryKind, key: Pattern): Entry[] =>
  (kind === "label" ? rule.labels : rule.annotations).filter((entry) =>
    key.test(entry.key.value, rule),
  );

export const eachEntry =
  (kind: EntryKind, key: Pattern, check: (entry: Entry, rule: Rule) => Finding[]): Requirement =>
  (rule) =>
    entriesMatching(rule, kind, key).flatMap((entry) => check(entry, rule));

export const present =
  (kind: EntryKind, key: Pattern): Requirement =>
  (rule) =>
    entriesMatching(rule, kind, key).length > 0
      ? []
      : [{ at: rule.at, message: `the ${kind} ${key.shown} is required; add it` }];

export const absent = (kind: EntryKind, key: Pattern): Requirement =>
  eachEntry(kind, key, ({ key }) => [
    { at: key, message: `the ${kind} ${quote(key.value)} is not allowed; remove it` },
  ]);

export const notEmpty = (kind: EntryKind, key: Pattern): Requirement =>
  eachEntry(kind, key, ({ key, value }) =>
    value.value === ""
      ? [{ at: key, message: `the ${kind} ${quote(key.value)} is empty; give it a value` }]
      : [],
  );

/** Requires `allowed` values. `split` can divide a value into parts that must each be allowed. */
export const valueMatches = (
  kind: EntryKind,
  key: Pattern,
  allowed: Pattern,
  split: (value: string, rule: Rule) => string[] = (value) => [value],
): Requirement =>
  eachEntry(kind, key, ({ key, value }, rule) => {
    const wrong = split(value.value, rule).find((part) => !allowed.test(part, rule));
    if (wrong === undefined) return [];
    const subject = `${wrong === value.value ? "" : `${quote(wrong)} in `}the ${kind} ${quote(key.value)}`;
    return [{ at: value, message: `${subject} must ${allowed.expectation}`, quotes: [key.value] }];
  });

export const holdsQuery = (key: Pattern): Requirement =>
  eachEntry("annotation", key, ({ value }) =>
    errorsOfQuery(value).map(({ at, message }) => ({ at, message: `invalid query: ${message}` })),
  );

const URL_HOST = /^(?:\w+:\/\/)?(?:[^/@]*@)?(\[[\da-f:.]+\]|[^/:?#]+)(?::\d{1,5})?(?:[/?#]|$)/i;
const HOST_PART = /^[\p{L}\d_][\p{L}\d_-]*$/u;

/** Whether the text is a URL. As in promruval, the scheme may be missing: `example.com/a`. */
function isUrl(text: string): boolean {
  const hasScheme = /^[a-z][a-z\d+.-]*:\/\//i.test(text);
  if (/\s/.test(text) || (hasScheme && !/^(?:https?|ftp|tcp|udp|wss?):\/\/[^/]/.test(text)))
    return false;
  const host = URL_HOST.exec(text)?.[1] ?? "";
  const parts = host.replace(/\.$/, "").split(".");
  const isHost = host.startsWith("[") || parts.every((part) => HOST_PART.test(part));
  return isHost && (hasScheme || /[.:]/.test(text.split("/")[0] ?? ""));
}

/** Returns an annotation's URL, or undefined. `asTemplate` first expands it, with no labels. */
function urlIn({ value }: Entry, asTemplate: boolean): string | undefined {
  const template = asTemplate
    ? parseTemplate(value.value)
    : [{ kind: "text", text: value.value } as const];
  if (template instanceof SourceError) return undefined;
  const text = expand(template, ALERT_VOCABULARY, new Map([["Value", "0"]]));
  return isUrl(text) ? text : undefined;
}

export const holdsUrl = (key: Pattern, asTemplate: boolean): Requirement =>
  eachEntry("annotation", key, (entry) =>
    urlIn(entry, asTemplate) === undefined
      ? [
          {
            at: entry.value,
            message: `the annotation ${quote(entry.key.value)} must be a URL`,
            quotes: [entry.key.value],
          },
        ]
      : [],
  );

const LINK_TIMEOUT = 30;

/** Requests an annotation's URL. As in promruval, status 404 fails and other statuses pass. */
export const resolvesUrl =
  (key: Pattern, asTemplate: boolean): Ask<LinkContext> =>
  (rule, { followLink }) =>
    askEach(entriesMatching(rule, "annotation", key), async (entry) => {
      const url = urlIn(entry, asTemplate);
      if (url === undefined) return [];
      const request = { url, timeout: LINK_TIMEOUT };
      const message = await faultOfLink(request, followLink, (status) => status !== 404);
      return message ? [{ at: entry.value, message }] : [];
    });
