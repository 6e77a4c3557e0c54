import { dirname } from "node:path";
import type { Engine, UnsafeUse } from "../engine.js";
import type { Repository } from "../repository.js";
import type { RuleData } from "../rule-data.js";
import { cached } from "../tracing/cached.js";
import { isWithinReach, NAMES_EXPR, possibleInputFrom } from "../tracing/guess.js";
import { pathMatcherOf, type Pattern } from "../tracing/patterns.js";
import { Trace, type Source } from "../tracing/trace.js";
import { holdsQuery, NO_QUERY } from "../value.js";
import { roleOf, withoutSaltRoot } from "./roles.js";
import { Search } from "./search.js";
import { isJinjaFile, Sources } from "./sources.js";

/** This matches the ways in which Ansible and Salt read another file into a value. */
const READS_FILES =
  /\b(?:lookup|query|q)\(\s*\\?["']+(?:\w+\.\w+\.)?(?:file|template|unvault)\b|\b(?:include_vars|slurp|with_file|import_(?:yaml|json|text)|get_file_str)\b|\{%[-+]?\s*include\b/;

/** Follows rules through the Jinja templates of Ansible and Salt. */
export class JinjaEngine implements Engine {
  private readonly sources: Sources;
  /** Maps a file that reads other files to their paths, so that it is skipped for all other rule files. */
  private readonly pathsRead = new Map<Source, readonly Pattern[]>();
  private readonly matcherOf = cached((path: Pattern) => pathMatcherOf(withoutSaltRoot(path)));

  constructor(private readonly repository: Repository) {
    this.sources = new Sources(repository);
  }

  findUnsafeUse(data: RuleData): UnsafeUse | undefined {
    const { sources } = this;
    const readers = sources
      .matching(READS_FILES)
      .filter(
        (source) =>
          this.pathsRead.get(source)?.some((path) => this.matcherOf(path)(data.path)) ?? true,
      );
    const trace = new Trace(data, false);
    const search = new Search(trace, sources, NO_QUERY);
    const use = search.run(readers);
    if (use) return use;
    for (const [source, paths] of search.pathsRead)
      if (!this.pathsRead.has(source)) this.pathsRead.set(source, [...paths]);

    // A script can render a template outside of a role with any data.
    const orphans = sources
      .matching(NAMES_EXPR)
      .filter(
        ({ path }) => isJinjaFile(path) && !roleOf(path) && isWithinReach(data.path, dirname(path)),
      );
    const input = orphans.length > 0 ? possibleInputFrom(this.repository, data) : NO_QUERY;
    if (!trace.hasUnknownInput && !holdsQuery(input)) return undefined;
    return new Search(new Trace(data, true), sources, input).run([...readers, ...orphans]);
  }
}
