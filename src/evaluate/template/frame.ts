import type { Pipeline } from "../../languages/go-template/tree.js";
import { ExecutionError, type Fault } from "./errors.js";
import type { Budget } from "./limits.js";
import { placeOf, type PlacedNode } from "./place.js";
import type { TemplateFunction, Value } from "./values.js";

/** The environment holds the settings that all frames of one template execution share. */
export interface Environment {
  readonly findFunction: (name: string) => TemplateFunction | undefined;
  readonly target: 2 | 3;
  readonly budget: Budget;
  /** This flag runs every branch of `if` and every argument of `and` and `or`, to find errors. */
  readonly takesEveryBranch?: boolean | undefined;
  /** These variables, such as `$labels`, are declared before the template starts. */
  readonly variables: ReadonlyMap<string, Value>;
  /** This callback is called with the text that each `{{ … }}` action prints. */
  readonly onOutput?: ((pipeline: Pipeline, text: string) => void) | undefined;
}

/** A frame holds the variables of the main template, or of one call of `{{ template "name" }}`. */
export class Frame {
  /** This field is the node that was evaluated last, at which the next error is reported. */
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

  /** Calls `run`, and then removes the template variables that were declared during the call. */
  inScope<Result>(run: () => Result): Result {
    const outerCount = this.variables.length;
    const result = run();
    this.variables.length = outerCount;
    return result;
  }
}
