import { basename } from "node:path";
import { parseJinja } from "../../../languages/jinja/parse.js";
import type { Statement } from "../../../languages/jinja/tree.js";
import { parseYaml } from "../../../languages/yaml/parse.js";
import { escapeRegExp } from "../../../text/regexp.js";
import {
  allPairs,
  resolve,
  textOf,
  type YamlFile,
  type YamlNode,
} from "../../../languages/yaml/tree.js";
import { attempt, SourceError } from "../../../text/diagnostic.js";
import { once } from "../../../text/once.js";
import type { Repository } from "../repository.js";
import { cached } from "../tracing/cached.js";
import { groupPaths } from "../tracing/groups.js";
import { isInChart } from "../tracing/guess.js";
import { isLiteral, isVague, type Pattern } from "../tracing/patterns.js";
import type { Source } from "../tracing/trace.js";
import { delimitersIn, withStandardDelimiters } from "./delimiters.js";
import { fileMatcherOf, roleOf } from "./roles.js";

const JINJA_FILE = /\.(?:j2|jinja2?|sls)(?:\.\w+)?$/i;
const YAML_FILE = /\.ya?ml$|[\\/](?:group_vars|host_vars|defaults|vars)[\\/](?:.*[\\/])?[^.]+$/i;
const IN_TEMPLATES = /[\\/]templates[\\/]|\.(?:tmpl|tpl|template|rules|conf|in)$/;
/** This matches workflows, other engines' templates, pages and programs, even in a `templates` folder. */
const OF_OTHER_TOOLS =
  /[\\/]\.github[\\/]|\.(?:tftpl|gotmpl|html?|md|[cm]?[jt]sx?|map|vue|s?css|go|java|rs)$/;
