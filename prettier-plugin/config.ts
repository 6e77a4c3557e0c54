import { resolve } from "node:path";
import { FileError } from "../src/io/file-error.js";
import type { FormatOptions } from "../src/options.js";
import { Configs } from "../src/project/config/config.js";

/** Undefined for an excluded file. Nothing is cached, since the file can change while an editor runs. */
export function readConfig(filepath: string): FormatOptions | undefined {
  try {
    const config = new Configs().forFile(filepath);
    const isExcluded = config.exclude.ignores(resolve(filepath), false);
    return isExcluded ? undefined : config.settingsFor(filepath).options;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    const at = error.details?.diagnostics[0];
    const message = `${error.path}${at ? `:${at.line}:${at.column}` : ""}: ${error.message}`;
    // Prettier's command prints the stack of any error that has no position in the file at hand.
    throw Object.assign(new Error(message), { stack: message });
  }
}
