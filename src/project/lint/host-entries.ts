import { createHash } from "node:crypto";
import { normalize } from "node:path";
import { withSlashes } from "../files/paths.js";
import { gistOf } from "../../lint/gist.js";
import { findRepositoryRoot, pathFromRoot } from "../files/repository-paths.js";
import { STANDARD_INPUT_NAME } from "../sources.js";
import type { Entry } from "../../reports/shared.js";

/** A finding as a code host wants it. Its path counts from the repository's root, if it is in one. */
export interface HostEntry extends Entry {
  /** Unique in a run, and the same when lines move or the rule is formatted. */
  readonly fingerprint: string;
}

export const digestOf = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 32);

export function hostEntries(entries: readonly Entry[]): HostEntry[] {
  const root = findRepositoryRoot();
  const paths = new Map<string, string>();
  const fromRoot = (path: string): string => {
    const isFile = root !== undefined && path !== STANDARD_INPUT_NAME;
    return (isFile ? pathFromRoot(root, path) : undefined) ?? withSlashes(normalize(path));
  };
  const repeats = new Map<string, number>();
  return entries.map((entry) => {
    const path = paths.get(entry.path) ?? fromRoot(entry.path);
    paths.set(entry.path, path);
    const identity = JSON.stringify([path, entry.code, entry.ruleName, gistOf(entry.message)]);
    const repeat = repeats.get(identity) ?? 0;
    repeats.set(identity, repeat + 1);
    return { ...entry, path, fingerprint: digestOf([identity, repeat]) };
  });
}
