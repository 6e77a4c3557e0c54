import ignore, { type Ignore } from "ignore";
import { relative } from "node:path";
import { withSlashes } from "./paths.js";

interface Layer {
  readonly directory: string;
  readonly patterns: Ignore;
}

const newMatcher = (): Ignore => ignore({ ignorecase: false, allowRelativePaths: true });

const pathIn = (layer: Layer, path: string, isDirectory: boolean): string =>
  withSlashes(relative(layer.directory, path)) + (isDirectory ? "/" : "");

/** Holds the `.gitignore` patterns of nested folders. The deepest folder with a match decides. */
export class IgnoreRules {
  static readonly NONE = new IgnoreRules([]);

  private constructor(private readonly layers: readonly Layer[]) {}

  with(directory: string, patterns: readonly string[]): IgnoreRules {
    if (patterns.length === 0) return this;
    const matcher = newMatcher().add([...patterns]);
    return new IgnoreRules([...this.layers, { directory, patterns: matcher }]);
  }

  /**
   * Returns the rules for the contents of a folder that is not ignored. If a deeper `.gitignore`
   * has un-ignored the folder, an outer list would still ignore its contents, so that list gets a
   * `!` pattern.
   */
  inside(directory: string): IgnoreRules {
    const layers = this.layers.map((layer) => {
      const path = pathIn(layer, directory, true);
      if (path === "/" || !layer.patterns.ignores(path)) return layer;
      // Each folder name is replaced by `*`, so that no name has to be escaped.
      const takeBack = `!/${path.replace(/[^/]+/g, "*")}`;
      return { ...layer, patterns: newMatcher().add(layer.patterns).add(takeBack) };
    });
    return new IgnoreRules(layers);
  }

  /** Tells whether the patterns ignore this absolute path. */
  ignores(path: string, isDirectory: boolean): boolean {
    for (const layer of this.layers.toReversed()) {
      if (path === layer.directory) continue;
      const { ignored, unignored } = layer.patterns.test(pathIn(layer, path, isDirectory));
      if (ignored || unignored) return ignored;
    }
    return false;
  }
}
