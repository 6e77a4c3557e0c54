import { readStandardInput } from "../io/standard-input.js";
import { tuneEngineFor } from "../io/tune-engine.js";
import { UsageError } from "../project/errors.js";
import type { Project } from "../project/project.js";
import type { Listener, Selection } from "../project/sources.js";
import type { Reporter } from "./reporter.js";
import type { Terminal } from "./terminal.js";

interface PathArguments {
  readonly paths: readonly string[];
  readonly stdinFilepath?: string | undefined;
  readonly changed?: boolean;
  readonly base?: string | undefined;
}

/** Turns a command's paths into the files that it works on. "-", or no path, means standard input. */
export function selectionOf({ paths, stdinFilepath, changed, base }: PathArguments): Selection {
  if (!changed && base !== undefined) throw new UsageError("--base needs --changed");
  if (changed && paths.includes("-"))
    throw new UsageError("--changed compares files, not standard input");
  if (!changed && paths.length === 0 && process.stdin.isTTY)
    throw new UsageError('name a file or a directory, or "-" to type on standard input');
  const readsStandardInput = paths.includes("-") || (paths.length === 0 && !changed);
  if (stdinFilepath !== undefined && !readsStandardInput)
    throw new UsageError('--stdin-filepath names standard input; remove the paths, or add "-"');
  return {
    paths: changed && paths.length === 0 ? ["."] : paths.filter((path) => path !== "-"),
    standardInput: readsStandardInput
      ? { path: stdinFilepath, read: readStandardInput }
      : undefined,
  };
}

/** Returns the callbacks that all commands share, which print errors and show the progress. */
export function listenerFor(project: Project, terminal: Terminal, reporter: Reporter): Listener {
  const { files } = project.snapshot();
  return {
    onError: reporter.fileError,
    onProgress: terminal.progress,
    onFilesFound(paths) {
      tuneEngineFor(paths, (path) => files.sizeOf(path));
    },
  };
}
