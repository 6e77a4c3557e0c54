import { dirname, isAbsolute, join, resolve } from "node:path";
import type { RuleStates } from "../../lint/changes/rule-states.js";
import type { Policy } from "../../lint/setup.js";
import type { NetworkAccess } from "../../policies/connection.js";
import { readPintPolicy } from "../../policies/pint/read.js";
import {
  readPromruvalPolicy,
  defaultIgnoreWords,
  type PromruvalOptions,
} from "../../policies/promruval/read.js";
import { refuse } from "../../policies/settings.js";
import { attempt, SourceError } from "../../text/diagnostic.js";
import type { RequestContext } from "../context.js";
import { errorsIn, FileError, orFileError } from "../errors.js";
import type { Files, SourceFile } from "../files/files.js";
import { withSlashes } from "../files/paths.js";
import { asksServers, type LintRequest } from "./request.js";

/** Runs `parse` on a file's text, and turns its `SourceError` into a `FileError` with a position. */
export function parseFile<Result>(
  { path, text }: SourceFile,
  parse: (text: string) => Result,
): Result {
  const result = attempt(() => parse(text));
  if (result instanceof SourceError) throw errorsIn(path, text, [result.toFinding()]);
  return result;
}

export const isPromruval = ({ path, text }: SourceFile): boolean =>
  !path.endsWith(".hcl") && (/\.(?:ya?ml|json)$/.test(path) || text.includes("validationRules"));

/** Reads pint's and promruval's configurations, with the files and variables that they name. */
export class PolicyReader {
  /** This lists every text and variable that has been read, so that the cache notices a change. */
  readonly inputs: unknown[] = [];
  private readonly files: Files;
  /** promruval's configurations share these words, which any of them can change for all. */
  private readonly words = defaultIgnoreWords();

  constructor(
    private readonly context: RequestContext,
    private readonly request: LintRequest,
    private readonly states: RuleStates,
  ) {
    this.files = context.snapshot.files;
  }

  /** Throws a `FileError` if the configuration is wrong. */
  read(path: string): Policy {
    if (/\.(?:j|lib)sonnet$/.test(path)) {
      const advice = "pass the JSON that `jsonnet` prints for this file";
      throw new FileError(path, `rulefmt does not run Jsonnet; ${advice}`);
    }
    const file = this.readFile(path);
    return parseFile(file, (text) =>
      isPromruval(file) ? this.readPromruval(text, dirname(path)) : this.readPint(text),
    );
  }

  private readPint(text: string): Policy {
    const { changed, watch, requireOwner = false } = this.request;
    const names = text.match(/(?<=ENV_)\w+/g) ?? [];
    const environment = Object.fromEntries(
      names.map((name) => [name, this.context.environment.variables[name]]),
    );
    this.inputs.push(environment);
    const command = watch ? "watch" : "lint";
    return readPintPolicy(text, {
      environment,
      requiresOwner: requireOwner,
      // An editor hands over an absolute path, but a pattern is usually written for a relative one.
      spellingsOf: (path) =>
        isAbsolute(path) || path.startsWith("..")
          ? [path, withSlashes(this.files.relative(path))]
          : [path],
      run: { command: changed ? "ci" : command, stateOf: this.states.stateOf },
      access: this.reachFrom("."),
    });
  }

  private readPromruval(text: string, folder: string): Policy {
    const { enableRule = [], disableRule = [] } = this.request;
    const include: PromruvalOptions["include"] = (name, parse) => {
      if (isAbsolute(name.text)) refuse(name, "this path must be relative to the configuration");
      const result = orFileError(() => parseFile(this.readFile(join(folder, name.text)), parse));
      if (!(result instanceof FileError)) return result;
      if (result.details) throw result;
      return refuse(name, result.message);
    };
    return readPromruvalPolicy(text, {
      include,
      runsRule: (name) =>
        !disableRule.includes(name) && (enableRule.length === 0 || enableRule.includes(name)),
      words: this.words,
      token: this.context.environment.variables.PROMETHEUS_BEARER_TOKEN,
      access: this.reachFrom(folder),
    });
  }

  private reachFrom(folder: string): NetworkAccess {
    return {
      isOnline: asksServers(this.request),
      usesOwnServers: this.request.online ?? false,
      readFile: (name) => {
        const file = orFileError(() =>
          this.readFile(resolve(this.files.absolute(folder), name.text)),
        );
        return file instanceof FileError ? refuse(name, file.message) : file.text;
      },
    };
  }

  private readFile(path: string): SourceFile {
    const file = this.files.read(path);
    this.inputs.push(file);
    return file;
  }
}
