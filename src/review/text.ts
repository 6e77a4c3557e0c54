import type { Entry } from "../project/lint/report.js";
import { printable } from "../text/printable.js";
import { count } from "../text/words.js";

// This file writes the Markdown of review comments. Text from a rule file always goes into a code
// span, where no host turns it into a mention, a link, HTML or a quick action.

/** A hidden marker that ends each of rulefmt's comments, so that a later run recognises it. */
export interface Mark {
  readonly kind: "finding" | "summary";
  readonly key: string;
}

export interface Suggestion {
  readonly tag: string;
  readonly lines: readonly string[];
}

/** Bitbucket has the lowest limit of the hosts: it refuses a comment of over 32,768 characters. */
const MAX_LENGTH = 30_000;
const MAX_CODE_LENGTH = 2000;

/** The marker is a Markdown link definition, which all three hosts keep but do not display. */
const markLine = ({ kind, key }: Mark): string => `[rulefmt]: #${kind}-${key}`;
const MARK_LINE = /\n\[rulefmt\]: #(finding|summary)-(\w+)\s*$/;

export function markOf(body: string): Mark | undefined {
  const [, kind, key] = MARK_LINE.exec(body) ?? [];
  return key ? { kind: kind as Mark["kind"], key } : undefined;
}

function code(text: string): string {
  const short = text.length > MAX_CODE_LENGTH ? `${text.slice(0, MAX_CODE_LENGTH)}…` : text;
  // A zero-width space also stops a mention where a host looks for names in the raw text.
  const line = printable(short).replace(/@(?=[\p{L}\p{N}_"])/gu, "@\u200b");
  const longestRun = Math.max(0, ...(line.match(/`+/g) ?? []).map((run) => run.length));
  const ticks = "`".repeat(longestRun + 1);
  return longestRun > 0 ? `${ticks} ${line} ${ticks}` : `${ticks}${line}${ticks}`;
}

/** A suggestion cannot be escaped, so lines that could end its code block are not suggested. */
export function canBeSuggested(lines: readonly string[]): boolean {
  const isSafe = (line: string): boolean => {
    const visible = line.replaceAll("\t", " ");
    return !/```|~~~|^\//.test(line) && printable(visible) === visible;
  };
  return lines.every(isSafe) && lines.join("\n").length < MAX_LENGTH - 3 * MAX_CODE_LENGTH;
}

export function findingText(entry: Entry, key: string, suggestion?: Suggestion): string {
  const block = suggestion ? [["```" + suggestion.tag, ...suggestion.lines, "```"].join("\n")] : [];
  return [
    `**rulefmt: ${entry.severity}** ${code(entry.code)}`,
    code(entry.message),
    ...block,
    markLine({ kind: "finding", key }),
  ].join("\n\n");
}

/** Writes the summary comment, which lists the findings that have no comment on a line. */
export function summaryText(entries: readonly Entry[], key: string): string {
  const items: string[] = [];
  let length = 0;
  for (const { severity, code: check, path, line, message } of entries) {
    const item = `- **${severity}** ${code(check)} at ${code(`${path}:${line}`)}: ${code(message)}`;
    length += item.length + 1;
    if (length > MAX_LENGTH) break;
    items.push(item);
  }
  const left = entries.length - items.length;
  return [
    `**rulefmt** found ${count(entries.length, "problem")} that it could not put on a changed line:`,
    items.join("\n"),
    ...(left > 0 ? [`The job's log has ${left} more.`] : []),
    markLine({ kind: "summary", key }),
  ].join("\n\n");
}

/** Rewrites an obsolete comment that is kept for its replies, without its marker and its suggestion. */
export function closedText(body: string): string {
  const text = body.replace(MARK_LINE, "").replace(/\n```suggestion[^]*/, "");
  return `**No longer reported here.**\n\n${text.trim()}`;
}
