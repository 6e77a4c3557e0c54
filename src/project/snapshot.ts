import { isGenerated } from "../containers/recognise.js";
import { EDITIONS } from "../editions.js";
import { resolveOptions, type FormatOptions, type Options } from "../options.js";
import type { Obstacle } from "../rules/model.js";
import { Configs } from "./config/config.js";
import type { FileSettings } from "./config/parse-config.js";
import { Consumers } from "./consumers.js";
import type { FileSystem } from "./files/file-system.js";
import { Files, type SourceFile } from "./files/files.js";
import type { FoundFile } from "./files/find.js";

export const STANDARD_INPUT_NAME = "<stdin>";

/** Says how a file came to be part of a request. */
type Origin = Pick<FoundFile, "isNamed" | "isExcluded"> & { readonly isStandardInput?: boolean };

/** A file's text, together with the settings that apply to it. */
export interface Source extends SourceFile, Origin, FileSettings {
  readonly options: Options;
  /** This is false when neither a flag nor the configuration sets the edition. */
  readonly hasEdition: boolean;
  /** Returns a reason to rewrite none of the file's queries, such as a chart that needs their layout. */
  readonly findObstacle: () => Obstacle | undefined;
}

const GENERATED: Obstacle = {
  code: "generated",
  why: "the file is generated; name it to format it",
};

/**
 * The view of a project that one request works on. It reads each configuration and each template
 * only once, so a later request takes a new snapshot.
 */
export class Snapshot {
  readonly files: Files;
  readonly configs: Configs;
  readonly consumers: Consumers;

  /** `overrides` are the options from the command line, which win over any configuration. */
  constructor(
    fileSystem: FileSystem,
    private readonly overrides: FormatOptions = {},
    checkNames?: readonly string[],
  ) {
    this.files = new Files(fileSystem);
    this.configs = new Configs(this.files, checkNames);
    this.consumers = new Consumers(this.files);
  }

  /** Returns a snapshot of the same files in which a configuration may name only these checks. */
  withCheckNames(checkNames: readonly string[]): Snapshot {
    return new Snapshot(this.files.system, this.overrides, checkNames);
  }

  optionsFor(path: string): Options {
    return resolveOptions(this.configs.settingsFor(path).options, this.overrides);
  }

  toSource(file: SourceFile, { isNamed, isExcluded, isStandardInput }: Origin): Source {
    const { path, text } = file;
    const { options: configured, checks, server } = this.configs.settingsFor(path);
    const options = resolveOptions(configured, this.overrides);
    const hasEdition = (this.overrides.edition ?? configured.edition) !== undefined;
    const findObstacle = (): Obstacle | undefined => {
      const skipsGenerated = !isNamed && !EDITIONS[options.edition].formatsGeneratedFiles;
      if (skipsGenerated && isGenerated(text)) return GENERATED;
      if (path === STANDARD_INPUT_NAME) return undefined;
      return this.consumers.obstacleFor(path, text, options.edition);
    };
    const origin = { isNamed, isExcluded, isStandardInput };
    return { ...file, ...origin, options, checks, server, hasEdition, findObstacle };
  }
}
