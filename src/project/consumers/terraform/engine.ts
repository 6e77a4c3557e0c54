import { basename, dirname } from "node:path";
import { once } from "../../../text/once.js";
import type { Engine, UnsafeUse } from "../engine.js";
import type { Repository } from "../repository.js";
import type { RuleData } from "../rule-data.js";
import { cached } from "../tracing/cached.js";
import { isInChart, isWithinReach, NAMES_EXPR, possibleInputFrom } from "../tracing/guess.js";
import { pathMatcherOf, type Pattern } from "../tracing/patterns.js";
import { Trace, type Source } from "../tracing/trace.js";
import { holdsQuery, NO_QUERY } from "../value.js";
import { Modules, type Module } from "./modules.js";
import { Search } from "./search.js";

const READS_FILES = /\b(?:file|filebase64|templatefile)\s*\(|"local_(?:sensitive_)?file"/;
const RENDERS_TEMPLATES = /\btemplatefile\s*\(/;

/** Follows rules through Terraform's modules and the templates that they render. */
export class TerraformEngine implements Engine {
  private readonly modules: Modules;
  /** Maps a module to the paths that it reads, so that it is skipped for all other rule files. */
  private readonly pathsRead = new Map<Module, readonly Pattern[]>();
  private readonly matcherOf = cached(pathMatcherOf);

  constructor(private readonly repository: Repository) {
    this.modules = new Modules(repository);
  }

  findUnsafeUse(data: RuleData): UnsafeUse | undefined {
    const { modules } = this;
    const readers = modules
      .matching(READS_FILES)
      .filter(
        (module) =>
          this.pathsRead.get(module)?.some((path) => this.matcherOf(path)(data.path)) ?? true,
      );
    const trace = new Trace(data, false);
    const search = new Search(trace, modules, NO_QUERY);
    const use = search.run(readers, []);
    if (use) return use;
    for (const [module, paths] of search.pathsRead)
      if (!this.pathsRead.has(module)) this.pathsRead.set(module, [...paths]);

    const all = this.usersOfExpr();
    const users = all.users.filter(({ folder }) => isWithinReach(data.path, folder));
    const orphans = all.orphans.filter(({ path }) => isWithinReach(data.path, dirname(path)));
    const input =
      orphans.length + users.length > 0 ? possibleInputFrom(this.repository, data) : NO_QUERY;
    if (!trace.hasUnknownInput && !holdsQuery(input)) return undefined;
    return new Search(new Trace(data, true), modules, input).run([...readers, ...users], orphans);
  }

  /** Finds the modules that read an `expr`, themselves or in a template, and such templates of no module. */
  private readonly usersOfExpr = once((): { users: Module[]; orphans: Source[] } => {
    const { modules, repository } = this;
    const templates = modules
      .paths()
      .filter(
        (path) =>
          path.endsWith(".tftpl") || (/\.(?:tpl|tmpl)$/.test(path) && !isInChart(repository, path)),
      )
      .map(modules.sourceAt)
      .filter(({ text }) => /[$%]\{/.test(text) && NAMES_EXPR.test(text));
    const renderersOf = ({ path }: Source): Module[] =>
      modules
        .matching(RENDERS_TEMPLATES)
        .filter(({ sources }) => sources.some(({ text }) => text.includes(basename(path))));
    return {
      users: [...modules.matching(NAMES_EXPR), ...templates.flatMap(renderersOf)],
      orphans: templates.filter((template) => renderersOf(template).length === 0),
    };
  });
}
