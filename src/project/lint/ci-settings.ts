import { join, relative } from "node:path";
import { exists } from "../../io/disk.js";
import { readBaseBranch, readHostBlocks, type HostBlocks } from "../../policies/pint/ci.js";
import { isPromruval, readWith } from "./read-policy.js";
import { findRepositoryRoot } from "../files/repository-paths.js";

const PINT_FILE = ".pint.hcl";

/** These blocks are about the repository as a whole, so the file at its root also serves a subfolder. */
function usualFile(): string[] {
  const atRoot = relative(".", join(findRepositoryRoot() ?? ".", PINT_FILE));
  return [PINT_FILE, atRoot].filter((path) => exists(path)).slice(0, 1);
}

/** The first answer that one of pint's files gives. Throws a `FileError` if a file is wrong. */
function fromPint<T>(
  policies: readonly string[],
  read: (source: string, environment: NodeJS.ProcessEnv) => T | undefined,
): T | undefined {
  for (const path of policies.length > 0 ? policies : usualFile()) {
    const answer = readWith(path, (source) =>
      isPromruval(path, source) ? undefined : read(source, process.env),
    );
    if (answer !== undefined) return answer;
  }
  return undefined;
}

export const readConfiguredBase = (policies: readonly string[]): string | undefined =>
  fromPint(policies, readBaseBranch);

export const readHostSettings = (policies: readonly string[]): HostBlocks =>
  fromPint(policies, readHostBlocks) ?? {};
