import type { Command, Operand } from "../../languages/go-template/tree.js";
import { constantValue } from "./constants.js";
import { CallError, ContentError, type Fault } from "./errors.js";
import type { Frame } from "./frame.js";
import { DURATION, durationValue } from "./functions/duration.js";
import { QUERY_RESULT, SAMPLE } from "./functions/samples.js";
import { checkLength, COST } from "./limits.js";
import { operandText } from "./place.js";
import {
  ANY,
  isTrue,
  pointedTo,
  typeOf,
  underlying,
  type TemplateFunction,
  type Value,
} from "./values.js";

export interface Call {
  readonly name: string;
  readonly callee: TemplateFunction;
  readonly operands: readonly Operand[];
  /** This list holds the value piped in with `|`, if any, which becomes the last argument. */
  readonly piped: readonly Value[];
  /** An error that the function returns is reported at this node. */
  readonly node: Operand | Command;
}

const canBeNil = (type: string): boolean => [ANY, SAMPLE, QUERY_RESULT].includes(type);

function checkCount({ name, callee, operands, piped }: Call, frame: Frame): void {
  const given = operands.length + piped.length;
  const wanted = callee.parameters.length;
  if (callee.isVariadic ? given >= wanted - 1 : given === wanted) return;
  const counts = callee.isVariadic
    ? `at least ${wanted - 1} got ${operands.length}`
    : `${wanted} got ${given}`;
  throw frame.error(`wrong number of args for ${name}: want ${counts}`, { kind: "argumentCount" });
}

function checkType(value: Value, type: string, frame: Frame): Value {
  if (type === ANY || typeOf(value) === type) return value;
  if (typeOf(pointedTo(value)) === type) return pointedTo(value);
  const fault: Fault = { kind: "argumentType", types: [type, typeOf(value)] };
  if (value !== undefined)
    throw frame.error(`wrong type for value; expected ${type}; got ${typeOf(value)}`, fault);
  if (!canBeNil(type)) throw frame.error(`invalid value; expected ${type}`);
  return undefined;
}

/** Converts a literal argument to its parameter's Go type, or throws Go's error if it cannot. */
function literalAs(type: string, operand: Operand, frame: Frame): Value {
  frame.current = operand;
  const { text } = operand.word;
  const value = constantValue(text);
  if (value === undefined) {
    if (canBeNil(type)) return undefined;
    throw frame.error(`cannot assign nil to ${type}`);
  }
  if (type === "string") {
    if (typeof value === "string") return value;
    throw frame.error(`expected string; found ${text}`);
  }
  if (type !== "int" && type !== DURATION)
    throw frame.error(`can't handle ${text} for arg of type ${type}`, { types: [type] });
  const integer = typeof value === "number" && Number.isInteger(value) ? BigInt(value) : value;
  if (typeof integer !== "bigint") throw frame.error(`expected integer; found ${text}`);
  return type === DURATION ? durationValue(integer) : integer;
}

/** Returns how much of the template's work budget is spent on reading or creating a value. */
function costOf(value: Value): number {
  const plain = underlying(value);
  if (typeof plain === "string") return plain.length;
  return typeof plain === "object" && plain.kind === "slice" ? plain.items.length * COST.step : 0;
}

function run({ name, callee, node }: Call, args: readonly Value[], frame: Frame): Value {
  const { budget } = frame.environment;
  for (const value of args) budget.spend(costOf(value));
  try {
    const result = callee.run(...(args as never[]));
    if (typeof result === "string") checkLength(result.length);
    budget.spend(COST.step + costOf(result));
    return result;
  } catch (error) {
    if (!(error instanceof CallError)) throw error;
    frame.current = node;
    const message = `error calling ${name}: ${error.message}`;
    throw frame.error(message, error.fault, error instanceof ContentError);
  }
}

export function callFunction(
  call: Call,
  frame: Frame,
  evaluate: (operand: Operand) => Value,
): Value {
  checkCount(call, frame);
  const { name, callee, operands, piped } = call;
  const args: Value[] = [];
  const nextType = (): string => callee.parameters[args.length] ?? callee.parameters.at(-1) ?? ANY;
  // `and` stops at the first false argument, and `or` at the first true argument.
  const isDecisive = (value: Value): boolean =>
    name === "and" ? !isTrue(value) : name === "or" && isTrue(value);

  for (const operand of operands) {
    const type = nextType();
    const value =
      operand.kind === "literal" && type !== ANY
        ? literalAs(type, operand, frame)
        : checkType(evaluate(operand), type, frame);
    args.push(value);
    if (isDecisive(value) && !frame.environment.takesEveryBranch) break;
  }
  if (args.some(isDecisive)) return args.find(isDecisive);
  for (const value of piped) args.push(checkType(value, nextType(), frame));
  if (name === "call") args.unshift(calleeName(call));
  return run(call, args, frame);
}

/** Returns the name by which the error of the builtin `call` refers to its first argument. */
function calleeName({ operands: [written], piped: [piped] }: Call): string {
  if (written) return operandText(written);
  return typeof piped === "string" ? piped : `<${typeOf(piped)} Value>`;
}
