import { EDITIONS } from "../editions.js";
import { resolveOptions, type FormatOptions, type Options } from "../options.js";
import type { Obstacle, RuleFile } from "../rules/model.js";
import { readRuleFile } from "../rules/read-file.js";
import { once } from "../text/once.js";
import { Configs } from "./config/config.js";
import type { FileSettings } from "./config/parse-config.js";
import { Consumers } from "./consumers/consumers.js";
import { NearbyTemplates } from "./consumers/nearby-templates.js";
import type { FileSystem } from "./files/file-system.js";
import { Files, type SourceFile } from "./files/files.js";
import type { FoundFile } from "./files/find.js";
import { GeneratedFiles } from "./generated-files.js";

export const STANDARD_INPUT_NAME = "<stdin>";

/** Says how a file came to be part of a request. */
type Origin = Pick<FoundFile, "isNamed" | "isExcluded"> & { readonly isStandardInput?: boolean };

/** A file's text, together with the settings that apply to it. */
export interface Source extends SourceFile, Origin, FileSettings {
  readonly options: Options;
  /** This is false when neither a flag nor the configuration sets the edition. */
  readonly hasEdition: boolean;
  /** Returns a reason to rewrite none of the file's queries that shows in the file or close to it. */
  readonly findNearbyObstacle: () => Obstacle | undefined;
  /**
   * Returns any reason to rewrite none of the file's queries, such as a chart that needs their layout.
   * This searches the repository, so ask only when there is something to change. A caller that has
   * parsed the text already passes the result.
   */
  readonly findObstacle: (parsed?: RuleFile) => Obstacle | undefined;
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
  private readonly generated: GeneratedFiles;
  readonly configs: Configs;
  readonly nearbyTemplates: NearbyTemplates;
  readonly consumers: Consumers;

  /** `overrides` are the options from the command line, which win over any configuration. */
  constructor(
    fileSystem: FileSystem,
    private readonly overrides: FormatOptions = {},
    checkNames?: readonly string[],
  ) {
    this.files = new Files(fileSystem);
    this.generated = new GeneratedFiles(this.files);
    this.configs = new Configs(this.files, checkNames);
    this.nearbyTemplates = new NearbyTemplates(this.files);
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
    const findNearbyObstacle = once((): Obstacle | undefined => {
      const skipsGenerated = !isNamed && !EDITIONS[options.edition].formatsGeneratedFiles;
      if (skipsGenerated && this.generated.includes(path, text)) return GENERATED;
      if (path === STANDARD_INPUT_NAME) return undefined;
      return this.nearbyTemplates.obstacleFor(path, text, options.edition);
    });
    let search: { readonly obstacle: Obstacle | undefined } | undefined;
    const findObstacle = (parsed?: RuleFile): Obstacle | undefined => {
      const nearby = findNearbyObstacle();
      if (nearby || path === STANDARD_INPUT_NAME) return nearby;
      search ??= {
        obstacle: this.consumers.obstacleFor(path, parsed ?? readRuleFile(text, path, options)),
      };
      return search.obstacle;
    };
    const obstacles = { findNearbyObstacle, findObstacle };
    const origin = { isNamed, isExcluded, isStandardInput };
    return { ...file, ...origin, options, checks, server, hasEdition, ...obstacles };
  }
}
