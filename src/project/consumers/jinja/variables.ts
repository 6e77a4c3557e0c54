import { cached } from "../tracing/cached.js";
import { ANY_KEY, mappingWithAnyKey, memberOf } from "../tracing/members.js";
import type { Pattern } from "../tracing/patterns.js";
import type { Location, Trace } from "../tracing/trace.js";
import { anyOf, holdsQuery, mappingOf, NO_QUERY, type Value } from "../value.js";
import { roleOf } from "./roles.js";
import type { Sources } from "./sources.js";

/** `groups` is the top key of every rule file, but in Ansible it is always the inventory's groups. */
const RESERVED = "groups";

/** These variables hold all the others. `hostvars` has one such mapping for each host. */
export const TABLE_OF_VARIABLES = /^(?:vars|hostvars|pillar)$/;

/** The variables of Ansible and the pillars of Salt that hold the traced rules. */
export class Variables {
  /** Maps each variable to the files that put rules into it. */
  private readonly definers = new Map<string, Set<string>>();

  constructor(
    private readonly trace: Trace,
    private readonly sources: Sources,
  ) {}

  names(): string[] {
    return [...this.definers.keys()].filter((name) => name !== ANY_KEY);
  }

  define(name: string, value: Value, at: Location): void {
    if (name === RESERVED || TABLE_OF_VARIABLES.test(name) || !holdsQuery(value)) return;
    const { path } = at.source;
    this.definers.set(name, (this.definers.get(name) ?? new Set<string>()).add(path));
    this.trace.assign(`${path} ${name}`, value, at);
  }

  /** Describes a variable as the template or task at the path `reader` sees it. */
  get(name: string, reader: string): Value {
    if (name === "hostvars") return mappingWithAnyKey(this.table(reader));
    if (TABLE_OF_VARIABLES.test(name)) return this.table(reader);
    const definers = [...(this.definers.get(name) ?? [])];
    const visible = definers.filter((definer) => !this.isShadowed(name, definer, reader));
    const value = anyOf(visible.map((definer) => this.trace.get(`${definer} ${name}`)));
    if (name === ANY_KEY || !this.definers.has(ANY_KEY) || this.isDefined(name)) return value;
    return anyOf([value, this.trace.unknownInput(this.get(ANY_KEY, reader))]);
  }

  matching(keys: readonly Pattern[], reader: string): Value {
    return keys.length === 0 ? NO_QUERY : memberOf(this.table(reader), keys);
  }

  /** Describes a mapping of all variables, such as Ansible's `vars` or Salt's `pillar`. */
  private table(reader: string): Value {
    return mappingOf(this.names().map((name) => [name, this.get(name, reader)]));
  }

  readonly isDefined = cached(
    (name: string): boolean => this.sources.definitionsOf(name).length > 0,
  );

  /**
   * All roles of a play see each other's `defaults` and `vars`. A role's own definition wins over
   * another role's, except that `vars` of any role win over `defaults`.
   */
  private isShadowed(name: string, definer: string, reader: string): boolean {
    const [theirs, ours] = [roleOf(definer), roleOf(reader)];
    if (!theirs || !ours || theirs.role === ours.role) return false;
    if (theirs.part !== "defaults" && theirs.part !== "vars") return false;
    return this.sources.definitionsOf(name).some(({ source }) => {
      const own = roleOf(source.path);
      return own?.role === ours.role && (own.part === "vars" || own.part === theirs.part);
    });
  }
}
