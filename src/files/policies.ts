import { dirname, isAbsolute, join } from "node:path";
import { readPintPolicy } from "../lint/policy/pint/read.js";
import { readPromruvalPolicy, type Surroundings } from "../lint/policy/promruval/read.js";
import { refuse } from "../lint/policy/settings.js";
import type { Policy } from "../lint/setup.js";
import { attempt, locate, SourceError } from "../text/diagnostic.js";
import { FileError } from "./file-error.js";
import { readSource } from "./read.js";

function readWith<T>(path: string, read: (source: string) => T): T {
  const { text } = readSource(path);
  const result = attempt(() => read(text));
  if (!(result instanceof SourceError)) return result;
  throw new FileError(path, result.message, {
    text,
    diagnostics: locate(text, [result.toFinding()]),
  });
}

/** Reads a pint or promruval configuration. Throws a `FileError` if it is wrong. */
export function readPolicy(path: string, runsRule: Surroundings["runsRule"]): Policy {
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
  return readWith(path, (source) => {
    const isPromruval =
      !path.endsWith(".hcl") &&
      (/\.(?:ya?ml|json)$/.test(path) || source.includes("validationRules"));
    return isPromruval
      ? readPromruvalPolicy(source, { include, runsRule })
      : readPintPolicy(source, process.env);
  });
}
