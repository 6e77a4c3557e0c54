import {
  isDefinition,
  type Branch,
  type Command,
  type Node,
  type Operand,
  type Pipeline,
  type Template,
} from "../../../languages/go-template/tree.js";
import { stringValue } from "../../../languages/promql/literals.js";
import type { RuleData } from "../rule-data.js";
import type { Call } from "./call.js";
import { callFileMethod, contentOfFiles } from "./file-methods.js";
import type { HelmValue, Place, Text } from "./model.js";
import { Scope } from "./scope.js";
import type { TemplateSource } from "./templates.js";
import { printed } from "./text-functions.js";
import { choice, EMPTY_TEXT, literal, loop, sequence } from "./text.js";
import { ABSENT, contentOf, fromString, fromText, memberOf, UNKNOWN } from "./values.js";

/** A loop whose body changes variables is analysed this often, so that later rounds see the changes. */
const MAX_ROUNDS = 4;
const EXPR_KEY = /\bexpr["']?[ \t]*:/;

/** What the interpreter of one template needs from the release that the template is a part of. */
export interface Runtime {
  readonly rules: RuleData;
  /** Counts the changes to variables and collections. */
  changes: number;
  callOf(name: string, args: readonly HelmValue[], place: Place): Call;
  callFunction(name: string, args: readonly HelmValue[], place: Place): HelmValue;
}

/** Runs a Go template on abstract values, through all of its branches, and describes its output. */
export class Interpreter {
  constructor(
    private readonly runtime: Runtime,
    private readonly source: TemplateSource,
  ) {}

  render(nodes: Template, scope: Scope): Text {
    return sequence(nodes.map((node) => this.renderNode(node, scope)));
  }

  private renderNode(node: Node, scope: Scope): Text {
    switch (node.kind) {
      case "text": {
        const hasOwnRules =
          this.source.path === this.runtime.rules.path && EXPR_KEY.test(node.text);
        return hasOwnRules
          ? sequence([literal(node.text), { kind: "ownRules" }])
          : literal(node.text);
      }
      case "output": {
        const { pipeline } = node;
        const value = this.evaluate(pipeline, scope);
        if (pipeline.variables.length > 0) return EMPTY_TEXT;
        return printed(value, this.source.placeAt(pipeline.commands[0]?.[0].start ?? 0));
      }
      case "jump":
        return this.renderNamed(node, scope);
      case "block": {
        const [first] = node.branches;
        if (!isDefinition(first.keyword)) return this.renderBranches(node.branches, scope);
        return first.keyword.text === "block" ? this.renderNamed(first, scope) : EMPTY_TEXT;
      }
    }
  }

  private renderNamed({ keyword, name, pipeline }: Omit<Branch, "body">, scope: Scope): Text {
    if (!name) return EMPTY_TEXT;
    const place = this.source.placeAt(keyword.start);
    const context = pipeline ? this.evaluate(pipeline, scope) : ABSENT;
    const args = [fromString(stringValue(name.text)), context];
    return printed(this.runtime.callFunction("include", args, place), place);
  }

  private renderBranches([branch, ...rest]: readonly Branch[], outer: Scope): Text {
    if (!branch) return EMPTY_TEXT;
    const { keyword, pipeline, body } = branch;
    const scope = new Scope(outer.dot, outer);
    if (!pipeline) return this.render(body, scope);
    if (keyword.text === "range")
      return choice([this.renderLoop(pipeline, body, scope), this.renderBranches(rest, scope)]);

    const condition = this.evaluate(pipeline, scope);
    const { narrowing, truth = condition === ABSENT ? false : undefined } = condition;
    const known = (side: "ifTrue" | "ifFalse"): ConstructorParameters<typeof Scope>[2] =>
      narrowing && { subject: narrowing.subject, value: narrowing[side] };
    const dot = keyword.text === "with" ? condition : scope.dot;
    const options: Text[] = [];
    if (truth !== false) options.push(this.render(body, new Scope(dot, scope, known("ifTrue"))));
    if (truth !== true)
      options.push(this.renderBranches(rest, new Scope(scope.dot, scope, known("ifFalse"))));
    return choice(options);
  }

  private renderLoop(pipeline: Pipeline, body: Template, outer: Scope): Text {
    const entries = this.entriesOf(this.evaluateCommands(pipeline, outer));
    const renderEntry = ([key, value]: readonly [HelmValue, HelmValue]): Text => {
      const scope = new Scope(value, outer);
      const values = pipeline.variables.length === 2 ? [key, value] : [value];
      for (const [index, { text: name }] of pipeline.variables.entries())
        this.bind(pipeline, name, values[index] ?? UNKNOWN, scope);
      return this.render(body, scope);
    };
    for (let round = 1; ; round++) {
      const changesBefore = this.runtime.changes;
      const bodies = entries.map(renderEntry);
      if (this.runtime.changes === changesBefore || round === MAX_ROUNDS) return loop(bodies);
    }
  }

  /** Lists the keys and values of a loop. Each known key gets a round of its own. */
  private entriesOf(value: HelmValue): (readonly [HelmValue, HelmValue])[] {
    const { members, others } = contentOf(value);
    const hasOtherKeys = others !== ABSENT && (others !== UNKNOWN || value.files.length === 0);
    return [
      ...[...members].map(([key, member]) => [fromString(key), member] as const),
      ...value.files.map(
        (file) => [fromString(file.name), contentOfFiles([file], this.runtime.rules)] as const,
      ),
      ...(hasOtherKeys ? [[UNKNOWN, others] as const] : []),
    ];
  }

  private evaluate(pipeline: Pipeline, scope: Scope): HelmValue {
    const value = this.evaluateCommands(pipeline, scope);
    for (const { text: name } of pipeline.variables) this.bind(pipeline, name, value, scope);
    return value;
  }

  private bind({ isAssignment }: Pipeline, name: string, value: HelmValue, scope: Scope): void {
    if (!isAssignment) scope.declare(name, value);
    else if (scope.assign(name, value)) this.runtime.changes++;
  }

  private evaluateCommands({ commands }: Pipeline, scope: Scope): HelmValue {
    let piped: HelmValue | undefined;
    for (const command of commands) piped = this.evaluateCommand(command, piped, scope);
    return piped ?? ABSENT;
  }

  private evaluateCommand(
    [head, ...operands]: Command,
    piped: HelmValue | undefined,
    scope: Scope,
  ): HelmValue {
    const args = operands.map((operand) => this.evaluateOperand(operand, [], scope));
    return this.evaluateOperand(head, piped ? [...args, piped] : args, scope);
  }

  /** `args` go to the operand's function, or to its last field, which is then a method. */
  private evaluateOperand(operand: Operand, args: readonly HelmValue[], scope: Scope): HelmValue {
    const { runtime } = this;
    const { fields } = operand;
    let value = scope.narrow(this.evaluateHead(operand, fields.length > 0 ? [] : args, scope));
    for (const field of fields) {
      const name = field.text.slice(1);
      const ownArgs = field === fields.at(-1) ? args : [];
      let result: HelmValue | undefined;
      if (value.files.length > 0) {
        const call = runtime.callOf(name, ownArgs, this.source.placeAt(field.start));
        result = callFileMethod(name, value.files, call, runtime.rules);
      }
      if (!result && ownArgs.length > 0)
        result = runtime.callFunction(field.text, ownArgs, this.source.placeAt(field.start));
      // `.Values.AsMap` is the same data as `.Values`.
      value = scope.narrow(result ?? (name === "AsMap" ? value : memberOf(value, name)));
    }
    return value;
  }

  private evaluateHead(
    { kind, word, pipeline }: Operand,
    args: readonly HelmValue[],
    scope: Scope,
  ): HelmValue {
    switch (kind) {
      case "dot":
        return scope.dot;
      case "variable":
        return scope.get(word.text);
      case "paren":
        return pipeline ? this.evaluate(pipeline, scope) : UNKNOWN;
      case "function":
        return this.runtime.callFunction(word.text, args, this.source.placeAt(word.start));
      case "literal":
        if (/^["`]/.test(word.text)) return fromText(literal(stringValue(word.text)));
        return /^(?:0|[1-9]\d*)$/.test(word.text) ? fromString(word.text) : UNKNOWN;
    }
  }
}
