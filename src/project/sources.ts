import { isQueryPath, mayBeTemplateOfRules, mayHoldRules } from "../containers/recognise.js";
import { EDITIONS } from "../editions.js";
import { asFileError, type FileError } from "./errors.js";
import type { SourceFile, TextTest } from "./files/files.js";
import { FileFinder, type FoundFile } from "./files/find.js";
import { STANDARD_INPUT_NAME, type Snapshot, type Source } from "./snapshot.js";
import type { UnreadFiles } from "./unread-files.js";

/** Says which files a request is about. */
export interface Selection {
  /** Each path is a file, a folder or a glob. */
  readonly paths: readonly string[];
  readonly standardInput?: StandardInput | undefined;
  /** With this set, a named file that the configuration excludes is handed back unchanged. */
  readonly readsExcluded?: boolean;
}

interface StandardInput {
  /** The text is treated as if it were saved at this path, if one is given. */
  readonly path?: string | undefined;
  readonly read: (path: string) => Promise<SourceFile>;
}

/** The callbacks through which a project reports on any request while it works. */
export interface Listener {
  /** This is called for a file that cannot be handled. The request goes on with the other files. */
  readonly onError: (error: FileError) => void;
  /** This is called with the list of files before the first one is read. */
  readonly onFilesFound?: (paths: readonly string[]) => void;
  /** This is awaited before each file is read, which lets the caller yield to the event loop. */
  readonly beforeFile?: (path: string) => Promise<void>;
  readonly onProgress?: (done: number, total: number, unit?: string) => void;
}

export interface SourceFilter {
  /** Decides by its text whether to handle a file that was found in a folder or by a glob. */
  readonly isWanted?: TextTest;
  /** Files for whose path this returns false are not even read. */
  readonly only?: ((path: string) => boolean) | undefined;
  /** This is called for each template with rules that is skipped because its edition reads none. */
  readonly onUnreadTemplate?: (source: Source) => void;
  /** This collects the files that are skipped, so that those with queries can be counted. */
  readonly unread?: UnreadFiles | undefined;
}

/** Calls `handle` for standard input, for each named file, and for each wanted file that is found. */
export async function forEachSource(
  snapshot: Snapshot,
  { paths, standardInput, readsExcluded }: Selection,
  filter: SourceFilter,
  listener: Listener,
  handle: (source: Source) => Promise<void> | void,
): Promise<void> {
  const { files, configs } = snapshot;
  const passedOver = filter.unread?.passedOver;
  const finder = new FileFinder(files, configs.excludes, listener.onError, passedOver);
  const found = await finder.find(paths);
  listener.onFilesFound?.(found.map(({ path }) => path));

  const readAndHandle = async (
    path: string,
    read: () => Promise<Source> | Source | undefined,
  ): Promise<void> => {
    try {
      const source = await read();
      if (source) await handle(source);
    } catch (error) {
      listener.onError(asFileError(path, error));
    }
  };

  if (standardInput) {
    const { path = STANDARD_INPUT_NAME, read } = standardInput;
    await readAndHandle(path, async () => {
      const isExcluded = configs.excludes(path) && path !== STANDARD_INPUT_NAME;
      const origin = { isNamed: true, isExcluded, isStandardInput: true };
      return snapshot.toSource(await read(path), origin);
    });
  }
  for (const [done, file] of found.entries()) {
    listener.onProgress?.(done, found.length);
    await listener.beforeFile?.(file.path);
    if (!file.isExcluded || readsExcluded)
      await readAndHandle(file.path, () => readFound(snapshot, file, filter));
    else if (files.isFile(file.path)) passedOver?.addFile(file.path, true);
  }
}

function readFound(snapshot: Snapshot, found: FoundFile, filter: SourceFilter): Source | undefined {
  const { files } = snapshot;
  const { path, isNamed, isFoundAsTemplate } = found;
  const { isWanted = mayHoldRules, only, onUnreadTemplate, unread } = filter;
  if (only && !only(path)) return undefined;
  unread?.addOpened(path);
  const { edition } = snapshot.optionsFor(path);
  const isWorthReading = (text: string): boolean => {
    const mayHaveRules = isWanted(text) && (!isFoundAsTemplate || mayBeTemplateOfRules(text));
    if (!mayHaveRules) unread?.addWithoutRules(path, text);
    return mayHaveRules;
  };
  if (isFoundAsTemplate && !EDITIONS[edition].readsTemplates) {
    // A template must not fail a run of this edition, so not even an error in reading it counts.
    const text = (onUnreadTemplate && files.readIfPossible(path)) ?? "";
    if (isWorthReading(text))
      onUnreadTemplate?.(snapshot.toSource({ path, text, encoding: "UTF-8" }, found));
    return undefined;
  }
  const file = isNamed || isQueryPath(path) ? files.read(path) : files.readIf(path, isWorthReading);
  return file && snapshot.toSource(file, found);
}
