import { parseJinjaExpression } from "../../../languages/jinja/parse.js";
import {
  allPairs,
  resolve,
  textOf as scalarText,
  type YamlNode,
  type YamlScalar,
} from "../../../languages/yaml/tree.js";
import { attempt, SourceError } from "../../../text/diagnostic.js";
import type { Shaped } from "../tracing/insertion.js";
import { ANY_KEY } from "../tracing/members.js";
import { alternatives, ANY_STRING, type Pattern } from "../tracing/patterns.js";
import type { Location, Source } from "../tracing/trace.js";
import { anyOf, either, listOf, mappingOf, NO_QUERY, type Value } from "../value.js";
import { Evaluator } from "./evaluate.js";
import { Renderer } from "./render.js";
import type { Scope, World } from "./scope.js";
import { patternsOfTemplate } from "./strings.js";
import { refuseUnparsed } from "./unparsed.js";

const ACTION = /\{\{[^]*?\}\}|\{%[^]*?%\}|\{#[^]*?#\}/g;
/** Ansible does not render a string with the tag `!unsafe`. */
const hasJinja = ({ value, tag }: YamlScalar): boolean => /\{[{%]/.test(value) && tag !== "!unsafe";

/** Evaluates the nodes of one YAML file, in whose strings Ansible renders Jinja. */
export class YamlValues {
  private readonly known = new WeakMap<Scope, Map<YamlNode, Value>>();

  constructor(
    private readonly world: World,
    private readonly source: Source,
    /** Describes the queries that are written in a node. Only the traced file has any. */
    private readonly writtenIn: (node: YamlNode) => Value = () => NO_QUERY,
  ) {}

  locate(node: YamlNode): Location {
    return { source: this.source, offset: node.start };
  }

  of(node: YamlNode, scope: Scope): Shaped {
    return either(this.writtenIn(node), this.ofJinja(node, scope));
  }

  /** Describes the queries that Jinja brings into a node. */
  ofJinja(written: YamlNode, scope: Scope): Shaped {
    const node = resolve(written);
    if (node.kind === "scalar" && !hasJinja(node)) return NO_QUERY;
    const known = this.known.get(scope) ?? new Map<YamlNode, Value>();
    this.known.set(scope, known);
    let value = known.get(node);
    if (value) return value;
    if (node.kind === "scalar") value = this.render(node, scope);
    else if (node.kind === "list")
      value = listOf(anyOf(node.items.map((item) => this.ofJinja(item, scope))));
    else {
      const fields = allPairs(node).map(({ key, value: field }): [string, Value] => {
        const name = scalarText(key) ?? "";
        return [name.includes("{{") ? ANY_KEY : name, this.ofJinja(field, scope)];
      });
      value = mappingOf(fields);
    }
    known.set(node, value);
    return value;
  }

  /** Evaluates the expressions of a `when`, which are written without `{{ }}`. */
  testConditions(node: YamlNode | undefined, scope: Scope): void {
    for (const condition of scalarsIn(node)) {
      if (hasJinja(condition)) {
        this.render(condition, scope);
        continue;
      }
      const at = this.locate(condition);
      const expr = attempt(() => parseJinjaExpression(condition.value, condition));
      if (expr instanceof SourceError)
        refuseUnparsed(this.world, `{{ ${condition.value} }}`, scope, at);
      else new Evaluator({ world: this.world, scope, at }).evaluate(expr);
    }
  }

  /** Returns the strings that a scalar, or each item of a list, can be. */
  patternsOf(node: YamlNode | undefined, scope: Scope): readonly Pattern[] {
    const patterns = scalarsIn(node).flatMap((scalar) => {
      if (!hasJinja(scalar)) return [scalar.value];
      const statements = this.world.sources.statementsOf(scalar.value);
      return statements instanceof SourceError
        ? ANY_STRING
        : patternsOfTemplate(scalar.value, statements, scope);
    });
    return alternatives(patterns);
  }

  private render(scalar: YamlScalar, scope: Scope): Shaped {
    const { value: text } = scalar;
    const locate = (offset: number): Location => ({
      source: this.source,
      offset: scalar.sourceOffset(offset),
    });
    const statements = this.world.sources.statementsOf(text);
    if (statements instanceof SourceError)
      return refuseUnparsed(this.world, text, scope, locate(statements.at.start));
    const outputs = statements.filter(({ kind }) => kind === "output");
    const isOneAction =
      statements.length === 1 &&
      outputs[0]?.end === text.trimEnd().length &&
      text.trimStart().startsWith("{{");
    const hasOnlyTags = text.includes("{%") && text.replace(ACTION, "").trim() === "";
    return new Renderer(this.world, {
      text,
      locate,
      yieldsData: isOneAction || hasOnlyTags,
    }).render(statements, scope);
  }
}

function scalarsIn(written: YamlNode | undefined): YamlScalar[] {
  const node = written && resolve(written);
  const nodes = node?.kind === "list" ? node.items.map(resolve) : [node];
  return nodes.filter((each) => each?.kind === "scalar");
}
