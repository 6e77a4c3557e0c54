import { basename, isAbsolute, join } from "node:path";
import type { Attribute, Block, Expr, Item } from "../../../languages/terraform/tree.js";
import { SourceError } from "../../../text/diagnostic.js";
import type { UnsafeUse } from "../engine.js";
import { cached } from "../tracing/cached.js";
import { guessFor } from "../tracing/guess.js";
import { ANY_KEY, mappingWithAnyKey, namedMemberOf } from "../tracing/members.js";
import {
  alternatives,
  ANY_STRING,
  isLiteral,
  isVague,
  pathMatcherOf,
  UNKNOWN,
  unknownStringIn,
  type Pattern,
} from "../tracing/patterns.js";
import type { Location, Source, Trace } from "../tracing/trace.js";
import {
  anyOf,
  fieldOf,
  holdsQuery,
  listOf,
  mappingOf,
  NO_QUERY,
  textOf,
  type Value,
} from "../value.js";
import { Evaluator } from "./evaluate.js";
import { attributeOf, attributesOf, type Declared, type Module, type Modules } from "./modules.js";
import { extended, type Binding, type Scope, type World } from "./scope.js";
import { patternsOf } from "./strings.js";

/** This matches an address such as `local.rules`, `data.local_file.rules` or `aws_s3_object.rules`. */
const ADDRESS = /^(?:data\.[^.]+|(?!data\.)[^.]+)\.[^.]+$/;
const TEMPLATE_FILE = /\.(?:tftpl|tpl|tmpl)$/;
/** A template that no module is seen to render belongs to this module. */
const NO_MODULE: Module = { folder: UNKNOWN, sources: [] };
const UNPARSED = "cannot be parsed, and may use the rules";

/** Follows one file's rules through the Terraform modules of a repository. */
export class Search {
  /** Maps each evaluated module to the paths that it reads, which do not depend on the traced file. */
  readonly pathsRead = new Map<Module, Set<Pattern>>();

  private readonly reached = new Set<Module>();
  private readonly holdingRules = new Set<Module>();
  private readonly strings = new Map<string, readonly Pattern[]>();

  constructor(
    private readonly trace: Trace,
    private readonly modules: Modules,
    /** Describes what an input is guessed to be if nothing in the repository gives it a value. */
    private readonly unknownInput: Value,
  ) {}

  /** `orphans` are the templates that no module is seen to render. */
  run(readers: readonly Module[], orphans: readonly Source[]): UnsafeUse | undefined {
    for (const module of readers) this.reached.add(module);
    return this.trace.run(() => {
      for (const module of this.reached) this.evaluateModule(module);
      for (const source of orphans) this.renderFile(source, this.unknownInput, NO_MODULE);
    });
  }

  private assign(module: Module, address: string, value: Value, at: Location): void {
    if (!holdsQuery(value)) return;
    this.trace.assign(`${module.folder} ${address}`, value, at);
    this.reached.add(module);
    this.holdingRules.add(module);
  }

  private get(module: Module, address: string): Value {
    return this.trace.get(`${module.folder} ${address}`);
  }

