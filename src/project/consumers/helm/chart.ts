import { basename, join } from "node:path";
import { parseYaml } from "../../../languages/yaml/parse.js";
import {
  allPairs,
  resolve,
  textOf,
  valueOf,
  visitYaml,
  type YamlFile,
  type YamlMap,
  type YamlNode,
} from "../../../languages/yaml/tree.js";
import { attempt, SourceError } from "../../../text/diagnostic.js";
import { once } from "../../../text/once.js";
import type { ChartFile } from "./model.js";
import { TemplateSource } from "./templates.js";

/** An entry of `dependencies` in `Chart.yaml`. */
export interface Dependency {
  readonly name: string;
  /** The key of the parent's values under which the subchart's values are: its alias or its name. */
  readonly key: string;
  readonly repository: string;
  /** The key paths that `import-values` copies from the subchart's values to the parent's. */
  readonly imports: readonly { readonly child: string[]; readonly parent: string[] }[];
}

/** What a chart's folder or archive holds. */
export interface ChartContent {
  /** Every file but those below `charts/`. */
  readonly files: readonly ChartFile[];
  readonly subcharts: () => readonly Chart[];
  /** This says why a packed chart cannot be read. */
  readonly problem?: string;
}

const NOT_IN_FILES = /^(?:templates\/|(?:Chart|values|requirements)\.yaml$)/;

/** A Helm chart in a folder or in an archive. Each part is read when it is first needed. */
export class Chart {
  readonly content: () => ChartContent;

  constructor(
    readonly path: string,
    load: () => ChartContent,
  ) {
    this.content = once(load);
  }

  /** An archive that cannot be read still tells its name, as `redis-1.2.3.tgz` does. */
  readonly name = once(
    (): string =>
      textOf(field(this.rootOf("Chart.yaml"), "name")) ??
      basename(this.path).replace(/(?:-v?\d+\.\d.*)?\.tgz$/, ""),
  );

  readonly dependencies = once((): Dependency[] =>
    ["Chart.yaml", "requirements.yaml"]
      .flatMap((name) => itemsOf(field(this.rootOf(name), "dependencies")))
      .map(toDependency),
  );

  private readonly filesByPath = once(
    () => new Map(this.content().files.map((file) => [file.path, file])),
  );

  fileAt(path: string): ChartFile | undefined {
    return this.filesByPath().get(path);
  }

  readonly templates = once(() =>
    this.content()
      .files.filter(({ name }) => name.startsWith("templates/"))
      .map((file) => ({
        file,
        source: new TemplateSource(file.path, file.read()),
        name: `${this.name()}/${file.name}`,
      })),
  );

  readonly templatesFolder = (): string => join(this.path, "templates");

  /** The files that `.Files` gives to a template. */
  readonly dataFiles = once(() =>
    this.content().files.filter(({ name }) => !NOT_IN_FILES.test(name)),
  );

  private readonly defaults = once(() => this.parse("values.yaml"));

  /** The top-level keys of `values.yaml`. */
  readonly declaredKeys = once(() => new Set(topLevelKeysOf(this.defaults())));

  readonly templateStrings = once(() => {
    const defaults = this.defaults();
    return defaults ? templateStringsIn(defaults) : [];
  });

  /** Returns true if a template takes `.Values` as a whole, as in a loop over it, and can reach a query. */
  readonly readsAnyKey = once(
    (): boolean =>
      this.hasInTemplates(/\.Values(?:\.AsMap)?(?![\w.])/) && this.hasInTemplates(/[."]expr\b/),
  );

  readonly callsTpl = once(() => this.hasInTemplates(/\btpl\s/));
  readonly readsFiles = once(() => this.hasInTemplates(/\.Files\b/));

  /** The texts among `.Files` that can read the values when they are passed to `tpl`. */
  readonly templateFiles = once(() =>
    this.dataFiles()
      .filter(({ name }) => !name.endsWith(".md"))
      .map((file) => file.read())
      .filter((text) => text.includes("{{") && text.includes("Values")),
  );

  hasInTemplates(pattern: RegExp): boolean {
    return this.templates().some(({ source }) => pattern.test(source.text));
  }

  private readonly mentioned = new Map<string, boolean>();

  /** Returns false if no template of this chart can select this key by its name. */
  mentions(key: string): boolean {
    const result =
      this.mentioned.get(key) ??
      (this.templates().some(({ source }) => selectsKey(source.text, key)) ||
        this.declaredKeys().has(key));
    this.mentioned.set(key, result);
    return result;
  }

  private rootOf(name: string): YamlNode | undefined {
    return this.parse(name)?.documents[0];
  }

  private parse(name: string): YamlFile | undefined {
    const file = this.content().files.find((each) => each.name === name);
    const yaml = file && attempt(() => parseYaml(file.read()));
    return yaml instanceof SourceError ? undefined : yaml;
  }
}

/** Returns true if the text of a template has this key as a field or as a string. */
export const selectsKey = (text: string, key: string): boolean =>
  text.includes(`.${key}`) || text.includes(`"${key}"`);

export function topLevelKeysOf(yaml: YamlFile | undefined): string[] {
  const root = mapOf(yaml?.documents[0]);
  return root ? allPairs(root).flatMap(({ key }) => textOf(key) ?? []) : [];
}

/** Lists the strings with an action that could reach rules, if the string were passed to `tpl`. */
export function templateStringsIn(yaml: YamlFile): string[] {
  const strings: string[] = [];
  visitYaml(yaml, ({ node }) => {
    const text = node.kind === "scalar" ? node.value : "";
    if (text.includes("{{") && /\.(?:Values|Files|expr)\b|\b(?:include|template)\s/.test(text))
      strings.push(text);
    return true;
  });
  return strings;
}

function mapOf(node: YamlNode | undefined): YamlMap | undefined {
  const value = node && resolve(node);
  return value?.kind === "map" ? value : undefined;
}

function field(node: YamlNode | undefined, key: string): YamlNode | undefined {
  const map = mapOf(node);
  return map && valueOf(map, key);
}

const itemsOf = (node: YamlNode | undefined): readonly YamlNode[] =>
  node?.kind === "list" ? node.items : [];

function toDependency(node: YamlNode): Dependency {
  const name = textOf(field(node, "name")) ?? "";
  const keysOf = (path = ""): string[] => path.split(".").filter(Boolean);
  const imports = itemsOf(field(node, "import-values")).map((item) => {
    const exported = textOf(item);
    if (exported !== undefined) return { child: ["exports", ...keysOf(exported)], parent: [] };
    return {
      child: keysOf(textOf(field(item, "child"))),
      parent: keysOf(textOf(field(item, "parent"))),
    };
  });
  const repository = textOf(field(node, "repository")) ?? "";
  return { name, key: textOf(field(node, "alias")) ?? name, repository, imports };
}
