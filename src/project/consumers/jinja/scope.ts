import type { Shaped } from "../tracing/insertion.js";
import { unknownStringIn, type Pattern } from "../tracing/patterns.js";
import type { Location, Trace } from "../tracing/trace.js";
import { NO_QUERY, type Value } from "../value.js";
import type { EvaluatedArgument } from "./filters.js";
import type { Sources } from "./sources.js";

/** A binding is what is known of a variable. */
export interface Binding {
  readonly value: Shaped;
  /** Returns the strings that the variable, or each item of it, can be. They lead to files and keys. */
  readonly patterns: () => readonly Pattern[];
  /** A macro has this function, which returns the text that it renders. */
  readonly call?: (args: readonly EvaluatedArgument[], at: Location, caller?: Binding) => Shaped;
  /** An imported template has its variables and macros here. */
  readonly members?: Scope;
}

export type Scope = (name: string) => Binding;

export const bindingOf = (name: string, value: Value = NO_QUERY): Binding => ({
  value,
  patterns: () => unknownStringIn(name),
});

export const extended =
  (outer: Scope, bindings: ReadonlyMap<string, Binding>): Scope =>
  (name) =>
    bindings.get(name) ?? outer(name);

/** The world is what a template can reach outside of itself, while one file's rules are traced. */
export interface World {
  readonly trace: Trace;
  readonly sources: Sources;
  /** Returns the variables that every template at this path sees. */
  globalsFor(path: string): Scope;
  /** Defines a variable for all templates. */
  define(name: string, value: Value, at: Location): void;
  /** Describes `vars[key]` or `pillar[key]`, where the key is one of these patterns. */
  variableNamed(keys: readonly Pattern[], at: Location): Value;
  /** Describes the text of a file at one of these paths. */
  read(paths: readonly Pattern[], at: Location): Value;
  /** Describes the rendered text of a template at one of these paths. */
  render(paths: readonly Pattern[], scope: Scope, at: Location): Value;
  /** Returns the variables and macros of the templates at these paths. */
  load(paths: readonly Pattern[], scope: Scope, at: Location): Scope;
}
