import { yieldToSignals } from "../io/signals.js";
import { readStandardInput } from "../io/standard-input.js";
import { tuneEngineFor } from "../io/tune-engine.js";
import { UsageError } from "../project/errors.js";
import type { ChangeRequest } from "../project/history/change-request.js";
import type { Project } from "../project/project.js";
import type { Listener, Selection } from "../project/sources.js";
import type { Reporter } from "./reporter.js";
import type { Terminal } from "./terminal.js";

interface PathArguments extends ChangeRequest {
  readonly paths: readonly string[];
  readonly stdinFilepath?: string | undefined;
  readonly watch?: boolean;
}

/** Turns a command's paths into the files that it works on. "-", or no path, means standard input. */
export function selectionOf(args: PathArguments): Selection {
  const { paths, stdinFilepath, changed, base, watch } = args;
  if (!changed && base !== undefined) throw new UsageError("--base needs --changed");
  if (changed && paths.includes("-"))
    throw new UsageError("--changed compares files, not standard input");
  // With no path, `--changed` takes this folder, and `--watch` the files that its servers load.
  const defaultsToStandardInput = paths.length === 0 && !changed && !watch;
  if (defaultsToStandardInput && process.stdin.isTTY)
    throw new UsageError('name a file or a directory, or "-" to type on standard input');
  const readsStandardInput = paths.includes("-") || defaultsToStandardInput;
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
    beforeFile: (path) => yieldToSignals(() => files.sizeOf(path)),
    onFilesFound(paths) {
      tuneEngineFor(paths, (path) => files.sizeOf(path));
    },
  };
}
