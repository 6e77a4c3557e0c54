// Translates a grammar's token rules into regular expressions; see src/ohm/fast-tokens.ts for why.
import { pexprs } from "ohm-js";

/**
 * Ohm's types leave out the fields of its expressions. Each kind has only some of these.
 * @typedef {object} Expr
 * @property {string} ruleName
 * @property {string} obj
 * @property {string} from
 * @property {string} to
 * @property {number} index
 * @property {Expr} expr
 * @property {Expr[]} terms
 * @property {Expr[]} factors
 * @property {Expr[]} args
 *
 * @typedef {{ rules: Record<string, { body: Expr }>, toRecipe(): string }} Grammar
 */

/** @type {(expr: Expr, kind: keyof typeof pexprs) => boolean} */
const is = (expr, kind) => expr instanceof /** @type {Function} */ (pexprs[kind]);

/** @type {(grammar: Grammar, name: string) => Expr} */
const bodyOf = (grammar, name) => /** @type {Expr} */ (grammar.rules[name]?.body);

const isTokenRule = (/** @type {string} */ name) => name >= "a";

/**
 * The source of a regular expression for `spaces` and for each token that a phrase rule uses.
 * @param {Grammar} grammar
 */
export function tokenPatterns(grammar) {
  const names = new Set(["spaces"]);
  const collect = (/** @type {Expr} */ expr) => {
    if (is(expr, "Apply") && isTokenRule(expr.ruleName)) names.add(expr.ruleName);
    else [expr.terms, expr.factors, expr.args, expr.expr].flat().filter(Boolean).forEach(collect);
  };
  for (const name in grammar.rules) if (!isTokenRule(name)) collect(bodyOf(grammar, name));
  return Object.fromEntries([...names].map((name) => [name, patternOf(grammar, name)]));
}

/** @type {(grammar: Grammar, ruleName: string) => string} */
function patternOf(grammar, ruleName) {
  let groups = 0;

  // A grammar never takes back what a choice or a repetition has matched. Nor does a lookahead.
  const atomic = (/** @type {string} */ pattern) =>
    `(?=(?<g${++groups}>${pattern}))\\k<g${groups}>`;

  /**
   * `args` are functions, since each use of a parameter needs group names of its own.
   * @type {(expr: Expr, args: (() => string)[]) => string}
   */
  const translate = (expr, args) => {
    const inner = (/** @type {Expr} */ child) => translate(child, args);
    if (Object.is(expr, pexprs.any)) return "[^]";
    if (Object.is(expr, pexprs.end)) return "$";
    if (is(expr, "Terminal")) return [...expr.obj].map((char) => `[${escape(char)}]`).join("");
    if (is(expr, "Range")) return `[${escape(expr.from)}-${escape(expr.to)}]`;
    if (is(expr, "Param")) return args[expr.index]?.() ?? "";
    if (is(expr, "Seq")) return expr.factors.map(inner).join("");
    if (is(expr, "Not")) return `(?!${inner(expr.expr)})`;
    if (is(expr, "Lookahead")) return `(?=${inner(expr.expr)})`;
    if (is(expr, "Iter")) {
      const times = is(expr, "Opt") ? "?" : is(expr, "Plus") ? "+" : "*";
      return atomic(`(?:${inner(expr.expr)})${times}`);
    }
    if (is(expr, "Alt")) {
      const terms = expr.terms.map(inner);
      if (!terms.every((term) => /^\[[^^[\]]+\]$/.test(term))) return atomic(terms.join("|"));
      return `[${terms.map((term) => term.slice(1, -1)).join("")}]`;
    }
    if (is(expr, "Apply")) {
      const body = bodyOf(grammar, expr.ruleName);
      const actuals = expr.args.map((arg) => () => inner(arg));
      if (!is(body, "CaseInsensitiveTerminal")) return translate(body, actuals);
      return (actuals[0]?.() ?? "").replace(
        /\[([a-z])\]/g,
        (_, letter) => `[${letter}${letter.toUpperCase()}]`,
      );
    }
    throw new Error(`the token ${ruleName} uses ${expr}, which has no translation`);
  };

  return translate(bodyOf(grammar, ruleName), []);
}

const escape = (/** @type {string} */ char) =>
  /\w/.test(char) ? char : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
