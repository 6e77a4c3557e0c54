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
