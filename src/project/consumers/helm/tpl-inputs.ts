import { parseYaml } from "../../../languages/yaml/parse.js";
import { attempt, SourceError } from "../../../text/diagnostic.js";
import { once } from "../../../text/once.js";
import type { Repository } from "../repository.js";
import { selectsKey, templateStringsIn, topLevelKeysOf, type Chart } from "./chart.js";
import { chartsIn, type Charts, type ChartTree } from "./charts.js";
import { chartAround, mayRead } from "./recipients.js";
import { isManifest } from "./values-files.js";

/** A values file that has strings with actions, such as the manifests under `extraObjects`. */
interface ValuesFile {
  readonly owner: Chart | undefined;
  readonly keys: readonly string[];
  readonly strings: readonly string[];
}

/** Finds the templates outside `templates/` that a chart can run with `tpl`. */
export class TplInputs {
  private readonly stringsByTree = new Map<ChartTree, readonly string[]>();

  constructor(
    private readonly repository: Repository,
    private readonly charts: Charts,
  ) {}

  /** Lists the strings with actions in the chart's defaults and in every values file that it can get. */
  stringsFor(tree: ChartTree): readonly string[] {
    let strings = this.stringsByTree.get(tree);
    if (!strings) {
      const charts = chartsIn(tree);
      const isForChart = ({ owner, keys }: ValuesFile): boolean =>
        owner && owner.path !== this.repository.root
          ? charts.includes(owner)
          : keys.some((key) => mayRead(tree, key));
      const given = this.valuesFiles().filter(isForChart);
      const defaults = charts.flatMap((chart) => chart.templateStrings());
      strings = [...new Set([...defaults, ...given.flatMap((file) => file.strings)])];
      this.stringsByTree.set(tree, strings);
    }
    return strings;
  }

  /** Returns true if a string or a file that the chart can pass to `tpl` selects this key by its name. */
  mention(tree: ChartTree, key: string, ownStrings: readonly string[]): boolean {
    const charts = chartsIn(tree);
    if (!charts.some((chart) => chart.callsTpl())) return false;
    const files = charts.some((chart) => chart.readsFiles())
      ? charts.flatMap((chart) => chart.templateFiles())
      : [];
    return [...ownStrings, ...files, ...this.stringsFor(tree)].some((text) =>
      selectsKey(text, key),
    );
  }

  private readonly valuesFiles = once((): ValuesFile[] =>
    this.repository.paths().flatMap((path) => {
      if (
        !/\.ya?ml$/.test(path) ||
        /[\\/]templates[\\/]/.test(path.slice(this.repository.root.length))
      )
        return [];
      const text = this.repository.read(path) ?? "";
      if (!text.includes("{{") || !/\.(?:Values|Files)\b|\binclude "/.test(text)) return [];
      const yaml = isManifest(text) ? undefined : attempt(() => parseYaml(text));
      if (!yaml || yaml instanceof SourceError) return [];
      const owner = chartAround(path, this.charts.all());
      return [{ owner, keys: topLevelKeysOf(yaml), strings: templateStringsIn(yaml) }];
    }),
  );
}
