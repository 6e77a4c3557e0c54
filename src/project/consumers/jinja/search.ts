import { basename, dirname } from "node:path";
import { YamlContainer } from "../../../containers/yaml/container.js";
import { SourceError } from "../../../text/diagnostic.js";
import type { UnsafeUse } from "../engine.js";
import { nodeReaderFor } from "../rule-data.js";
import { cached } from "../tracing/cached.js";
import { guessFor } from "../tracing/guess.js";
import {
  alternatives,
  isVague,
  UNKNOWN,
  unknownStringIn,
  type Pattern,
} from "../tracing/patterns.js";
import type { Location, Source, Trace } from "../tracing/trace.js";
import { anyOf, holdsQuery, NO_QUERY, textOf, type Value } from "../value.js";
import { Playbook } from "./playbooks.js";
import { Renderer } from "./render.js";
import { fileMatcherOf, roleOf } from "./roles.js";
import { bindingOf, type Scope, type World } from "./scope.js";
import { isJinjaFile, type Sources } from "./sources.js";
import { refuseUnparsed } from "./unparsed.js";
import { Variables } from "./variables.js";
import { YamlValues } from "./yaml-values.js";

/** This matches code that reads a variable whose name it computes, and so need not spell that name. */
const COMPUTES_NAMES =
  /["'](?:\w+\.\w+\.)?(?:vars|merge_variables)["']|\bvars\[|\b(?:pillar\[|(?:pillar|config)\.get\W+)[^"'\s]/;

/** A rule file or a manifest with Jinja in it is a template, even if it is valid YAML. */
const RENDERED_YAML = /^(?:groups|apiVersion):/m;

/** Follows one file's rules through the Jinja of a repository. It evaluates only files that can name them. */
export class Search implements World {
  /** Maps each evaluated file to the paths that it reads, which do not depend on the traced file. */
  readonly pathsRead = new Map<Source, Set<Pattern>>();

  private readonly variables: Variables;
  private readonly own: Source;
  /** These templates write the rules, so the files that render or import them are evaluated too. */
  private readonly carriers = new Set<string>();
  private readonly active = new Set<string>();
  private entry: Source;

  constructor(
    readonly trace: Trace,
    readonly sources: Sources,
    /** Describes what a variable that nothing defines is guessed to be, in a template outside of a role. */
    private readonly undefinedVariable: Value,
  ) {
    this.variables = new Variables(trace, sources);
    this.entry = this.own = { path: trace.data.path, text: trace.data.text };
  }

  /** `readers` are the files that may reach the rules without naming one of their variables. */
  run(readers: readonly Source[]): UnsafeUse | undefined {
    return this.trace.run(() => {
      this.evaluateOwnFile();
      const pending = new Set(readers);
      const addNaming = (): void => {
        const names = this.variables.names();
        const naming = [...names, ...this.carriers].flatMap((word) => this.sources.naming(word));
        const computing = names.length > 0 ? this.sources.matching(COMPUTES_NAMES) : [];
        for (const source of [...naming, ...computing]) pending.add(source);
      };
      addNaming();
      for (const source of pending) {
        const known = this.variables.names().length + this.carriers.size;
        if (source.path !== this.own.path || this.sources.isTemplate(source.path))
          this.evaluate(source);
        if (this.variables.names().length + this.carriers.size > known) addNaming();
      }
    });
  }

  private evaluateOwnFile(): void {
    const { path, root } = this.trace.data;
    // The keys of a Kubernetes manifest or of a template's output are not variables.
    if (
      /^apiVersion:/m.test(this.own.text) ||
      (this.sources.isTemplate(path) && !path.endsWith(".sls"))
    )
      return;
    if (root.fields?.size === 1 && root.fields.has("groups")) return;
    this.entry = this.own;
    this.runYaml(this.own, this.globalsFor(path));
  }

  private evaluate(source: Source): void {
    this.entry = source;
    if (!this.pathsRead.has(source)) this.pathsRead.set(source, new Set());
    const globals = this.globalsFor(source.path);
    const isRendered = this.sources.isTemplate(source.path) || RENDERED_YAML.test(source.text);
    if (isRendered || !this.sources.yamlOf(source)) this.renderFile(source, globals);
    else this.runYaml(source, globals);
  }

  private runYaml(source: Source, scope: Scope): void {
    const isOwn = source.path === this.own.path;
    const { file } = this.trace.data;
    if (isOwn && file.kind === "readable" && file.container instanceof YamlContainer) {
      const playbook = this.playbookOf(new YamlValues(this, this.own, nodeReaderFor(file)));
      for (const document of file.container.yaml.documents) playbook.run(document, scope);
      return;
    }
    const playbook = this.playbookOf(new YamlValues(this, source));
    for (const document of this.sources.yamlOf(source)?.documents ?? [])
      playbook.run(document, scope);
  }

