import {
  allPairs,
  resolve,
  textOf as scalarText,
  valueOf,
  type YamlMap,
  type YamlNode,
  type YamlValue,
} from "../../../languages/yaml/tree.js";
import { flattened, memberOf } from "../tracing/members.js";
import { alternatives, UNKNOWN, type Pattern } from "../tracing/patterns.js";
import { anyMemberOf, holdsQuery, listOf, mappingOf, NO_QUERY, type Value } from "../value.js";
import { itemsOf } from "./filters.js";
import { bindingOf, extended, type Binding, type Scope, type World } from "./scope.js";
import type { YamlValues } from "./yaml-values.js";

const TASK_LISTS = /^(?:tasks|pre_tasks|post_tasks|handlers|block|rescue|always)$/;
const CONDITIONS = /^(?:when|failed_when|changed_when|until)$/;
/** These keywords and modules only label a task or print a message, or are read with the task's loop. */
const WITHOUT_OUTPUT = /^(?:name|debug|fail|tags|vars|register|loop|loop_control|with_\w+)$/;
/** These modules send or store their arguments as they are. */
const KEEPS_ARGUMENTS = /^(?:copy|blockinfile|uri|k8s|win_copy)$/;
const STARTS_ROLES = /^(?:hosts|role|import_playbook|include_role|import_role)$/;

/** Lists a mapping's keys and values. A module's key has no collection: `ansible.builtin.copy` is `copy`. */
const entriesOf = (map: YamlMap): [string, YamlValue][] =>
  allPairs(map).map(({ key, value }) => [scalarText(key)?.split(".").at(-1) ?? "", resolve(value)]);

const mapsIn = (node: YamlValue): YamlMap[] =>
  node.kind === "list" ? node.items.map(resolve).filter((item) => item.kind === "map") : [];

/** Follows the rules through one YAML file of Ansible: its variables, inventory, plays or tasks. */
export class Playbook {
  /** YAML aliases can repeat a node very often, so each is walked only once. */
  private readonly visited = new Set<YamlNode>();

  constructor(
    private readonly world: World,
    private readonly values: YamlValues,
    /** Runs the files of tasks at these paths. */
    private readonly includeTasks: (paths: readonly Pattern[], scope: Scope, at: YamlNode) => void,
  ) {}

  run(document: YamlNode, scope: Scope): void {
    const root = resolve(document);
    if (root.kind === "list") for (const task of mapsIn(root)) this.task(task, scope);
    if (root.kind !== "map") return;
    this.defineAll(root, scope);
    this.inventory(root, scope);
  }

  private defineAll(variables: YamlValue | undefined, scope: Scope): void {
    if (!variables) return;
    for (const [name, value] of this.values.of(variables, scope).fields ?? [])
      this.world.define(name, value, this.values.locate(variables));
  }

  private inventory(group: YamlValue, scope: Scope): void {
    if (group.kind !== "map" || this.visited.has(group)) return;
    this.visited.add(group);
    for (const [key, node] of entriesOf(group)) {
      if (key === "vars") this.defineAll(node, scope);
      else if (node.kind === "map" && /^(?:hosts|group_vars|host_vars)$/.test(key))
        for (const [, variables] of entriesOf(node)) this.defineAll(variables, scope);
      else if (key === "dependencies") for (const role of mapsIn(node)) this.useRole(role, scope);
      else this.inventory(node, scope);
    }
  }

  private task(task: YamlMap, outer: Scope): void {
    if (this.visited.has(task)) return;
    this.visited.add(task);
    const entries = entriesOf(task);
    const variables = valueOf(task, "vars");
    const loop = this.loopOf(task, this.withVariables(variables, outer));
    const scope = this.withVariables(variables, extended(outer, loop));
    const at = this.values.locate(task);
    if (entries.some(([key]) => STARTS_ROLES.test(key))) {
      this.defineAll(variables, scope);
      for (const [name, { value }] of loop) this.world.define(name, value, at);
    }
    const register = scalarText(valueOf(task, "register"));
    if (register) {
      const result = mappingOf([
        ...[...loop].map(([name, { value }]) => [name, value] as const),
        ...entries.flatMap(([key, node]) => this.returnedBy(key, node, scope)),
      ]);
      const registered = loop.size > 0 ? mappingOf([["results", listOf(result)]]) : result;
      this.world.define(register, registered, at);
    }
    for (const [key, node] of entries)
      if (!WITHOUT_OUTPUT.test(key)) this.keyword(key, node, scope);
  }

  /** Lists the fields that a module adds to the result that `register` keeps. */
  private returnedBy(module: string, args: YamlValue, scope: Scope): [string, Value][] {
    if (module === "set_fact") return [["ansible_facts", this.values.of(args, scope)]];
    if (module === "include_vars") return [["ansible_facts", this.includedVariables(args, scope)]];
    if (module !== "slurp") return [];
    const name = args.kind === "map" && valueOf(args, "path") ? "path" : "src";
    return [
      ["content", this.world.read(this.pathsIn(args, name, scope), this.values.locate(args))],
    ];
  }

