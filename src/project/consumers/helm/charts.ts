import { basename, dirname, join, resolve, sep } from "node:path";
import { once } from "../../../text/once.js";
import { ifReadable } from "../../errors.js";
import type { Repository } from "../repository.js";
import { MAX_UNPACKED_BYTES, TOO_LARGE, unpack } from "./archive.js";
import { Chart, type ChartContent, type Dependency } from "./chart.js";
import type { ChartFile } from "./model.js";

/** A chart in its place in a release. With aliases, one chart can have several places. */
export interface ChartTree {
  readonly chart: Chart;
  readonly children: readonly (ChartTree & Pick<Dependency, "key" | "imports">)[];
}

const NOT_ENTERED = new Set([".git", "node_modules"]);
/** `helm package` and `helm pull` name an archive like `redis-1.2.3.tgz`. */
const PACKAGE_NAME = /^(.+?)-v?\d+\.\d.*\.tgz$/;
const MAX_ARCHIVE_NESTING = 10;

export const chartsIn = (tree: ChartTree): Chart[] => [
  tree.chart,
  ...tree.children.flatMap(chartsIn),
];

/** Finds the charts of a repository, and the subcharts that each of them depends on. */
export class Charts {
  private readonly byPath = new Map<string, Chart>();
  private readonly trees = new Map<Chart, ChartTree>();

  constructor(private readonly repository: Repository) {}

  /** Lists every chart that can be installed by itself, which leaves out a packed subchart. */
  readonly all = once((): Chart[] => {
    const paths = this.repository.paths();
    const folders = paths.filter((path) => path.endsWith(`${sep}Chart.yaml`)).map(dirname);
    const sourceNames = new Set(folders.map((folder) => basename(folder)));
    const archives = paths.filter((path) => {
      if (!path.endsWith(".tgz")) return false;
      if (basename(dirname(path)) === "charts") return !this.isChartFolder(dirname(dirname(path)));
      // A repository that publishes a chart keeps its old releases, and the source stands for them.
      const name = PACKAGE_NAME.exec(basename(path))?.[1];
      return name !== undefined && !sourceNames.has(name);
    });
    return [...folders, ...archives].map((path) => this.at(path));
  });

  treeOf(chart: Chart): ChartTree {
    const known = this.trees.get(chart);
    if (known) return known;
    // A chart that depends on itself finds this entry, which ends the recursion.
    this.trees.set(chart, { chart, children: [] });
    const vendored = chart.content().subcharts();
    const dependencies = chart.dependencies();
    const declared = dependencies.flatMap((dependency) =>
      this.resolve(chart, dependency).map((each) => ({ ...dependency, ...this.treeOf(each) })),
    );
    const undeclared = vendored
      .filter((each) => !dependencies.some(({ name }) => name === each.name()))
      .map((each) => ({ key: each.name(), imports: [], ...this.treeOf(each) }));
    const tree = { chart, children: [...declared, ...undeclared] };
    this.trees.set(chart, tree);
    return tree;
  }

  /** A dependency that is not downloaded is often a chart that the same repository publishes. */
  private resolve(parent: Chart, { name, repository }: Dependency): Chart[] {
    const found = parent
      .content()
      .subcharts()
      .filter((each) => each.name() === name);
    const folder =
      repository.startsWith("file://") && resolve(parent.path, repository.slice("file://".length));
    if (folder && this.isChartFolder(folder)) found.push(this.at(folder));
    return found.length > 0
      ? found
      : this.all().filter((each) => each !== parent && each.name() === name);
  }

  private isChartFolder(folder: string): boolean {
    return this.repository.files.exists(join(folder, "Chart.yaml"));
  }

  private at(spelling: string): Chart {
    const path = this.repository.files.realPathOf(spelling);
    const load = (): ChartContent =>
      this.isChartFolder(path) ? this.readFolder(path) : this.readArchive(path);
    const chart = this.byPath.get(path) ?? new Chart(path, load);
    this.byPath.set(path, chart);
    return chart;
  }

  /** Helm follows symbolic links, by which a chart often takes in rules from outside its folder. */
  private readFolder(root: string): ChartContent {
    const { repository } = this;
    const { files } = repository;
    const entriesIn = (folder: string): ReturnType<typeof files.entriesIn> =>
      ifReadable(() => files.entriesIn(folder)) ?? [];
    const filesIn = (folder: string, prefix: string, entered: readonly string[]): ChartFile[] =>
      entriesIn(folder).flatMap((entry) => {
        const name = prefix + entry.name;
        if (name === "charts" || NOT_ENTERED.has(entry.name)) return [];
        const isLink = entry.kind === "link";
        const path = isLink ? files.realPathOf(join(folder, entry.name)) : join(folder, entry.name);
        if (isLink ? files.isFile(path) : entry.kind === "file")
          return [{ name, path, read: () => repository.read(path) ?? "" }];
        const leadsOutward =
          entered.some((each) => (each + sep).startsWith(path + sep)) || path === sep;
        return leadsOutward ? [] : filesIn(path, `${name}/`, [...entered, path]);
      });
    const subcharts = once(() =>
      entriesIn(join(root, "charts"))
        .map(({ name }) => join(root, "charts", name))
        .filter((path) => path.endsWith(".tgz") || this.isChartFolder(path))
        .map((path) => this.at(path)),
    );
    return { files: filesIn(root, "", [root]), subcharts };
  }

  private readArchive(path: string): ChartContent {
    const { files } = this.repository;
    if (files.sizeOf(path) > MAX_UNPACKED_BYTES) return unreadable(TOO_LARGE);
    const archive = files.isFile(path) ? ifReadable(() => files.system.read(path)) : undefined;
    return archive
      ? packedContent(path, archive, { bytes: MAX_UNPACKED_BYTES }, 0)
      : unreadable("it cannot be opened");
  }
}

const unreadable = (problem: string): ChartContent => ({ files: [], subcharts: () => [], problem });

function packedContent(
  path: string,
  archive: Buffer,
  allowance: { bytes: number },
  depth: number,
): ChartContent {
  const entries =
    depth < MAX_ARCHIVE_NESTING
      ? unpack(archive, allowance)
      : { problem: "it is nested too deeply" };
  if ("problem" in entries) return unreadable(entries.problem);

  const contentAt = (folder: string): ChartContent => {
    const inside = [...entries].filter(([name]) => name.startsWith(folder));
    const files: ChartFile[] = [];
    const subcharts: Chart[] = [];
    for (const [fullName, bytes] of inside) {
      const name = fullName.slice(folder.length);
      const entryPath = join(path, fullName);
      if (!name.startsWith("charts/"))
        files.push({ name, path: entryPath, read: () => bytes.toString() });
      else if (/^charts\/[^/]+\.tgz$/.test(name))
        subcharts.push(
          new Chart(entryPath, () => packedContent(entryPath, bytes, allowance, depth + 1)),
        );
      else if (/^charts\/[^/]+\/Chart\.yaml$/.test(name))
        subcharts.push(
          new Chart(dirname(entryPath), () => contentAt(fullName.slice(0, -"Chart.yaml".length))),
        );
    }
    return { files, subcharts: () => subcharts };
  };
  const manifest = [...entries.keys()].find((name) => /^(?:\.\/)?[^/]+\/Chart\.yaml$/.test(name));
  return manifest
    ? contentAt(manifest.slice(0, -"Chart.yaml".length))
    : unreadable("it has no Chart.yaml");
}
