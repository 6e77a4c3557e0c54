// Generates the types with which `tsc` checks a grammar's builders, the functions that make tree
// nodes. `B` is the type of the builders, `T` is the type of a token, and `Built<B, T>` has each
// rule's result.

/** @import { Expr, Rule } from "./rules.js" */

/**
 * Returns the types of the arguments that a grammar expression passes to its rule's builder.
 * @type {(expr: Expr) => string[]}
 */
export function partTypes(expr) {
  switch (expr.kind) {
    case "sequence":
      return expr.items.flatMap(partTypes);
    case "choice": {
      const [first = [], ...others] = expr.items.map(partTypes);
      if (others.some(({ length }) => length !== first.length))
        throw new Error("alternatives differ in their number of parts; name each with `-- name`");
      return first.map((type, i) => [type, ...others.map((types) => types[i])].join(" | "));
    }
    case "repeat":
      return [`(${asOneType(expr.item)})[]`];
    case "optional":
      return [`${asOneType(expr.item)} | undefined`];
    case "not":
    case "lookahead":
      return [];
    case "unspaced":
      return partTypes(expr.item);
    case "apply":
      return [`Built<B, T>["${expr.rule.id}"]`];
    default:
      return ["T"];
  }
}

/** @type {(expr: Expr) => string} */
function asOneType(expr) {
  const types = partTypes(expr);
  return types.length === 1 ? types.join() : `[${types.join(", ")}]`;
}

/** @type {(rule: Rule) => string[]} */
const parametersOf = (rule) => (rule.isPhrase ? partTypes(rule.body) : ["T"]);

/** @type {(rules: Rule[]) => string} */
export function writeTypes(rules) {
  const results = rules.map((rule) => {
    const parts = parametersOf(rule);
    const withoutBuilder = parts.length === 1 ? parts[0] : "never";
    return `${rule.id}: ResultOf<B, "${rule.name}", ${withoutBuilder}>;`;
  });

  const builders = [...new Set(rules.map(({ name }) => name))].map((name) => {
    const uses = rules.filter((rule) => rule.name === name).map(parametersOf);
    const signatures = uses.map((types) => {
      return `((${types.map((type, i) => `part${i + 1}: ${type}`).join(", ")}) => unknown)`;
    });
    const isOptional = uses.every((types) => types.length === 1);
    return `${name}${isOptional ? "?" : ""}: ${signatures.join(" & ")};`;
  });

  return `export interface Built<B, T> {\n${results.join("\n")}\n}

export interface Builders<B, T> {\n${builders.join("\n")}\n}`;
}
