import { dirname, join, relative, resolve } from "node:path";
import { exists } from "../../io/disk.js";
import { errorsIn, FileError } from "../../io/file-error.js";
import { readSource } from "../../io/read.js";
import { IgnoreRules } from "../files/ignore-rules.js";
import { parseConfig, type FileSettings, type ParsedConfig } from "./parse-config.js";

export const CONFIG_NAME = ".rulefmt.yml";

/** One `.rulefmt.yml`, or the defaults where there is none. */
export class Config {
  readonly exclude: IgnoreRules;
  private readonly overrides: readonly { files: IgnoreRules; settings: FileSettings }[];

  constructor(
    /** Undefined for the defaults. */
    readonly path: string | undefined,
    readonly parsed: ParsedConfig,
  ) {
    const matcherOf = (patterns: readonly string[]): IgnoreRules =>
      IgnoreRules.NONE.with(dirname(resolve(path ?? CONFIG_NAME)), patterns);
    this.exclude = matcherOf(parsed.exclude);
    this.overrides = parsed.overrides.map((settings) => {
      return { files: matcherOf(settings.files), settings };
    });
  }

  /** An override wins over the top level, and a later one over an earlier one. */
  settingsFor(file: string): FileSettings {
    const matching = this.overrides.filter(({ files }) => files.ignores(resolve(file), false));
    return matching.map(({ settings }) => settings).reduce(mergeSettings, this.parsed);
  }
}

function mergeSettings(earlier: FileSettings, later: FileSettings): FileSettings {
  return {
    options: { ...earlier.options, ...later.options },
    checks: [...earlier.checks, ...later.checks],
    server: { ...earlier.server, ...later.server },
  };
}

/** Finds the nearest `.rulefmt.yml`, and reads each one once. */
export class Configs {
  private readonly byDirectory = new Map<string, Config | FileError>();

  constructor(private readonly checkNames?: readonly string[]) {}

  /** Throws a `FileError` if the configuration is wrong; the same one for every file under it. */
  forFile(path: string): Config {
    const config = this.forDirectory(dirname(resolve(path)));
    if (config instanceof FileError) throw config;
    return config;
  }

  private forDirectory(directory: string): Config | FileError {
    let config = this.byDirectory.get(directory);
    if (!config) {
      const parent = dirname(directory);
      if (exists(join(directory, CONFIG_NAME))) config = readConfig(directory, this.checkNames);
      else if (parent === directory) config = new Config(undefined, parseConfig(""));
      else config = this.forDirectory(parent);
      this.byDirectory.set(directory, config);
    }
    return config;
  }
}

function readConfig(directory: string, checkNames?: readonly string[]): Config | FileError {
  const path = relative(".", join(directory, CONFIG_NAME));
  try {
    const { text } = readSource(path);
    const parsed = parseConfig(text, checkNames);
    if (parsed.errors.length === 0) return new Config(path, parsed);
    return errorsIn(path, text, parsed.errors);
  } catch (error) {
    if (error instanceof FileError) return error;
    throw error;
  }
}
