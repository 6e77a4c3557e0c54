import { createHash } from "node:crypto";
import { normalize } from "node:path";
import { gistOf } from "../../lint/gist.js";
import { withSlashes } from "../files/paths.js";
import { findRepositoryRoot, pathFromRoot } from "../files/repository-paths.js";
import { STANDARD_INPUT_NAME } from "../snapshot.js";
import type { Entry, Report } from "./report.js";

/** A finding in the form that a code host needs. In a repository, its path starts at the root. */
export interface HostEntry extends Entry {
  /** This identifier is unique in a run, and stays the same when lines move or the rule is formatted. */
  readonly fingerprint: string;
}

export const digestOf = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 32);

export function hostEntries({ files, entries }: Report): HostEntry[] {
  const root = findRepositoryRoot(files);
  const paths = new Map<string, string>();
  const fromRoot = (path: string): string => {
    const isFile = root !== undefined && path !== STANDARD_INPUT_NAME;
    return (isFile ? pathFromRoot(files, root, path) : undefined) ?? withSlashes(normalize(path));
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
