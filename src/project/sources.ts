import { resolve } from "node:path";
import type { CheckLevels } from "../check-levels.js";
import { EDITIONS } from "../editions.js";
import { readIfPossible, sizeOf } from "../io/disk.js";
import { asFileError } from "../io/file-error.js";
import { readSource, readSourceIf, readStandardInput, type SourceFile } from "../io/read.js";
import { tuneEngineFor } from "../io/tune-engine.js";
import { resolveOptions, type Options } from "../options.js";
import type { Obstacle } from "../rules/model.js";
import {
  isGenerated,
  isQueryPath,
  mayBeTemplateOfRules,
  mayHoldRules,
} from "../containers/recognise.js";
import type { StatedFacts } from "../stated-facts.js";
import { Configs } from "./config/config.js";
import { Consumers } from "./consumers.js";
import { findFiles, type FoundFile } from "./files/find.js";
import type { Arguments } from "../cli/flags/flag.js";
import type { sourceFlags } from "../cli/flags/shared.js";
import type { Reporter } from "../cli/reporter.js";
import { UsageError, type Terminal } from "../cli/terminal.js";

export interface Source extends SourceFile {
  readonly options: Options;
  readonly checks: readonly CheckLevels[];
  readonly server: StatedFacts;
  readonly isStandardInput: boolean;
  /** The configuration excludes its name, so it is passed through unchanged. */
  readonly isExcluded: boolean;
  /** False where neither a flag nor the configuration sets the edition. */
  readonly hasEdition: boolean;
  /** Why no expression in it may be rewritten, for a reason that the file alone does not show. */
  readonly findObstacle: () => Obstacle | undefined;
}

const GENERATED: Obstacle = {
  code: "generated",
  why: "the file is generated; name it to format it",
};

export const STANDARD_INPUT_NAME = "<stdin>";

export const readsStandardInput = ({ paths }: { paths: readonly string[] }): boolean =>
  paths.length === 0 || paths.includes("-");

interface Selection {
  /** Whether a file that was found, and not named, is worth handling. */
  readonly isWanted?: (text: string) => boolean;
  /** Whether a named file that the configuration excludes is still read, to be passed through. */
  readonly readsExcluded?: boolean;
  /** The names that `checks` may use in a configuration. By default any. */
  readonly checkNames?: readonly string[];
  /** Gets the templates with rules that were found by their extension, where the edition reads none. */
  readonly onUnreadTemplate?: (source: Source) => void;
  /** The other files are not even read. */
  readonly only?: ((path: string) => boolean) | undefined;
}

/**
 * Calls `handle` for standard input, for each named file, and for each wanted file in a directory or
 * a glob. An error in one file is reported, and the others are still handled.
 */
export async function forEachSource(
  args: Arguments<typeof sourceFlags>,
  terminal: Terminal,
  reporter: Pick<Reporter, "fileError">,
  handle: (source: Source) => Promise<void> | void,
  {
    isWanted = mayHoldRules,
    readsExcluded = false,
    checkNames,
    onUnreadTemplate,
    only,
  }: Selection = {},
): Promise<void> {
  if (args.paths.length === 0 && process.stdin.isTTY) {
    throw new UsageError('name a file or a directory, or "-" to type on standard input');
  }
  if (args.stdinFilepath !== undefined && !readsStandardInput(args))
    throw new UsageError('--stdin-filepath names standard input; remove the paths, or add "-"');
  const configs = new Configs(checkNames);
  const files = await findFiles(
    args.paths.filter((path) => path !== "-"),
    configs,
    reporter.fileError,
  );
  tuneEngineFor(files, ({ path }) => sizeOf(path));

  const readAndHandle = async (
    path: string,
    read: () => Promise<Source> | Source | undefined,
  ): Promise<void> => {
    try {
      const source = await read();
      if (source) await handle(source);
    } catch (error) {
      reporter.fileError(asFileError(path, error));
    }
  };

  const consumers = new Consumers();
  const toSource = (
    file: SourceFile,
    found: Pick<FoundFile, "isNamed" | "isExcluded">,
    isStandardInput = false,
  ): Source => {
    const { path, text } = file;
    const { options: configured, checks, server } = configs.forFile(path).settingsFor(path);
    const options = resolveOptions(configured, args.options);
    const hasEdition = (args.options.edition ?? configured.edition) !== undefined;
    const findObstacle = (): Obstacle | undefined => {
      const skipsGenerated = !found.isNamed && !EDITIONS[options.edition].formatsGeneratedFiles;
      if (skipsGenerated && isGenerated(text)) return GENERATED;
      return path === STANDARD_INPUT_NAME
        ? undefined
        : consumers.obstacleFor(path, text, options.edition);
    };
    const { isExcluded } = found;
    return {
      ...file,
      options,
      checks,
      server,
      hasEdition,
      findObstacle,
      isStandardInput,
      isExcluded,
    };
  };

  const readFile = (found: FoundFile): Source | undefined => {
    const { path, isNamed, isExcluded } = found;
    if (isExcluded && !readsExcluded) return undefined;
    if (only && !only(path)) return undefined;
    const { edition } = resolveOptions(
      configs.forFile(path).settingsFor(path).options,
      args.options,
    );
    const isWorthReading = (text: string): boolean =>
      isWanted(text) && (!found.isFoundAsTemplate || mayBeTemplateOfRules(text));
    if (found.isFoundAsTemplate && !EDITIONS[edition].readsTemplates) {
      // Such a file must fail no run, so not even an error in reading it counts.
      const text = (onUnreadTemplate && readIfPossible(path)) ?? "";
      if (isWorthReading(text))
        onUnreadTemplate?.(toSource({ path, text, encoding: "UTF-8" }, found));
      return undefined;
    }
    const file =
      isNamed || isQueryPath(path) ? readSource(path) : readSourceIf(path, isWorthReading);
    return file && toSource(file, found);
  };

  if (readsStandardInput(args)) {
    const path = args.stdinFilepath ?? STANDARD_INPUT_NAME;
    await readAndHandle(path, async () => {
      const config = configs.forFile(path);
      const isExcluded = !!args.stdinFilepath && config.exclude.ignores(resolve(path), false);
      return toSource(await readStandardInput(path), { isNamed: true, isExcluded }, true);
    });
  }
  for (const [done, file] of files.entries()) {
    terminal.progress(done, files.length);
    await readAndHandle(file.path, () => readFile(file));
  }
}
