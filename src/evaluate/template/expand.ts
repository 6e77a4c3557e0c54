import type { Vocabulary } from "../../languages/go-template/names.js";
import {
  isDefinition,
  type Command,
  type Operand,
  type Pipeline,
  type Template,
} from "../../languages/go-template/tree.js";
import { stringValue } from "../../languages/promql/literals.js";

// This small interpreter expands the Go templates in policy patterns and URLs, and never fails. It
// supports text, fields, variables, `if`, `with`, `range` and a few functions.

export type Value = string | boolean | ReadonlyMap<string, Value>;

const isTrue = (value: Value | undefined): boolean =>
  typeof value === "object" ? value.size > 0 : !!value;

const lookUp = (owner: Value | undefined, key: Value | undefined): Value =>
  (typeof owner === "object" && typeof key === "string" ? owner.get(key) : undefined) ?? "";

const printed = (value: Value | undefined): string =>
  typeof value === "object" ? "" : String(value ?? "");

export const EXPANDED_FUNCTIONS: Record<string, (...args: Value[]) => Value | undefined> = {
  index: lookUp,
  eq: (value, ...others) => others.includes(value),
  ne: (value, other) => value !== other,
  not: (value) => !isTrue(value),
  and: (...args) => args.find((arg) => !isTrue(arg)) ?? args.at(-1),
  or: (...args) => args.find(isTrue) ?? args.at(-1),
  print: (...args) => args.map(printed).join(""),
  printf: (format, ...args) =>
    printed(format).replace(/%[-+#\d.]*[a-z]/g, () => printed(args.shift())),
  urlquery: (value) =>
    encodeURIComponent(printed(value).replace(/\p{Surrogate}/gu, "")).replaceAll("%20", "+"),
};

/** Returns a placeholder for the result of a Prometheus function, which keeps a URL valid. */
const placeholder = (name: string, argument: Value | undefined): Value =>
  /^(?:graph|table)Link$/.test(name) ? "/graph" : printed(argument).replace(/\s/g, "");

export function expand(template: Template, vocabulary: Vocabulary, data: Value): string {
  const variables = new Map<string, Value>([["$", data]]);
  for (const [name, field] of Object.entries(vocabulary.variables))
    variables.set(name, lookUp(data, field));

  const operand = ({ kind, word, pipeline, fields }: Operand, dot: Value): Value => {
    if (kind === "literal") return /^["`]/.test(word.text) ? stringValue(word.text) : word.text;
    const named = kind === "dot" ? dot : variables.get(word.text);
    const term = pipeline ? evaluate(pipeline, dot) : named;
    return fields.reduce((owner, { text }) => lookUp(owner, text.slice(1)), term ?? "");
  };

  const command = ([head, ...operands]: Command, piped: Value[], dot: Value): Value => {
    if (head.kind !== "function") return operand(head, dot);
    const args = [...operands.map((each) => operand(each, dot)), ...piped];
    const name = head.word.text;
    if (!Object.hasOwn(EXPANDED_FUNCTIONS, name)) return placeholder(name, args.at(-1));
    return EXPANDED_FUNCTIONS[name]?.(...args) ?? "";
  };

  const evaluate = (pipeline: Pipeline, dot: Value): Value => {
    let piped: Value[] = [];
    for (const each of pipeline.commands) piped = [command(each, piped, dot)];
    const [value = ""] = piped;
    for (const { text } of pipeline.variables) variables.set(text, value);
    return value;
  };

  const loop = (pipeline: Pipeline, map: ReadonlyMap<string, Value>, body: Template): string =>
    [...map.keys()]
      .sort()
      .map((key) => {
        const value = lookUp(map, key);
        for (const [i, { text }] of pipeline.variables.toReversed().entries())
          variables.set(text, i === 0 ? value : key);
        return run(body, value);
      })
      .join("");

  const run = (nodes: Template, dot: Value): string =>
    nodes
      .map((node) => {
        if (node.kind === "text") return node.text;
        if (node.kind === "jump") return "";
        if (node.kind === "output") {
          const value = evaluate(node.pipeline, dot);
          return node.pipeline.variables.length > 0 ? "" : printed(value);
        }
        for (const { keyword, pipeline, body } of node.branches) {
          if (keyword.text === "else") return run(body, dot);
          const value = pipeline && !isDefinition(keyword) ? evaluate(pipeline, dot) : "";
          if (pipeline && keyword.text === "range" && typeof value === "object" && isTrue(value))
            return loop(pipeline, value, body);
          if (isTrue(value)) return run(body, keyword.text === "with" ? value : dot);
        }
        return "";
      })
      .join("");

  return run(template, data);
}
