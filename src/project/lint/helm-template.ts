import { basename, dirname, join, relative } from "node:path";
import ignore from "ignore";
import { isInTemplatesFolder } from "../../containers/recognise.js";
import type { Files } from "../files/files.js";
import { withSlashes } from "../files/paths.js";

/** Returns true for a file in a chart's `templates` folder, unless Helm is told to skip it. */
export function isRenderedByHelm(files: Files, path: string): boolean {
  const file = files.absolute(path);
  for (let folder = dirname(file); isInTemplatesFolder(`${folder}/`); folder = dirname(folder)) {
    if (basename(folder) !== "templates") continue;
    const chart = dirname(folder);
    const metadata = files.readIfPossible(join(chart, "Chart.yaml"));
    if (metadata === undefined) continue;
    // Of a library chart, Helm reads only the helpers, whose names start with `_`.
    const isLibrary = /^type:\s*["']?library\b/m.test(metadata);
    const name = basename(file);
    if (name.startsWith(".") || (isLibrary && !name.startsWith("_"))) return false;
    const patterns = files.readIfPossible(join(chart, ".helmignore")) ?? "";
    return !ignore()
      .add(patterns)
      .ignores(withSlashes(relative(chart, file)));
  }
  return false;
}
