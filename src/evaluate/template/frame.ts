import { ExecutionError, type Fault } from "./errors.js";
import type { Budget } from "./limits.js";
import { placeOf, type PlacedNode } from "./place.js";
import type { TemplateFunction, Value } from "./values.js";

/** What stays the same throughout a run. */
export interface Environment {
  readonly findFunction: (name: string) => TemplateFunction | undefined;
  readonly target: 2 | 3;
  readonly budget: Budget;
  /** Runs each branch of an `if`, and each argument of `and` and `or`, to find faults in all. */
  readonly takesEveryBranch?: boolean | undefined;
}

/** The state of one template: the main one, or one that `template` has called. */
export class Frame {
  /** The node that was read last, which is the one that an error names. */
  current: PlacedNode = { offset: 0, span: { start: 0, end: 0 }, text: "" };
  private readonly variables: { readonly name: string; value: Value }[] = [];

  constructor(
    readonly environment: Environment,
    data: Value,
    readonly name?: string,
    readonly depth = 0,
  ) {
    this.declare("$", data);
  }

  error(message: string, fault: Fault = {}, dependsOnData = false): ExecutionError {
    return new ExecutionError(message, fault, placeOf(this.current), this.name, dependsOnData);
  }

  declare(name: string, value: Value): void {
    this.variables.push({ name, value });
  }

  variable(name: string): { value: Value } {
    this.environment.budget.spend(this.variables.length);
    const variable = this.variables.findLast((each) => each.name === name);
    if (!variable) throw this.error(`undefined variable: ${name}`);
    return variable;
  }

  /** The variables that `run` declares end with it. */
  inScope<Result>(run: () => Result): Result {
    const outerCount = this.variables.length;
    const result = run();
    this.variables.length = outerCount;
    return result;
  }
}
