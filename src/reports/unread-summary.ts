import type { Unread, UnreadFile } from "../project/unread-files.js";
import { count } from "../text/words.js";

export interface UnreadSummary {
  /** This is a phrase such as "3 files with queries not read". */
  readonly total: string;
  /** Each item is a phrase such as "2 in Jsonnet". The most frequent reason comes first. */
  readonly reasons: readonly string[];
}

/** Counts the files that seem to hold queries and were not read. Returns undefined for none. */
export function summariseUnread({ files, isComplete }: Unread): UnreadSummary | undefined {
  if (files.length === 0) return undefined;
  const byReason = new Map<string, number>();
  for (const { reason } of files) byReason.set(reason, (byReason.get(reason) ?? 0) + 1);
  return {
    total: `${isComplete ? "" : "at least "}${count(files.length, "file")} with queries not read`,
    reasons: [...byReason]
      .sort(([, a], [, b]) => b - a)
      .map(([reason, amount]) => `${amount} ${reason}`),
  };
}

/** Says that the search for unread files stopped early, where the summary would otherwise mislead. */
export function adviceOnSearch({ files, isComplete }: Unread, hasRules: boolean): string[] {
  const mayMislead = !isComplete && (files.length > 0 || !hasRules);
  return mayMislead ? ["--verbose searches every other file for queries"] : [];
}

/** Returns the note with which `--verbose` lists an unread file. */
export const describeUnread = ({ reason }: UnreadFile): string =>
  `not read: seems to hold queries, ${reason}`;