/** This matches a file that can use or load a variable. */
const HAS_CODE = /\{[{%]|^#jinja2:|\b(?:when|include_vars|slurp|template):/m;
/** This matches the last two keys on the way to a mapping of variables. A dash stands for a list's item. */
const PLACE_OF_VARIABLES = /(?:(?:^| )vars|set_fact)$|^hosts |^(?:roles|dependencies) -$/;
const SETS_DELIMITERS = /\b(?:variable|block)_start_string\b/;

export const isJinjaFile = (path: string): boolean => JINJA_FILE.test(path);

/** Returns a pattern that finds a variable's or a file's name, but not as part of a longer name. */
const wordPattern = (word: string): RegExp => new RegExp(`(?<!\\w)${escapeRegExp(word)}(?!\\w)`);

/** Lists the file names that tasks or Salt's states may render, since a template can have any extension. */
function templateNamesIn(text: string): string[] {
  if (!text.includes("template:")) return [];
  const sources = text.matchAll(/\b(?:src|source)[:=] *["']?((?:\{\{[^{}]*\}\}|[^\s"'])+)/g);
  return [...sources].map(([, path = ""]) => basename(path));
}

/** The files of a repository that can hold Jinja. A file is parsed only when a trace reaches it. */
export class Sources {
  constructor(readonly repository: Repository) {}

  readonly at = cached((path: string): Source => ({
    path,
    text: this.repository.read(path) ?? "",
  }));

  /** Returns true for a file that is rendered as a whole, unlike Ansible's YAML with Jinja in its strings. */
  isTemplate(path: string): boolean {
    return isJinjaFile(path) || IN_TEMPLATES.test(path.slice(this.repository.root.length));
  }

  private readonly all = once((): readonly Source[] => {
    const { repository } = this;
    const isCandidate = (path: string): boolean => {
      const inRepository = path.slice(repository.root.length);
      if (isJinjaFile(path)) return true;
      if (OF_OTHER_TOOLS.test(inRepository)) return false;
      if (!this.isTemplate(path)) return YAML_FILE.test(inRepository);
      return !isInChart(repository, path);
    };
    const candidates = repository.paths().filter(isCandidate).map(this.at);
    const sourceNames = new Set(candidates.flatMap(({ text }) => templateNamesIn(text)));
    const named = repository
      .paths()
      .filter(
        (path) => sourceNames.has(basename(path)) && !this.isTemplate(path) && !isCandidate(path),
      );
    return [...candidates, ...named.map(this.at)];
  });

  private readonly withCode = once(() =>
    this.all().filter(({ path, text }) => this.isTemplate(path) || HAS_CODE.test(text)),
  );

  /** Lists the files with code whose text matches. The pattern must be a constant, as it is a cache's key. */
  readonly matching = cached((pattern: RegExp) =>
    this.withCode().filter(({ text }) => pattern.test(text)),
  );

  readonly naming = cached((word: string): readonly Source[] => {
    const pattern = wordPattern(word);
    return this.withCode().filter(({ text }) => text.includes(word) && pattern.test(text));
  });

  readonly yamlOf = cached(({ text }: Source): YamlFile | undefined => {
    const yaml = attempt(() => parseYaml(text));
    return yaml instanceof SourceError ? undefined : yaml;
  });

  readonly statementsOf = cached((text: string): Statement[] | SourceError =>
    attempt(() => parseJinja(text)),
  );

  /** Returns a template with `{{ }}` in place of the delimiters that its header or some task chooses. */
  readonly normalized = cached((source: Source): Source => {
    const { path, text } = source;
    const header = /^#jinja2:.*/.exec(text)?.[0];
    const choices = header ? [delimitersIn(header)] : this.tasksDelimitersFor(source);
    const delimiters = choices.find((each) =>
      [...each.values()].some((mark) => text.includes(mark)),
    );
    return delimiters ? { path, text: withStandardDelimiters(text, delimiters) } : source;
  });

  private tasksDelimitersFor({ path }: Source): ReadonlyMap<string, string>[] {
    const role = roleOf(path)?.role;
    return this.matching(SETS_DELIMITERS)
      .filter(
        (source) =>
          source.text.includes(basename(path)) || (role && roleOf(source.path)?.role === role),
      )
      .filter((source) => !this.isTemplate(source.path))
      .map(({ text }) => delimitersIn(text));
  }

  private readonly pathsByName = once(() =>
    groupPaths(this.repository.paths(), (path) => basename(path)),
  );

  /** Finds the files that an `include` or a task in `reader` can mean by these paths. */
  find(paths: readonly Pattern[], reader: string): Source[] {
    const found = paths.flatMap((path) => {
      const name = basename(path);
      const candidates = isLiteral(name)
        ? (this.pathsByName().get(name) ?? [])
        : this.withCode().map((source) => source.path);
      const matches = candidates.filter(fileMatcherOf(path, reader));
      const inRole = matches.filter((each) => roleOf(each)?.role === roleOf(reader)?.role);
      return inRole.length > 0 || isVague(path) ? inRole : matches;
    });
    return [...new Set(found)].map(this.at);
  }

  /** Lists the values of a variable at the top of a file, under `vars`, at a host or beside a role's name. */
  readonly definitionsOf = cached((name: string): { source: Source; node: YamlNode }[] => {
    const key = `${name}:`;
    const sources = this.all().filter(
      ({ path, text }) => !this.isTemplate(path) && text.includes(key),
    );
    return sources.flatMap((source) =>
      (this.variablesIn(source).get(name) ?? []).map((node) => ({ source, node })),
    );
  });

  private readonly variablesIn = cached((source: Source) => {
    const variables = new Map<string, YamlNode[]>();
    const visit = (node: YamlNode, keys: readonly string[]): void => {
      if (node.kind === "list") for (const item of node.items) visit(item, [...keys, "-"]);
      if (node.kind !== "map") return;
      const holdsVariables = keys.length === 0 || PLACE_OF_VARIABLES.test(keys.slice(-2).join(" "));
      for (const { key, value } of allPairs(node)) {
        const name = textOf(key) ?? "";
        if (holdsVariables) variables.set(name, [...(variables.get(name) ?? []), resolve(value)]);
        if (value.start >= node.start) visit(value, [...keys, name]);
      }
    };
    for (const document of this.yamlOf(source)?.documents ?? []) visit(document, []);
    return variables;
  });
}
