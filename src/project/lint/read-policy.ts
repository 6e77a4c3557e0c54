import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { errorsIn, FileError } from "../../io/file-error.js";
import { observe } from "../../io/observe.js";
import { withSlashes } from "../files/paths.js";
import { readSource } from "../../io/read.js";
import type { Reach } from "../../policies/connection.js";
import type { PintRun } from "../../policies/pint/filter.js";
import { readPintPolicy } from "../../policies/pint/read.js";
import {
  readPromruvalPolicy,
  usualIgnoreWords,
  type Surroundings,
} from "../../policies/promruval/read.js";
import type { IgnoreWords } from "../../policies/promruval/to-checks.js";
import { refuse } from "../../policies/settings.js";
import type { Policy } from "../../lint/setup.js";
import { attempt, SourceError } from "../../text/diagnostic.js";

export function readWith<T>(path: string, read: (source: string) => T): T {
  const { text } = readSource(path);
  const result = attempt(() => read(text));
  if (!(result instanceof SourceError)) return result;
  throw errorsIn(path, text, [result.toFinding()]);
}

/** An editor hands over an absolute path, and a pattern is usually written for a relative one. */
const spellingsOf = (path: string): string[] =>
  isAbsolute(path) || path.startsWith("..") ? [path, withSlashes(relative(".", path))] : [path];

/** The variables of the environment that a pint configuration can mean. */
function variablesIn(source: string): Record<string, string | undefined> {
  const names = source.match(/(?<=ENV_)\w+/g) ?? [];
  return Object.fromEntries(names.map((name) => [name, observe("variable", name)]));
}

export interface PolicyFlags extends Omit<Reach, "readFile"> {
  readonly runsRule: Surroundings["runsRule"];
  readonly requiresOwner: boolean;
  readonly run: PintRun;
}

/** Reads pint and promruval configurations. Throws a `FileError` if one is wrong. */
export function readPolicies(paths: readonly string[], flags: PolicyFlags): Policy[] {
  const words = usualIgnoreWords();
  return paths.map((path) => readPolicy(path, flags, words));
}

function readPolicy(path: string, flags: PolicyFlags, words: IgnoreWords): Policy {
  const { runsRule, requiresOwner, run, isOnline, usesOwnServers } = flags;
  if (/\.(?:j|lib)sonnet$/.test(path))
    throw new FileError(
      path,
      "rulefmt does not run Jsonnet; pass the JSON that `jsonnet` prints for this file",
    );
  const include: Surroundings["include"] = (name, read) => {
    if (isAbsolute(name.text)) refuse(name, "this path must be relative to the configuration");
    try {
      return readWith(join(dirname(path), name.text), read);
    } catch (error) {
      if (!(error instanceof FileError) || error.details) throw error;
      return refuse(name, error.message);
    }
  };
  const reachFrom = (folder: string): Reach => ({
    isOnline,
    usesOwnServers,
    readFile(name) {
      try {
        return readSource(resolve(folder, name.text)).text;
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        return refuse(name, error.message);
      }
    },
  });
  const token = process.env.PROMETHEUS_BEARER_TOKEN;
  return readWith(path, (source) =>
    isPromruval(path, source)
      ? readPromruvalPolicy(source, {
          include,
          runsRule,
          words,
          token,
          reach: reachFrom(dirname(path)),
        })
      : readPintPolicy(source, {
          environment: variablesIn(source),
          requiresOwner,
          spellingsOf,
          run,
          reach: reachFrom("."),
        }),
  );
}

export const isPromruval = (path: string, source: string): boolean =>
  !path.endsWith(".hcl") && (/\.(?:ya?ml|json)$/.test(path) || source.includes("validationRules"));
