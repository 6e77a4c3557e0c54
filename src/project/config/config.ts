import { dirname, join } from "node:path";
import { errorsIn, FileError, orFileError } from "../errors.js";
import type { Files } from "../files/files.js";
import { IgnoreRules } from "../files/ignore-rules.js";
import { parseConfig, type FileSettings } from "./parse-config.js";

export const CONFIG_NAME = ".rulefmt.yml";

/** One `.rulefmt.yml` with its patterns compiled. The defaults, where no file applies, have no path. */
interface Config {
  readonly path: string | undefined;
  readonly settings: FileSettings;
  readonly exclude: IgnoreRules;
  readonly overrides: readonly { patterns: IgnoreRules; settings: FileSettings }[];
}

const DEFAULTS: Config = {
  path: undefined,
  settings: { options: {}, checks: [], server: {} },
  exclude: IgnoreRules.NONE,
  overrides: [],
};

/**
 * Finds the nearest `.rulefmt.yml` above each file, and reads it once. If that configuration is
 * wrong, each method throws the same `FileError` for every file below it.
 */
export class Configs {
  private readonly byFolder = new Map<string, Config | FileError>();

  /** With `checkNames`, a configuration that sets a level for any other check is wrong. */
  constructor(
    private readonly files: Files,
    private readonly checkNames?: readonly string[],
  ) {}

  /** Returns the path of the configuration that applies to this file, if there is one. */
  pathFor(file: string): string | undefined {
    return this.forFile(file).path;
  }

  /** An override wins over the top level, and a later override over an earlier one. */
  settingsFor(file: string): FileSettings {
    const { settings, overrides } = this.forFile(file);
    return overrides
      .filter(({ patterns }) => patterns.ignores(this.files.absolute(file), false))
      .map((override) => override.settings)
      .reduce(mergeSettings, settings);
  }

  readonly excludes = (path: string, isDirectory = false): boolean =>
    this.forFile(path).exclude.ignores(this.files.absolute(path), isDirectory);

  private forFile(path: string): Config {
    const config = this.forFolder(dirname(this.files.absolute(path)));
    if (config instanceof FileError) throw config;
    return config;
  }

  private forFolder(folder: string): Config | FileError {
    let config = this.byFolder.get(folder);
    if (!config) {
      const parent = dirname(folder);
      if (this.files.exists(join(folder, CONFIG_NAME)))
        config = orFileError(() => this.read(folder));
      else config = parent === folder ? DEFAULTS : this.forFolder(parent);
      this.byFolder.set(folder, config);
    }
    return config;
  }

  private read(folder: string): Config {
    const { path, text } = this.files.read(this.files.relative(join(folder, CONFIG_NAME)));
    const { errors, exclude, overrides, ...settings } = parseConfig(text, this.checkNames);
    if (errors.length > 0) throw errorsIn(path, text, errors);
    return {
      path,
      settings,
      exclude: IgnoreRules.NONE.with(folder, exclude),
      overrides: overrides.map((override) => {
        return { patterns: IgnoreRules.NONE.with(folder, override.files), settings: override };
      }),
    };
  }
}

function mergeSettings(earlier: FileSettings, later: FileSettings): FileSettings {
  return {
    options: { ...earlier.options, ...later.options },
    checks: [...earlier.checks, ...later.checks],
    server: { ...earlier.server, ...later.server },
  };
}
