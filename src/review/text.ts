import type { Entry } from "../project/lint/report.js";
import { printable } from "../text/printable.js";
import { count } from "../text/words.js";

// The Markdown of our comments. Whatever comes from a rule file stands in code, where no host makes
// a mention, a link, HTML or a quick action of it.

/** Says what a comment of ours is for, so that a later run knows it again. */
export interface Mark {
  readonly kind: "finding" | "summary";
  readonly key: string;
}

export interface Suggestion {
  readonly tag: string;
  readonly lines: readonly string[];
}

/** Bitbucket, which takes the least, refuses a comment of more than 32,768 characters. */
const MAX_LENGTH = 30_000;
const MAX_CODE_LENGTH = 2000;

/** A link definition is the one thing that all three hosts keep and do not show. */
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

/** A suggestion must be the exact text. One that could leave its block is not offered. */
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

/** Lists the findings that have no comment of their own. */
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

/** For a comment that stays because people have answered it. It loses its mark and its suggestion. */
export function closedText(body: string): string {
  const text = body.replace(MARK_LINE, "").replace(/\n```suggestion[^]*/, "");
  return `**No longer reported here.**\n\n${text.trim()}`;
}
