import type { HelmValue, Narrowing } from "./model.js";
import { oneOf, UNKNOWN } from "./values.js";

/** The dot and the variables of one block of a template. */
export class Scope {
  private readonly variables = new Map<string, HelmValue>();

  constructor(
    readonly dot: HelmValue,
    private readonly outer?: Scope,
    /** Inside this block, the condition has shown that `subject` is really `value`. */
    private readonly known?: { readonly subject: Narrowing["subject"]; readonly value: HelmValue },
  ) {
    if (!outer) this.variables.set("$", dot);
  }

  get(name: string): HelmValue {
    return this.variables.get(name) ?? this.outer?.get(name) ?? UNKNOWN;
  }

  declare(name: string, value: HelmValue): void {
    this.variables.set(name, value);
  }

  /**
   * Sets a variable, and returns whether one of an outer block has changed. That variable can also
   * keep its old value, since this block may not run.
   */
  assign(name: string, value: HelmValue): boolean {
    if (!this.variables.has(name)) return this.outer?.widen(name, value) ?? false;
    this.variables.set(name, value);
    return false;
  }

  private widen(name: string, value: HelmValue): boolean {
    const before = this.variables.get(name);
    if (!before) return this.outer?.widen(name, value) ?? false;
    // A value that is built up in a loop, such as a counter, must not be taken for a constant.
    const after = oneOf(before, value, value.texts.length > 0 ? UNKNOWN : before);
    this.variables.set(name, after);
    return after !== before;
  }

  /** Applies what the conditions around this block have shown about a value. */
  narrow(value: HelmValue): HelmValue {
    const narrowed = this.outer?.narrow(value) ?? value;
    return narrowed === this.known?.subject ? this.known.value : narrowed;
  }
}
