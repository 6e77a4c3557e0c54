import { DISK } from "../src/io/disk.js";
import type { FormatOptions } from "../src/options.js";
import { FileError } from "../src/project/errors.js";
import { Snapshot } from "../src/project/snapshot.js";

/** Files can change while an editor runs, so the plugin takes a new snapshot for each question. */
export const takeSnapshot = (): Snapshot => new Snapshot(DISK);

/** Returns the options of `.rulefmt.yml` for this file, or undefined if the file is excluded. */
export function readConfig(filepath: string): FormatOptions | undefined {
  try {
    const { configs } = takeSnapshot();
    return configs.excludes(filepath) ? undefined : configs.settingsFor(filepath).options;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    const at = error.details?.diagnostics[0];
    const message = `${error.path}${at ? `:${at.line}:${at.column}` : ""}: ${error.message}`;
    // Prettier's command prints the stack of any error that has no position in the file at hand.
    throw Object.assign(new Error(message), { stack: message });
  }
}
