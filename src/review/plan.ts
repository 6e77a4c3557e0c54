import type { FileDiff, Place, PullRequest } from "../io/hosts/pull-request.js";
import { applyFix } from "../lint/fix.js";
import { digestOf, type HostEntry } from "../project/lint/host-entries.js";
import { DiffMap, replacementBetween } from "./place.js";
import { canBeSuggested, findingText } from "./text.js";

/** The review comment that is wanted for one finding. Later runs recognise it by `key`. */
interface LineComment {
  readonly key: string;
  readonly place: Place;
  readonly body: string;
}

/** Returns a function that plans a finding's comment, if the finding is on a line that was added. */
export function commentPlanner(
  pullRequest: PullRequest,
  diffs: readonly FileDiff[],
): (entry: HostEntry) => LineComment | undefined {
  const files = new Map(diffs.map((diff) => [diff.path, diff]));
  const maps = new Map<string, DiffMap>();

  return (entry) => {
    const { path, line, endLine, endColumn, fingerprint } = entry;
    const fileText = entry.file?.source.text;
    const file = files.get(path);
    if (!file || fileText === undefined) return undefined;
    const map = maps.get(path) ?? new DiffMap(file, fileText);
    maps.set(path, map);
    const lastLine = endColumn === 1 && endLine > line ? endLine - 1 : endLine;
    const place = map.firstAddedLine(line, lastLine);
    if (!place) return undefined;

    const plain = { key: fingerprint, place, body: findingText(entry, fingerprint) };
    const replacement = replacementBetween(fileText, fixedTextOf(entry) ?? fileText);
    if (!replacement || !canBeSuggested(replacement.lines)) return plain;
    const { lines } = replacement;
    const furtherLines = replacement.lastLine - replacement.firstLine;
    const replacedLines = map.allLines(replacement);
    const tag = pullRequest.suggestionTag(furtherLines + 1);
    if (!replacedLines || !tag) return plain;
    // A posted comment cannot move to other lines, so a different suggestion gets a different key.
    const key = digestOf([fingerprint, furtherLines, lines]);
    return { key, place: replacedLines, body: findingText(entry, key, { tag, lines }) };
  };
}

function fixedTextOf({ file, fix }: HostEntry): string | undefined {
  if (!file || !fix || file.source.findObstacle()) return undefined;
  // No other file is opened, so a fix that needs one gives no suggestion.
  return applyFix(file.review, fix, file.source.options).get(file.review.path);
}
