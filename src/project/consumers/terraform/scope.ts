import type { Shaped } from "../tracing/insertion.js";
import type { Pattern } from "../tracing/patterns.js";
import type { Location, Trace } from "../tracing/trace.js";
import type { Value } from "../value.js";

/** A binding is what is known of a name. */
export interface Binding {
  readonly value: Shaped;
  /** Returns the strings that the name, or each item of it, can be. They lead to files and keys. */
  readonly patterns: () => readonly Pattern[];
}

/** A scope resolves a loop's variable, such as `rule`, or an address, such as `local.rules` or `each.value`. */
export type Scope = (address: string) => Binding | undefined;

export const extended =
  (outer: Scope, bindings: ReadonlyMap<string, Binding>): Scope =>
  (address) =>
    bindings.get(address) ?? outer(address);

/** The world is what an expression can reach outside of its module, while one file's rules are traced. */
export interface World {
  readonly trace: Trace;
  /** Describes the text of a file at one of these paths. */
  read(paths: readonly Pattern[]): Value;
  /** Describes the result of `templatefile` for a template at one of these paths. */
  render(paths: readonly Pattern[], variables: Value, at: Location): Value;
}