  private playbookOf(values: YamlValues): Playbook {
    return new Playbook(this, values, (paths, scope, node) => {
      const at = values.locate(node);
      for (const source of this.sources.find(paths, at.source.path))
        this.enter(source, at, () => {
          this.runYaml(source, scope);
          return NO_QUERY;
        });
    });
  }

  /** Evaluates an included file, unless that file is being evaluated already. */
  private enter(source: Source, at: Location, evaluate: () => Value): Value {
    if (this.active.has(source.path)) return NO_QUERY;
    this.active.add(source.path);
    const value = this.trace.call(at, evaluate);
    this.active.delete(source.path);
    return value;
  }

  private renderFile(written: Source, outer: Scope): { text: Value; members: Scope } {
    const source = this.sources.normalized(written);
    const locate = (offset: number): Location => ({ source, offset });
    const valuesRead: Value[] = [];
    const scope: Scope = (name) => {
      const binding = outer(name);
      valuesRead.push(binding.value);
      return binding;
    };
    const statements = this.sources.statementsOf(source.text);
    if (statements instanceof SourceError)
      return {
        text: refuseUnparsed(this, source.text, scope, locate(statements.at.start)),
        members: bindingOf,
      };
    const renderer = new Renderer(this, { text: source.text, locate, yieldsData: false });
    const text = renderer.render(statements, scope);
    if ([...valuesRead, text].some(holdsQuery) || renderer.holdsRules)
      this.carriers.add(basename(source.path));
    return { text, members: renderer.withOwnVariables(bindingOf) };
  }

  readonly globalsFor = cached((path: string): Scope => (name) => {
    const isOrphan = holdsQuery(this.undefinedVariable) && isJinjaFile(path) && !roleOf(path);
    const isUndefined = isOrphan && (name === "groups" || !this.variables.isDefined(name));
    const value = isUndefined
      ? this.trace.unknownInput(guessFor(name, this.undefinedVariable))
      : NO_QUERY;
    return {
      value: anyOf([this.variables.get(name, path), value]),
      patterns: () => this.stringsOf(name, path),
    };
  });

  private readonly strings = new Map<string, readonly Pattern[]>();

  /** Returns the strings that the repository's files give a variable. */
  private stringsOf(name: string, reader: string): readonly Pattern[] {
    if (name === "role_path") return [roleOf(reader)?.role ?? UNKNOWN];
    if (name === "tpldir" || name === "slspath") return [dirname(reader)];
    const key = `${reader} ${name}`;
    const known = this.strings.get(key);
    if (known) return known;
    // A definition that refers to its own variable finds this entry.
    this.strings.set(key, unknownStringIn(name));
    const defined = this.sources
      .definitionsOf(name)
      .flatMap(({ source, node }) =>
        new YamlValues(this, source).patternsOf(node, this.globalsFor(reader)),
      );
    const patterns = defined.some((each) => each !== UNKNOWN && each !== "")
      ? alternatives(defined)
      : unknownStringIn(name);
    this.strings.set(key, patterns);
    return patterns;
  }

  define(name: string, value: Value, at: Location): void {
    this.variables.define(name, value, at);
  }

  variableNamed(keys: readonly Pattern[], { source }: Location): Value {
    const isUnknown = (key: Pattern): boolean => key.replaceAll(UNKNOWN, "") === "";
    const named = this.variables.matching(
      keys.filter((key) => !isUnknown(key)),
      source.path,
    );
    if (!keys.some(isUnknown)) return named;
    return anyOf([named, this.trace.unknownInput(this.variables.matching([UNKNOWN], source.path))]);
  }

  read(paths: readonly Pattern[], { source }: Location): Value {
    const { path, root } = this.trace.data;
    for (const each of paths) this.pathsRead.get(this.entry)?.add(each);
    const matching = paths.filter((each) => fileMatcherOf(each, source.path)(path));
    if (matching.length === 0) return NO_QUERY;
    return matching.every(isVague) ? this.trace.unknownInput(textOf(root)) : textOf(root);
  }

  render(paths: readonly Pattern[], scope: Scope, at: Location): Value {
    const others = this.sources.find(paths, at.source.path);
    const texts = others.map((source) =>
      this.enter(source, at, () => this.renderFile(source, scope).text),
    );
    return anyOf([this.read(paths, at), ...texts]);
  }

  load(paths: readonly Pattern[], scope: Scope, at: Location): Scope {
    const modules: Scope[] = [];
    for (const source of this.sources.find(paths, at.source.path))
      this.enter(source, at, () => {
        modules.push(this.renderFile(source, scope).members);
        return NO_QUERY;
      });
    return (name) => {
      const bindings = modules.map((members) => members(name));
      const macros = bindings.flatMap(({ call }) => call ?? []);
      const binding = bindingOf(name, anyOf(bindings.map(({ value }) => value)));
      if (macros.length === 0) return binding;
      return { ...binding, call: (...call) => anyOf(macros.map((macro) => macro(...call))) };
    };
  }
}
