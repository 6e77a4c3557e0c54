import type { Command, Operand, Pipeline } from "../../languages/go-template/tree.js";
import { callFunction, type Call } from "./call.js";
import { constantValue } from "./constants.js";
import type { Frame } from "./frame.js";
import { COST } from "./limits.js";
import { operandText } from "./place.js";
import { ANY, typeOf, type Value } from "./values.js";

/** The input of a function or method is its written arguments and any value piped in with `|`. */
type Input = Pick<Call, "operands" | "piped">;

const NO_INPUT: Input = { operands: [], piped: [] };

const hasArguments = ({ operands, piped }: Input): boolean => operands.length + piped.length > 0;

/** This class evaluates the pipeline between `{{` and `}}`, with `dot` as the value of `.`. */
export class PipelineEvaluator {
  constructor(
    private readonly frame: Frame,
    private readonly dot: Value,
  ) {}

  pipeline(pipeline: Pipeline): Value {
    this.frame.current = pipeline;
    let piped: Value[] = [];
    for (const command of pipeline.commands) piped = [this.command(command, piped)];
    const [value] = piped;
    for (const { text } of pipeline.variables) {
      if (pipeline.isAssignment) this.frame.variable(text).value = value;
      else this.frame.declare(text, value);
    }
    return value;
  }

  private command(command: Command, piped: readonly Value[]): Value {
    const [head, ...operands] = command;
    const isFunction = head.kind === "function" && head.fields.length === 0;
    if (isFunction) return this.function(head, { operands, piped }, command);
    const value = this.operand(head, { operands, piped });
    if (head.word.text === "nil") throw this.frame.error("nil is not a command");
    return value;
  }

  private operand(operand: Operand, input: Input = NO_INPUT): Value {
    this.frame.environment.budget.spend(COST.step);
    const isGroup = operand.kind === "paren" && operand.fields.length === 0;
    if (!isGroup) this.frame.current = operand;
    if (operand.fields.length > 0) return this.fields(operand, input);
    if (!hasArguments(input)) return this.term(operand);
    const message = `can't give argument to non-function ${operandText(operand)}`;
    throw this.frame.error(message, { kind: "notAFunction" });
  }

  /** Evaluates an operand without its fields: for `$labels.job`, only `$labels` is evaluated. */
  private term(operand: Operand): Value {
    const { kind, word, pipeline } = operand;
    if (pipeline) return this.pipeline(pipeline);
    if (kind === "dot") return this.dot;
    if (kind === "variable") return this.frame.variable(word.text).value;
    if (kind === "function") return this.function({ ...operand, fields: [] }, NO_INPUT);
    const value = constantValue(word.text);
    if (typeof value === "bigint" && value !== BigInt.asIntN(64, value))
      throw this.frame.error(`${word.text} overflows int`);
    return value;
  }

  private function(operand: Operand, input: Input, node: Call["node"] = operand): Value {
    const { frame } = this;
    const name = operand.word.text;
    frame.current = operand;
    const callee = frame.environment.findFunction(name);
    if (!callee) throw frame.error(`"${name}" is not a defined function`);
    return callFunction({ name, callee, node, ...input }, frame, (each) => this.operand(each));
  }

  /** Evaluates a chain of fields such as `$labels.job`. Only the last field gets the arguments. */
  private fields(operand: Operand, input: Input): Value {
    let value = this.term(operand);
    let isUntyped = false;
    for (const [index, { text }] of operand.fields.entries()) {
      const name = text.slice(1);
      const owner = value;
      const ownerType = isUntyped ? ANY : typeOf(owner);
      if (owner === undefined && isUntyped)
        throw this.frame.error(`nil pointer evaluating ${ANY}.${name}`);
      if (owner === undefined) return undefined;
      const isLast = index === operand.fields.length - 1;
      value = this.field(operand, owner, ownerType, name, isLast ? input : NO_INPUT);
      isUntyped = holdsAnyType(owner, name);
    }
    return value;
  }

  private field(node: Operand, owner: Value, ownerType: string, name: string, input: Input): Value {
    const { frame } = this;
    if (typeof owner === "object") {
      const callee = owner.method?.(name);
      if (callee)
        return callFunction({ name, callee, node, ...input }, frame, (each) => this.operand(each));
      if (owner.kind === "map") {
        if (hasArguments(input)) throw frame.error(`${name} is not a method but has arguments`);
        return owner.entries.get(name) ?? owner.zero;
      }
      if (owner.kind === "struct" && owner.fields.has(name)) {
        if (!hasArguments(input)) return owner.fields.get(name);
        const message = `${name} has arguments but cannot be invoked as function`;
        throw frame.error(message, { kind: "notAFunction" });
      }
    }
    const message = `can't evaluate field ${name} in type ${ownerType}`;
    throw frame.error(message, { kind: "unknownField" });
  }
}

/** Tests whether Go declares a field or map entry as `interface {}`, the type that errors name. */
function holdsAnyType(owner: Value, name: string): boolean {
  if (typeof owner !== "object") return false;
  if (owner.kind === "map") return owner.zero === undefined;
  return owner.kind === "struct" && (owner.untypedFields?.includes(name) ?? false);
}
