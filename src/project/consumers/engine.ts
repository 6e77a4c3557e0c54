import type { Repository } from "./repository.js";
import type { RuleData } from "./rule-data.js";

/** A place where a template may render something else once the queries have another layout. */
export interface UnsafeUse {
  /** The template's absolute path. In an archive it is like `/a/charts/b.tgz/b/templates/c.yaml`. */
  readonly template: string;
  /** The line in the template, counted from 1. */
  readonly line: number;
  /** The rest of a sentence that starts with the template, such as "passes the rules to replace". */
  readonly reason: string;
}

/** Follows rules through the templates of one tool, such as Helm, in one repository. */
export interface Engine {
  /** Returns undefined if no template reads the file, or if every use is known to be safe. */
  findUnsafeUse(data: RuleData): UnsafeUse | undefined;
}

/** An engine is created once for each repository of a snapshot, so it can keep what it has parsed. */
export type EngineFactory = (repository: Repository) => Engine;