  private evaluateModule(module: Module): void {
    const { root, path } = this.trace.data;
    if (!this.pathsRead.has(module)) this.pathsRead.set(module, new Set());
    for (const declared of this.modules.itemsOf(module)) this.evaluateItem(declared);
    for (const source of module.sources) {
      const error = this.modules.parsed(source);
      if (!(error instanceof SourceError)) continue;
      const paths = [...source.text.matchAll(/"([^"\n]*\.ya?ml)"/g)].map(([, text = ""]) =>
        text.replace(/\$\{.*\}/, UNKNOWN),
      );
      const mayUse =
        this.holdingRules.has(module) ||
        source.text.includes(basename(path)) ||
        holdsQuery(this.read(paths, module));
      this.pathsRead.get(module)?.add(UNKNOWN);
      if (mayUse) this.trace.refuse([root], { source, offset: error.at.start }, UNPARSED);
    }
  }

  private evaluateItem({ module, source, item }: Declared): void {
    const scope = this.scopeOf(module);
    const at = {
      source,
      offset: item.kind === "attribute" ? item.start : (attributesOf(item)[0]?.start ?? 0),
    };
    if (item.kind === "attribute") {
      if (item.name !== "inputs") return;
      // Terragrunt passes `inputs` to the module that its `terraform` block names, or else to its own folder.
      const callees = this.modules
        .blocksOf(module, "terraform")
        .flatMap((block) => this.modules.calleeOf(block) ?? []);
      const inputs = this.evaluateBody([item], module, source, scope);
      for (const callee of [module, ...callees])
        this.passInputs(callee, fieldOf(inputs, "inputs"), at);
      return;
    }
    const value = this.evaluateBlock(item, module, source, scope);
    const [first = "", second = ""] = item.labels;
    const isRepeated = ["for_each", "count"].some((name) => attributeOf(item, name));
    const instances = (one: Value): Value =>
      isRepeated ? anyOf([listOf(one), mappingWithAnyKey(one)]) : one;
    if (item.name === "locals") {
      for (const [name, field] of value.fields ?? [])
        this.assign(module, `local.${name}`, field, at);
    } else if (item.name === "output") {
      this.assign(module, "outputs", mappingOf([[first, fieldOf(value, "value")]]), at);
      if (holdsQuery(value))
        for (const caller of this.modules.callersOf(module)) this.reached.add(caller.module);
    } else if (item.name === "module") {
      const callee = this.modules.calleeOf({ module, source, item });
      if (!callee) return;
      this.passInputs(callee, value, at);
      this.assign(module, `module.${first}`, instances(this.get(callee, "outputs")), at);
    } else if (item.name === "resource" || item.name === "data") {
      const address = `${item.name === "data" ? "data." : ""}${first}.${second}`;
      this.assign(module, address, instances(this.exportsOf(first, value, at)), at);
    }
  }

  private passInputs(callee: Module, inputs: Value, at: Location): void {
    for (const [name, value] of inputs.fields ?? []) this.assign(callee, `var.${name}`, value, at);
  }

  /** Describes the attributes that other blocks can read from a resource with these arguments. */
  private exportsOf(type: string, args: Value, at: Location): Value {
    if (type === "template_file") {
      this.trace.refuse([fieldOf(args, "vars")], at, "passes the rules to template_file");
      return mappingOf([["rendered", fieldOf(args, "template")]]);
    }
    return anyOf([args, mappingOf([["output", fieldOf(args, "input")]])]);
  }

  /** Describes a block as a mapping of its arguments. A provider takes each argument whole. */
  private evaluateBlock(block: Block, module: Module, source: Source, outer: Scope): Value {
    const loop = attributeOf(block, "for_each");
    let scope = outer;
    if (loop) {
      const { key, item } = this.evaluatorFor(module, source, outer).bindingsFor(
        loop.value,
        loop.start,
      );
      const iterator = attributeOf(block, "iterator")?.value;
      const label = block.name === "dynamic" ? block.labels[0] : "each";
      const name = iterator?.kind === "name" ? iterator.name : label;
      scope = extended(
        outer,
        new Map([
          [`${name}.key`, key],
          [`${name}.value`, item],
        ]),
      );
    }
    const args = this.evaluateBody(
      block.body.filter((item) => item !== loop),
      module,
      source,
      scope,
    );
    const readsFile =
      block.name === "data" && /^local_(?:sensitive_)?file$/.test(block.labels[0] ?? "");
    if (!readsFile) return args;
    return mappingOf([
      ["content", this.read(patternsOf(attributeOf(block, "filename")?.value, scope), module)],
    ]);
  }

  private evaluateBody(body: readonly Item[], module: Module, source: Source, scope: Scope): Value {
    const evaluator = this.evaluatorFor(module, source, scope);
    const fields = body.map((item): [string, Value] => {
      if (item.kind === "attribute") return [item.name, evaluator.evaluate(item.value, item.start)];
      return [item.name, listOf(this.evaluateBlock(item, module, source, scope))];
    });
    return mappingOf(fields);
  }

  private evaluatorFor(module: Module, source: Source, scope: Scope): Evaluator {
    const world: World = {
      trace: this.trace,
      read: (paths) => this.read(paths, module),
      render: (paths, variables, at) => this.render(paths, variables, at, module),
    };
    return new Evaluator(world, source, scope);
  }

  private readonly scopeOf = cached((module: Module): Scope => (address): Binding | undefined => {
    if (!ADDRESS.test(address)) return undefined;
    const isInput = address.startsWith("var.");
    const unnamed = isInput ? this.get(module, `var.${ANY_KEY}`) : NO_QUERY;
    const isUnknown =
      holdsQuery(this.unknownInput) &&
      (isInput ? !this.isGiven(module, address) : address.startsWith("data."));
    const value = anyOf([
      this.get(module, address),
      unnamed,
      isUnknown ? guessFor(address, this.unknownInput) : NO_QUERY,
    ]);
    return { value, patterns: () => this.stringsOf(module, address) };
  });

  /** Returns true when a module call or a `.tfvars` file in the repository sets an input. */
  private isGiven(module: Module, address: string): boolean {
    const name = address.slice("var.".length);
    const isSet = ({ item }: Declared): boolean => item.kind === "attribute" && item.name === name;
    return this.modules.callersOf(module).length > 0 || this.modules.itemsOf(module).some(isSet);
  }

  private stringsOf(module: Module, address: string): readonly Pattern[] {
    const [kind, name = ""] = address.split(".");
    if (kind === "path") return name === "module" ? [module.folder] : ANY_STRING;
    const key = `${module.folder} ${address}`;
    const known = this.strings.get(key);
    if (known) return known;
    // A definition that refers to its own address finds this entry.
    this.strings.set(key, unknownStringIn(name));
    const stringsIn = (definitions: [Module, Expr][]): Pattern[] =>
      definitions.flatMap(([owner, expr]) => patternsOf(expr, this.scopeOf(owner)));
    const defined = stringsIn(this.definitionsOf(module, kind, name));
    // A setting in another folder may be meant for another module, so it only adds possibilities.
    const settings = kind === "var" ? stringsIn(this.modules.settingsOf(name)) : [];
    const isKnown = defined.some((each) => each !== UNKNOWN && each !== "");
    const patterns = alternatives([...(isKnown ? defined : unknownStringIn(name)), ...settings]);
    this.strings.set(key, patterns);
    return patterns;
  }

  /** Lists the expressions that give a local or an input its value, each with the module that holds it. */
  private definitionsOf(module: Module, kind: string | undefined, name: string): [Module, Expr][] {
    const { modules } = this;
    const inBlocks = (
      blocks: Declared<Block>[],
      attribute: string,
    ): [Module, Attribute | undefined][] =>
      blocks.map((block) => [block.module, attributeOf(block.item, attribute)]);
    const found = kind === "local" ? inBlocks(modules.blocksOf(module, "locals"), name) : [];
    if (kind === "var") {
      const declarations = modules
        .blocksOf(module, "variable")
        .filter(({ item }) => item.labels[0] === name);
      found.push(
        ...inBlocks(declarations, "default"),
        ...inBlocks(modules.callersOf(module), name),
      );
      for (const { item } of modules.itemsOf(module))
        if (item.kind === "attribute" && item.name === name) found.push([module, item]);
    }
    return found.flatMap(([owner, attribute]): [Module, Expr][] =>
      attribute ? [[owner, attribute.value]] : [],
    );
  }

  /** A relative path starts at the root module. That is taken to be this module if the file is there. */
  private anchored(path: Pattern, module: Module): Pattern {
    if (isAbsolute(path) || !isLiteral(path) || !isLiteral(module.folder)) return path;
    const inModule = join(module.folder, path);
    return this.modules.repository.files.exists(inModule) ? inModule : path;
  }

  private read(written: readonly Pattern[], module: Module): Value {
    const { path, root } = this.trace.data;
    const paths = written.map((each) => this.anchored(each, module));
    for (const each of paths) this.pathsRead.get(module)?.add(each);
    const matching = paths.filter((each) => pathMatcherOf(each)(path));
    if (matching.length === 0) return NO_QUERY;
    return matching.every(isVague) ? this.trace.unknownInput(textOf(root)) : textOf(root);
  }

  private render(paths: readonly Pattern[], variables: Value, at: Location, module: Module): Value {
    const templates = paths.flatMap((written) => {
      const path = this.anchored(written, module);
      // Without the rules among its variables, a template matters only if it reads files itself.
      if (!isLiteral(path) && !holdsQuery(variables)) return [];
      const found =
        isLiteral(path) && isAbsolute(path)
          ? [join(path)]
          : this.modules.paths().filter(pathMatcherOf(path));
      return isVague(path) ? found.filter((each) => TEMPLATE_FILE.test(each)) : found;
    });
    const sources = templates
      .map(this.modules.sourceAt)
      .filter(({ text }) => holdsQuery(variables) || /file\w*\(/.test(text));
    const texts = sources.map((source) =>
      this.trace.call(at, () => this.renderFile(source, variables, module)),
    );
    return anyOf([this.read(paths, module), ...texts]);
  }

  private renderFile(source: Source, variables: Value, module: Module): Value {
    const template = this.modules.parsedTemplate(source);
    if (template instanceof SourceError)
      return this.trace.refuse([variables], { source, offset: template.at.start }, UNPARSED);
    const scope: Scope = (name) => ({
      value: module === NO_MODULE ? guessFor(name, variables) : namedMemberOf(variables, name),
      patterns: () => unknownStringIn(name),
    });
    return this.evaluatorFor(module, source, scope).evaluate(template, 0);
  }
}
