import { regexp, type Pattern } from "../pattern.js";
import { listOrEmpty } from "../settings.js";

export const patterns = listOrEmpty(regexp);

export interface PathFilter {
  readonly include: readonly Pattern[];
  readonly exclude: readonly Pattern[];
}

export const matchesAny = (patterns: readonly Pattern[], texts: readonly string[]): boolean =>
  patterns.some((pattern) => texts.some((text) => pattern.test(text)));

/** Whether the filter admits a file. `spellings` are the different ways to write its path. */
export const covers = (spellings: readonly string[], { include, exclude }: PathFilter): boolean =>
  !matchesAny(exclude, spellings) && (include.length === 0 || matchesAny(include, spellings));

/** In a glob, `*` follows a slash or a letter. In a regular expression it follows `.`, `]` or `\w`. */
const GLOB_STAR = /(?<![.\])]|\\\w)\*/;

/** Names the setting of the policy's `block` that keeps a file from lint, if one does. */
export function whyLeftOut(
  block: string,
  spellings: readonly string[],
  filter: PathFilter,
): string | undefined {
  if (covers(spellings, filter)) return undefined;
  if (matchesAny(filter.exclude, spellings)) return `left out by the policy's ${block}.exclude`;
  const hasGlob = filter.include.some(({ shown }) => GLOB_STAR.test(shown));
  const advice = hasGlob ? ", which takes regular expressions and not globs" : "";
  return `left out by the policy's ${block}.include${advice}`;
}
