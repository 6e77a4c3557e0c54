import { join } from "node:path";
import { readBaseBranch } from "../../policies/pint/ci.js";
import type { Variables } from "../environment.js";
import type { Files } from "../files/files.js";
import { findRepositoryRoot } from "../files/repository-paths.js";
import { PINT_FILE } from "./policies.js";
import { isPromruval, parseFile } from "./read-policy.js";

export function readConfiguredBase(
  files: Files,
  variables: Variables,
  policies: readonly string[],
): string | undefined {
  return firstInPint(files, policies, (text) => readBaseBranch(text, variables));
}

/** Returns the first value that `parse` finds in pint's files. Throws a `FileError` for a wrong file. */
export function firstInPint<Value>(
  files: Files,
  policies: readonly string[],
  parse: (text: string) => Value | undefined,
): Value | undefined {
  for (const path of policies.length > 0 ? policies : defaultPintFile(files)) {
    const file = files.read(path);
    const value = isPromruval(file) ? undefined : parseFile(file, parse);
    if (value !== undefined) return value;
  }
  return undefined;
}

/** pint's CI settings are about the whole repository, so the file at its root also serves a subfolder. */
function defaultPintFile(files: Files): string[] {
  const atRoot = files.relative(join(findRepositoryRoot(files) ?? ".", PINT_FILE));
  return [PINT_FILE, atRoot].filter((path) => files.exists(path)).slice(0, 1);
}
