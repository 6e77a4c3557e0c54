// Turns a grammar that Ohm has loaded into plain data, with inheritance and parameters resolved.
import { pexprs } from "ohm-js";

/**
 * @typedef {{ kind: "text" | "anyCase", text: string }
 *   | { kind: "range", from: string, to: string }
 *   | { kind: "category", name: string }
 *   | { kind: "any" | "end" }
 *   | { kind: "apply", rule: Rule }} Leaf
 * @typedef {{ kind: "repeat", item: Expr, min: number, separator?: Expr }} Repeat
 * @typedef {Leaf
 *   | Repeat
 *   | { kind: "sequence" | "choice", items: Expr[] }
 *   | { kind: "optional" | "not" | "lookahead" | "unspaced", item: Expr }} Expr
 *
 * A rule with parameters becomes one `Rule` for each list of arguments that it is given.
 * @typedef {object} Rule
 * @property {string} name This is the name as the grammar spells it.
 * @property {string} id This is the name, followed by a number if the rule has parameters.
 * @property {string | undefined} description
 * @property {boolean} isPhrase A phrase rule starts with a capital, and skips spaces. Other rules are tokens.
 * @property {Expr} body
 */

/**
 * Returns the rules of the grammar, together with every rule that they use.
 * @param {import("ohm-js").Grammar} grammar
 * @returns {Rule[]}
 */
export function rulesOf(grammar) {
  /** @type {Map<string, Rule>} */
  const rules = new Map();

  /** @type {(name: string, args: Expr[]) => Expr} */
  const apply = (name, args) => {
    const [item, separator] = args;
    if (name === "any" || name === "end") return { kind: name };
    if (name === "caseInsensitive" && item?.kind === "text")
      return { kind: "anyCase", text: item.text };
    if (name === "ListOf" && item) return { kind: "repeat", item, separator, min: 0 };
    if (name === "NonemptyListOf" && item) return { kind: "repeat", item, separator, min: 1 };

    const key =
      name + JSON.stringify(args, (field, value) => (field === "rule" ? value.id : value));
    let rule = rules.get(key);
    if (!rule) {
      const { body, description } = grammar.rules[name] ?? {};
      const id = args.length === 0 ? name : `${name}$${rules.size}`;
      // The rule is registered before its body is converted, since the body may refer back to the
      // rule.
      rule = { name, id, description, isPhrase: /^[A-Z]/.test(name), body: { kind: "end" } };
      rules.set(key, rule);
      rule.body = convert(body, args);
    }
    return { kind: "apply", rule };
  };

  /**
   * Converts one of Ohm's expressions to plain data. `expr` is `any` because Ohm's types omit its
   * fields.
   * @type {(expr: any, args: Expr[]) => Expr}
   */
  const convert = (expr, args) => {
    const is = (/** @type {Function} */ type) => expr instanceof type;
    const inner = (/** @type {unknown} */ child) => convert(child, args);
    if (is(pexprs.Terminal)) return { kind: "text", text: expr.obj };
    if (is(pexprs.Range)) return { kind: "range", from: expr.from, to: expr.to };
    if (is(pexprs.UnicodeChar)) return { kind: "category", name: expr.categoryOrProp };
    if (is(pexprs.Param)) return /** @type {Expr} */ (args[expr.index]);
    if (is(pexprs.Apply)) return apply(expr.ruleName, expr.args.map(inner));
    if (is(pexprs.Seq)) return { kind: "sequence", items: expr.factors.map(inner) };
    if (is(pexprs.Alt)) return { kind: "choice", items: expr.terms.map(inner) };
    if (is(pexprs.Star)) return { kind: "repeat", item: inner(expr.expr), min: 0 };
    if (is(pexprs.Plus)) return { kind: "repeat", item: inner(expr.expr), min: 1 };
    if (is(pexprs.Opt)) return { kind: "optional", item: inner(expr.expr) };
    if (is(pexprs.Not)) return { kind: "not", item: inner(expr.expr) };
    if (is(pexprs.Lookahead)) return { kind: "lookahead", item: inner(expr.expr) };
    if (is(pexprs.Lex)) return { kind: "unspaced", item: inner(expr.expr) };
    throw new Error(`${grammar.name} uses ${expr}, which cannot be compiled`);
  };

  for (const [name, { formals }] of Object.entries(grammar.rules))
    if (formals.length === 0) apply(name, []);
  apply("spaces", []);
  return [...rules.values()];
}

/** @type {(expr: Expr) => Expr[]} */
export function partsOf(expr) {
  if ("items" in expr) return expr.items;
  if (expr.kind === "repeat" && expr.separator) return [expr.item, expr.separator];
  return "item" in expr ? [expr.item] : [];
}
