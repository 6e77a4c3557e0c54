import type { Finding } from "../../../text/diagnostic.js";
import type { Span } from "../../../text/edits.js";
import { count, quote, suggest } from "../../../text/words.js";
import { stringsIn } from "../lexemes.js";
import { isValidUtf8, nameValue } from "../literals.js";
import { perNode } from "../per-node.js";
import { foldChain, hasKeyword, labelsOf, type Side } from "../operations.js";
import { isComparison, isSetOperator } from "../precedence.js";
import {
  functionNameOf,
  keywordOf,
  notInPromQL,
  withoutModifiers,
  type Aggregation,
  type Call,
  type Clause,
  type Expr,
  type Link,
  type Query,
} from "../tree.js";
import {
  AGGREGATIONS,
  FUNCTIONS,
  REMOVED_FUNCTIONS,
  type Signature,
  type ValueType,
} from "./functions.js";
import {
  checkModifier,
  checkNumbers,
  checkRange,
  checkSelector,
  type Reject,
} from "./validate-selector.js";

export interface Validation {
  /** This is the type of the query's result. It is undefined when an error makes it unknown. */
  readonly type: ValueType | undefined;
  readonly errors: readonly Finding[];
}

export const TYPE_NAMES: Readonly<Record<ValueType, string>> = {
  scalar: "a scalar",
  vector: "an instant vector",
  matrix: "a range vector",
  string: "a string",
};

const CONVERSIONS: Readonly<Record<string, string>> = {
  "vector to matrix": "add a range, such as [5m] to a selector or [5m:] to anything else",
  "matrix to vector": "remove the range, or apply a function such as rate()",
  "vector to scalar": "use a number, or scalar()",
  "scalar to vector": "wrap it in vector()",
  "vector to string": "put it in quotes",
};

/** Reports the type errors and other mistakes that Prometheus refuses in a query that parses. */
export const validate = perNode((query: Query): Validation => {
  const { source, expr } = query;
  const errors: Finding[] = [];
  const reject: Reject = (at, message) => errors.push({ at, message });
  for (const piece of source.includes("\uFFFD") ? stringsIn(source) : [])
    if (piece.text.includes("\uFFFD"))
      reject(piece, "Prometheus refuses U+FFFD, the mark of a lost character; retype it");
  const type = new TypeChecker(reject).typeOf(expr);
  return { type, errors };
});

export const isValid = (query: Query): boolean => validate(query).errors.length === 0;

type Type = ValueType | undefined;

class TypeChecker {
  constructor(private readonly reject: Reject) {}

  readonly typeOf = (node: Expr): Type => {
    switch (node.kind) {
      case "number":
        checkNumbers(node, this.reject);
        return "scalar";
      case "string":
        return "string";
      case "paren":
        return this.typeOf(node.expr);
      case "unary":
        return this.expect(node.expr, this.typeOf(node.expr), ["vector", "scalar"], "a sign");
      case "chain":
        return foldChain(node, this.typeOf, this.operation);
      case "selector":
        checkSelector(node, this.reject);
        return "vector";
      case "range": {
        const type = this.typeOf(node.expr);
        if (node.colon) this.expect(node.expr, type, ["vector"], "a subquery");
        checkRange(node, this.reject);
        return "matrix";
      }
      case "modifier":
        checkModifier(node, this.reject);
        return this.typeOf(node.expr);
      case "dialect":
        return notInPromQL(node);
      default:
        return this.call(node);
    }
  };

  private expect(at: Span, type: Type, wanted: readonly ValueType[], user: string): Type {
    if (type === undefined || wanted.includes(type)) return type;
    const advice = CONVERSIONS[`${type} to ${wanted[0] ?? ""}`];
    const needs = wanted.map((each) => TYPE_NAMES[each]).join(" or ");
    const message = `${user} needs ${needs} here, not ${TYPE_NAMES[type]}`;
    this.reject(at, advice ? `${message}; ${advice}` : message);
    return undefined;
  }

