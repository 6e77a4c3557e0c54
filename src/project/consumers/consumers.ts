import { basename, dirname, join } from "node:path";
import type { Obstacle, RuleFile } from "../../rules/model.js";
import type { Files } from "../files/files.js";
import { withSlashes } from "../files/paths.js";
import type { Engine } from "./engine.js";
import { ENGINES } from "./engines.js";
import { Repository } from "./repository.js";
import { findSearchRoot, isSharedFolder } from "./root.js";
import { toRuleData } from "./rule-data.js";
import { holdsQuery } from "./value.js";

/**
 * Searches a whole repository for templates that take a file's rules as data. The search reads many
 * files, so it is worth making only for a file that is about to be changed.
 */
export class Consumers {
  private readonly rootByFolder = new Map<string, string>();
  private readonly enginesByRoot = new Map<string, readonly Engine[]>();

  constructor(private readonly files: Files) {}

  /** Returns why a template needs this file's queries to stay as they are, if a template does. */
  obstacleFor(path: string, file: RuleFile): Obstacle | undefined {
    for (const spelling of this.spellingsOf(path)) {
      const data = toRuleData(spelling, file);
      if (!holdsQuery(data.root)) return undefined;
      for (const engine of this.enginesFor(dirname(spelling))) {
        const use = engine.findUnsafeUse(data);
        if (!use) continue;
        const template = withSlashes(this.files.relative(use.template));
        return { code: "template-data", why: `${template}:${use.line} ${use.reason}` };
      }
    }
    return undefined;
  }

  /** A file that is a symbolic link can be read by templates under both of its names. */
  private spellingsOf(path: string): Set<string> {
    const { files } = this;
    const inRealFolder = join(files.realPathOf(dirname(path)), basename(path));
    return new Set([files.realPathOf(inRealFolder), inRealFolder]);
  }

  private enginesFor(folder: string): readonly Engine[] {
    const { files } = this;
    const root = this.rootByFolder.get(folder) ?? findSearchRoot(files, folder);
    this.rootByFolder.set(folder, root);
    let engines = this.enginesByRoot.get(root);
    if (!engines) {
      const repository = new Repository(files, root, !isSharedFolder(files, root));
      engines = ENGINES.map((createEngine) => createEngine(repository));
      this.enginesByRoot.set(root, engines);
    }
    return engines;
  }
}
