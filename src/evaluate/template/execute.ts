import {
  isDefinition,
  type Branch,
  type Node,
  type Pipeline,
  type Template,
  type Word,
} from "../../languages/go-template/tree.js";
import { quoteString, stringValue } from "../../languages/promql/literals.js";
import { plainText, printable } from "./fmt/print.js";
import { Frame, type Environment } from "./frame.js";
import { DURATION, durationValue } from "./functions/duration.js";
import { COST, MAX_CALL_DEPTH, TemplateLimitError, withinLimit } from "./limits.js";
import { PipelineEvaluator } from "./pipeline.js";
import { pipelineText } from "./place.js";
import {
  isTrue,
  named,
  pointedTo,
  sortedEntries,
  typeOf,
  underlying,
  type Value,
} from "./values.js";

/** A jump says whether `break` or `continue` ended a list of nodes, and is otherwise undefined. */
type Jump = "break" | "continue" | undefined;

function definitionsIn(nodes: Template, found = new Map<string, Template>()): typeof found {
  for (const node of nodes) {
    if (node.kind !== "block") continue;
    for (const { name, body } of node.branches) {
      // Go allows two definitions of a name only if one body is empty, and uses the other body.
      const isEmpty = body.every((each) => each.kind === "text" && each.text.trim() === "");
      const key = name && stringValue(name.text);
      if (key !== undefined && !(isEmpty && found.has(key))) found.set(key, body);
      definitionsIn(body, found);
    }
  }
  return found;
}

/** Yields the key and the element for each iteration of `{{ range }}` over a value. */
function* iterationsOf(
  value: Value,
  needsKeys: boolean,
  frame: Frame,
): Generator<readonly [Value, Value]> {
  const collection = pointedTo(value);
  const plain = underlying(collection);
  if (plain === undefined) return;

  if (typeof plain === "object" && plain.kind === "map") {
    yield* sortedEntries(plain);
  } else if (typeof plain === "object" && plain.kind === "slice") {
    for (const [index, item] of plain.items.entries()) yield [BigInt(index), item];
  } else if (typeof plain === "bigint" && frame.environment.target === 3) {
    if (needsKeys)
      throw frame.error(
        `can't use ${plainText(collection)} to iterate over more than one variable`,
      );
    const type = typeOf(collection);
    for (let count = 0n; count < plain; count++) {
      if (type === DURATION) yield [undefined, durationValue(count)];
      else yield [undefined, type === "int" ? count : named(type, count)];
    }
  } else {
    throw frame.error(`range can't iterate over ${plainText(collection)}`);
  }
}

const evaluate = (pipeline: Pipeline | undefined, frame: Frame, dot: Value): Value =>
  pipeline && new PipelineEvaluator(frame, dot).pipeline(pipeline);

class Run {
  output = "";
  private definitions: ReadonlyMap<string, Template> | undefined;

  constructor(
    private readonly template: Template,
    private readonly options: Environment,
  ) {}

  nodes(nodes: Template, frame: Frame, dot: Value): Jump {
    this.options.budget.spend(COST.step);
    for (const node of nodes) {
      const jump = this.node(node, frame, dot);
      if (jump && !this.options.takesEveryBranch) return jump;
    }
    return undefined;
  }

  private node(node: Node, frame: Frame, dot: Value): Jump {
    this.options.budget.spend(COST.step);
    if (node.kind === "text") this.write(node.text);
    else if (node.kind === "output") this.print(node.pipeline, frame, dot);
    else if (node.kind === "block") return this.block(node.branches, frame, dot);
    else if (node.name) this.callTemplate(node.name, node.pipeline, frame, dot);
    else return node.keyword.text === "break" ? "break" : "continue";
    return undefined;
  }

  private write(text: string): void {
    this.output = withinLimit(this.output + text);
  }

  private print(pipeline: Pipeline, frame: Frame, dot: Value): void {
    const value = evaluate(pipeline, frame, dot);
    if (pipeline.variables.length > 0) return;
    const text = plainText(printable(value));
    this.options.onOutput?.(pipeline, text);
    this.write(text);
  }

  private block(branches: readonly [Branch, ...Branch[]], frame: Frame, dot: Value): Jump {
    const [{ keyword, name, pipeline, body }, otherwise] = branches;
    if (isDefinition(keyword)) {
      if (keyword.text === "block" && name) this.callTemplate(name, pipeline, frame, dot);
      return undefined;
    }
    return frame.inScope(() => {
      if (keyword.text !== "range" || !pipeline) return this.choose(branches, frame, dot);
      const hasRun = this.range(pipeline, body, frame, dot);
      if (hasRun && !this.options.takesEveryBranch) return undefined;
      // In Go, a `break` in the `else` branch of a `range` leaves only that same `range`.
      const jump = this.nodes(otherwise?.body ?? [], frame, dot);
      return jump === "break" ? undefined : jump;
    });
  }

  /** Runs the first branch of an `if` or `with` block whose condition is true. */
  private choose(branches: readonly Branch[], frame: Frame, dot: Value): Jump {
    const { takesEveryBranch } = this.options;
    for (const { keyword, pipeline, body } of branches) {
      const value = pipeline ? evaluate(pipeline, frame, dot) : true;
      const innerDot = keyword.text === "with" ? value : dot;
      if (!takesEveryBranch && isTrue(value)) return this.nodes(body, frame, innerDot);
      if (takesEveryBranch && value !== undefined)
        frame.inScope(() => this.nodes(body, frame, innerDot));
    }
    return undefined;
  }

  /** Runs the body of a `range` for each element. Returns false if there were no elements. */
  private range(pipeline: Pipeline, body: Template, frame: Frame, dot: Value): boolean {
    const collection = evaluate(pipeline, frame, dot);
    const [itemName, keyName] = pipeline.variables.map(({ text }) => text).reverse();
    let hasRun = false;
    for (const [key, item] of iterationsOf(collection, keyName !== undefined, frame)) {
      hasRun = true;
      if (keyName) frame.variable(keyName).value = key;
      if (itemName) frame.variable(itemName).value = item;
      if (frame.inScope(() => this.nodes(body, frame, item)) === "break") break;
    }
    return hasRun;
  }

  private callTemplate(word: Word, pipeline: Pipeline | undefined, frame: Frame, dot: Value): void {
    const name = stringValue(word.text);
    this.definitions ??= definitionsIn(this.template);
    const body = this.definitions.get(name);
    if (!body) {
      const text = `{{template ${quoteString(name)}${pipeline ? ` ${pipelineText(pipeline)}` : ""}}}`;
      frame.current = { offset: word.start, span: word, text };
      throw frame.error(`template ${quoteString(name)} not defined`, { kind: "unknownTemplate" });
    }
    if (frame.depth >= MAX_CALL_DEPTH)
      throw new TemplateLimitError(
        `templates call each other deeper than the limit of ${MAX_CALL_DEPTH}`,
      );
    const data = evaluate(pipeline, frame, dot);
    this.nodes(body, new Frame(this.options, data, name, frame.depth + 1), data);
  }
}

/** Runs a template. Throws `ExecutionError` where Go fails, or `TemplateLimitError` at a limit. */
export function execute(template: Template, data: Value, options: Environment): string {
  const run = new Run(template, options);
  const frame = new Frame(options, data);
  for (const [name, value] of options.variables) frame.declare(name, value);
  try {
    run.nodes(template, frame, data);
  } catch (error) {
    // Blocks, calls and values each have a depth limit, but together they can overflow the stack.
    if (error instanceof RangeError)
      throw new TemplateLimitError("the template is nested too deep");
    throw error;
  }
  return run.output;
}