  private keyword(key: string, node: YamlValue, scope: Scope): void {
    const { world, values } = this;
    const at = values.locate(node);
    if (TASK_LISTS.test(key)) {
      for (const task of mapsIn(node)) this.task(task, scope);
    } else if (key === "roles") {
      for (const role of mapsIn(node)) this.useRole(role, scope);
    } else if (CONDITIONS.test(key) || key === "assert") {
      values.testConditions(node.kind === "map" ? valueOf(node, "that") : node, scope);
    } else if (key === "set_fact" || key === "add_host") {
      if (node.kind === "map") this.defineAll(node, scope);
      else
        world.trace.refuse(
          [values.ofJinja(node, scope)],
          at,
          "passes the rules to set_fact as text",
        );
    } else if (key === "include_vars") {
      for (const [name, value] of this.includedVariables(node, scope).fields ?? [])
        world.define(name, value, at);
    } else if (/^(?:include|include_tasks|import_tasks)$/.test(key)) {
      this.includeTasks(this.pathsIn(node, "file", scope), scope, node);
    } else if (key === "template" || key === "win_template") {
      world.trace.refuse([values.ofJinja(node, scope)], at, `passes the rules to ${key}`);
      world.render(this.pathsIn(node, "src", scope), scope, at);
    } else {
      const args = values.ofJinja(node, scope);
      if (!KEEPS_ARGUMENTS.test(key)) world.trace.refuse([args], at, `passes the rules to ${key}`);
      const template = key === "k8s" && node.kind === "map" && valueOf(node, "template");
      if (template) world.render(this.pathsIn(template, "path", scope), scope, at);
    }
  }

  /** A role in a play or in `meta/main.yml` takes its variables under `vars`, or beside its name. */
  private useRole(role: YamlMap, scope: Scope): void {
    this.defineAll(role, scope);
    this.defineAll(valueOf(role, "vars"), scope);
    this.values.testConditions(valueOf(role, "when"), scope);
  }

  private includedVariables(args: YamlValue, scope: Scope): Value {
    const at = this.values.locate(args);
    const isFolder = args.kind === "map" && valueOf(args, "dir") !== undefined;
    const paths = isFolder
      ? this.pathsIn(args, "dir", scope).map((folder) => `${folder}/**`)
      : this.pathsIn(args, "file", scope);
    const name =
      args.kind === "map"
        ? scalarText(valueOf(args, "name"))
        : /\bname=(\w+)/.exec(scalarText(args) ?? "")?.[1];
    const data = this.world.read(paths, at).parsed ?? NO_QUERY;
    return name ? mappingOf([[name.includes("{{") ? UNKNOWN : name, data]]) : data;
  }

  /** Reads a module's path, which is written as `src: a.j2`, as `src=a.j2`, or as the only argument. */
  private pathsIn(args: YamlValue, name: string, scope: Scope): readonly Pattern[] {
    const patterns = this.values.patternsOf(
      args.kind === "map" ? valueOf(args, name) : args,
      scope,
    );
    if (args.kind === "map") return patterns;
    const assignment = new RegExp(`(?:^|\\s)${name}=["']?([^\\s"']+)`);
    return patterns.map((text) => assignment.exec(text)?.[1] ?? text.split(" ")[0] ?? text);
  }

  /** A task's variables may refer to each other in any order, so each is evaluated when it is read. */
  private withVariables(variables: YamlValue | undefined, outer: Scope): Scope {
    if (variables?.kind !== "map") return outer;
    const bindings = new Map<string, Binding>();
    const scope: Scope = (name) => {
      const node = valueOf(variables, name);
      if (node && !bindings.has(name)) {
        bindings.set(name, outer(name));
        const patterns = (): readonly Pattern[] => this.values.patternsOf(node, outer);
        bindings.set(name, { value: this.values.of(node, scope), patterns });
      }
      return bindings.get(name) ?? outer(name);
    };
    return scope;
  }

  private loopOf(task: YamlMap, scope: Scope): Map<string, Binding> {
    const [keyword, node] = entriesOf(task).find(([key]) => /^(?:loop|with_\w+)$/.test(key)) ?? [];
    if (!keyword || !node) return new Map();
    const control = valueOf(task, "loop_control");
    const name = (control?.kind === "map" && scalarText(valueOf(control, "loop_var"))) || "item";
    const patterns = (): readonly Pattern[] => alternatives(this.values.patternsOf(node, scope));
    const at = this.values.locate(node);
    if (keyword === "with_file")
      return new Map([[name, bindingOf(name, this.world.read(patterns(), at))]]);
    const collection = this.values.of(node, scope);
    const item =
      itemOf(keyword, collection, patterns) ??
      this.world.trace.refuse([collection], at, `passes the rules to ${keyword}`);
    const hasPlainItems =
      !holdsQuery(item) && /^(?:loop|with_(?:items|list|fileglob|first_found))$/.test(keyword);
    return new Map([[name, hasPlainItems ? { value: item, patterns } : bindingOf(name, item)]]);
  }
}

/** Describes the `item` of a loop. Returns undefined for a kind of loop that is not known. */
function itemOf(
  keyword: string,
  collection: Value,
  terms: () => readonly Pattern[],
): Value | undefined {
  if (keyword === "loop" || keyword === "with_list") return itemsOf(collection);
  if (keyword === "with_items" || keyword === "with_flattened")
    return itemsOf(flattened(collection));
  if (keyword === "with_dict")
    return mappingOf([["value", anyMemberOf(collection.items ?? collection)]]);
  if (keyword !== "with_subelements") return undefined;
  const parent = anyMemberOf(itemsOf(collection));
  return mappingOf([
    ["0", parent],
    ["1", holdsQuery(parent) ? itemsOf(memberOf(parent, terms())) : NO_QUERY],
  ]);
}
