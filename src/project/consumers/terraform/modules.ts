import { basename, dirname, resolve } from "node:path";
import { parseTemplateFile, parseTerraform } from "../../../languages/terraform/parse.js";
import type { Attribute, Block, Expr, Item } from "../../../languages/terraform/tree.js";
import { attempt, SourceError } from "../../../text/diagnostic.js";
import { once } from "../../../text/once.js";
import type { Repository } from "../repository.js";
import { cached } from "../tracing/cached.js";
import { groupPaths } from "../tracing/groups.js";
import type { Source } from "../tracing/trace.js";

const CONFIGURATION = /\.(?:tf|tofu|tfvars)$|[\\/]terragrunt\.hcl$/;
const SETTINGS = /\.(?:tfvars|hcl)$/;
/** `terraform init` copies other people's modules to this folder. */
const DOWNLOADED = /[\\/]\.terra(?:form|grunt-cache)[\\/]/;

/** A module is a folder of Terraform files. */
export interface Module {
  readonly folder: string;
  readonly sources: readonly Source[];
}

/** An item at the top of one of a module's files. */
export interface Declared<Kind extends Item = Item> {
  readonly module: Module;
  readonly source: Source;
  readonly item: Kind;
}

export const attributesOf = ({ body }: Block): Attribute[] =>
  body.filter((item) => item.kind === "attribute");

export const attributeOf = (block: Block, name: string): Attribute | undefined =>
  attributesOf(block).find((attribute) => attribute.name === name);

function valuesSetBy({ name, value }: Attribute, variable: string): Expr[] {
  if (name === variable) return [value];
  if (name !== "inputs") return [];
  // The objects can be the arguments of `merge`.
  return (value.kind === "call" ? value.args : [value])
    .flatMap((object) => (object.kind === "object" ? object.members : []))
    .filter(([key]) => key.kind === "template" && key.text === variable)
    .map(([, member]) => member);
}

/** The Terraform modules of a repository. A file is parsed only when a trace reaches its module. */
export class Modules {
  constructor(readonly repository: Repository) {}

  readonly sourceAt = cached((path: string): Source => ({
    path,
    text: this.repository.read(path) ?? "",
  }));

  readonly paths = once(() => this.repository.paths().filter((path) => !DOWNLOADED.test(path)));

  private readonly byFolder = once((): ReadonlyMap<string, Module> => {
    const folders = groupPaths(
      this.paths().filter((path) => CONFIGURATION.test(path)),
      (path) => dirname(path),
    );
    return new Map(
      [...folders].map(([folder, paths]) => [
        folder,
        { folder, sources: paths.map(this.sourceAt) },
      ]),
    );
  });

  /** Lists the modules whose text matches. The pattern must be a constant, as it is a cache's key. */
  readonly matching = cached((pattern: RegExp): Module[] =>
    [...this.byFolder().values()].filter(({ sources }) =>
      sources.some(({ text }) => pattern.test(text)),
    ),
  );

  readonly parsed = cached(({ text }: Source) => attempt(() => parseTerraform(text)));

  readonly parsedTemplate = cached(({ text }: Source) => attempt(() => parseTemplateFile(text)));

  readonly itemsOf = cached((module: Module): Declared[] =>
    module.sources.flatMap((source) => {
      const items = this.parsed(source);
      return items instanceof SourceError ? [] : items.map((item) => ({ module, source, item }));
    }),
  );

  blocksOf(module: Module, name: string): Declared<Block>[] {
    return this.itemsOf(module).flatMap(({ source, item }) =>
      item.kind === "block" && item.name === name ? [{ module, source, item }] : [],
    );
  }

  /**
   * Lists the values that `.tfvars` files and Terragrunt's `inputs` give a variable. All folders
   * count, since `-var-file` can pass any such file to any module.
   */
  readonly settingsOf = cached((name: string): [Module, Expr][] =>
    [...this.byFolder().values()]
      .filter(({ sources }) =>
        sources.some(({ path, text }) => SETTINGS.test(path) && text.includes(name)),
      )
      .flatMap(this.itemsOf)
      .flatMap(({ module, item }): [Module, Expr][] =>
        item.kind === "attribute" ? valuesSetBy(item, name).map((value) => [module, value]) : [],
      ),
  );

  /** Returns the module that a `module` block, or Terragrunt's `terraform` block, has as its `source`. */
  calleeOf({ module, item }: Declared<Block>): Module | undefined {
    const source = attributeOf(item, "source")?.value;
    if (source?.kind !== "template") return undefined;
    const local = this.byFolder().get(resolve(module.folder, source.text));
    if (local || source.text.startsWith(".")) return local;
    // A source such as `git::…/infra.git//modules/rules?ref=v1` can be a folder of this repository.
    const [, subfolder] = /(?:[^:]\/\/|\}\/+)([^?}]+)(?:\?.*)?$/.exec(source.text) ?? [];
    const modules = [...this.byFolder().values()];
    return subfolder
      ? modules.find(({ folder }) => folder.endsWith(resolve("/", subfolder)))
      : undefined;
  }

  readonly callersOf = cached((callee: Module): Declared<Block>[] => {
    const name = basename(callee.folder);
    const mayCall = ({ text }: Source): boolean =>
      text.includes(name) || /source\s*=\s*"[./]+"/.test(text);
    return [...this.byFolder().values()]
      .filter(({ sources }) => sources.some(mayCall))
      .flatMap((module) => [
        ...this.blocksOf(module, "module"),
        ...this.blocksOf(module, "terraform"),
      ])
      .filter((call) => this.calleeOf(call) === callee);
  });
}