  private call(node: Call | Aggregation): Type {
    const name = functionNameOf(node);
    const args = node.args.items;
    const signature = (node.kind === "call" ? FUNCTIONS : AGGREGATIONS).get(name);
    if (node.kind === "aggregation") this.labelNames(node.grouping);
    if (!signature) this.reject(node.name, unknownFunction(name));
    else if (args.length < signature.fewest || args.length > signature.most) {
      this.reject(args[signature.most] ?? node.name, wrongCount(name, signature, args.length));
    } else {
      for (const [i, arg] of args.entries()) {
        const wanted = signature.takes.slice(Math.min(i, signature.takes.length - 1)).slice(0, 1);
        if (name === "info" && i === 1) this.infoSelector(arg);
        else this.expect(arg, this.typeOf(arg), wanted, `${name}()`);
      }
      return signature.returns;
    }
    args.forEach(this.typeOf);
    return signature?.returns;
  }

  private infoSelector(node: Expr): void {
    const selector = withoutModifiers(node);
    if (selector.kind === "selector" && !selector.name) checkSelector(selector, this.reject, true);
    else this.reject(node, 'info() needs label matchers alone here, such as {version=~".+"}');
  }

  private labelNames(clause: Clause | undefined): void {
    for (const label of clause?.labels?.items ?? []) {
      const name = nameValue(label);
      if (name === "" || !isValidUtf8(name))
        this.reject(label, "a label name must be UTF-8 and not empty");
    }
  }

  private readonly operation = (left: Side<Type>, link: Link, right: Side<Type>): Type => {
    const { operator, bool, matching, group, fills } = link;
    const name = quote(keywordOf(operator));
    const isSet = isSetOperator(operator);
    const wanted: ValueType[] = isSet ? ["vector"] : ["vector", "scalar"];
    const types = [left, right].map((side) => this.expect(side, side.value, wanted, name));
    const scalars = types.filter((type) => type === "scalar").length;

    if (bool && !isComparison(operator))
      this.reject(bool, "only a comparison takes bool; remove it");
    if (!bool && isComparison(operator) && scalars === 2)
      this.reject(operator, `a comparison of two scalars needs bool; write ${operator.text} bool`);
    if (matching && labelsOf(matching).length > 0 && scalars > 0)
      this.reject(matching.keyword, "a scalar has no labels to match; remove this modifier");
    if (group && isSet)
      this.reject(group.keyword, `${name} matches many to many; remove this modifier`);
    const fill = fills[0]?.keyword;
    if (fill && (isSet || scalars > 0))
      this.reject(fill, "only arithmetic and comparisons of two vectors can fill; remove this");
    for (const value of fills.flatMap((each) => each.value.items)) checkNumbers(value, this.reject);

    this.labelNames(matching);
    this.labelNames(group);
    const matched = new Set(hasKeyword(matching, "on") ? labelsOf(matching) : []);
    for (const label of group?.labels?.items.filter((each) => matched.has(nameValue(each))) ?? [])
      this.reject(label, "this label is in on (…) already; remove it here");

    if (scalars === 2) return "scalar";
    return types.includes("vector") ? "vector" : undefined;
  };
}

function unknownFunction(name: string): string {
  const advice = REMOVED_FUNCTIONS.has(name)
    ? "Prometheus has dropped it, and `rulefmt migrate` rewrites it"
    : suggest(name, [...FUNCTIONS.keys(), ...AGGREGATIONS.keys()]);
  return `unknown function ${quote(name)}; ${advice}`;
}

function wrongCount(name: string, { takes, fewest, most }: Signature, given: number): string {
  const amount = count(most === Infinity ? fewest : most, "argument");
  const range = most === Infinity ? "at least " : fewest < most ? `${fewest} to ` : "";
  const types = takes.length > 0 ? ` (${takes.map((type) => TYPE_NAMES[type]).join(", ")})` : "";
  return `${name}() takes ${range}${amount}${types}, not ${given}`;
}
