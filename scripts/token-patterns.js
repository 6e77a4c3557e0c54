// Translates a grammar's token rules into regular expressions; see src/ohm/fast-tokens.ts for why.
import { pexprs } from "ohm-js";

const { Alt, Apply, CaseInsensitiveTerminal, Iter, Lookahead, Not, Opt } = pexprs;
const { Param, Plus, Range, Seq, Terminal } = pexprs;

const isTokenRule = (name) => name[0] >= "a";

/** The source of a regular expression for `spaces` and for each token that a phrase rule uses. */
export function tokenPatterns(grammar) {
  const names = new Set(["spaces"]);
  const collect = (expr) => {
    if (expr instanceof Apply && isTokenRule(expr.ruleName)) names.add(expr.ruleName);
    else [expr.terms, expr.factors, expr.args, expr.expr].flat().filter(Boolean).forEach(collect);
  };
  for (const name in grammar.rules) if (!isTokenRule(name)) collect(grammar.rules[name].body);
  return Object.fromEntries([...names].map((name) => [name, patternOf(grammar, name)]));
}

function patternOf(grammar, ruleName) {
  let groups = 0;

  // A grammar never takes back what a choice or a repetition has matched. Nor does a lookahead.
  const atomic = (pattern) => `(?=(?<g${++groups}>${pattern}))\\k<g${groups}>`;

  /** `args` are functions, since each use of a parameter needs group names of its own. */
  const translate = (expr, args) => {
    const inner = (child) => translate(child, args);
    if (expr === pexprs.any) return "[^]";
    if (expr === pexprs.end) return "$";
    if (expr instanceof Terminal) return [...expr.obj].map((char) => `[${escape(char)}]`).join("");
    if (expr instanceof Range) return `[${escape(expr.from)}-${escape(expr.to)}]`;
    if (expr instanceof Param) return args[expr.index]();
    if (expr instanceof Seq) return expr.factors.map(inner).join("");
    if (expr instanceof Not) return `(?!${inner(expr.expr)})`;
    if (expr instanceof Lookahead) return `(?=${inner(expr.expr)})`;
    if (expr instanceof Iter) {
      const times = expr instanceof Opt ? "?" : expr instanceof Plus ? "+" : "*";
      return atomic(`(?:${inner(expr.expr)})${times}`);
    }
    if (expr instanceof Alt) {
      const terms = expr.terms.map(inner);
      if (!terms.every((term) => /^\[[^^[\]]+\]$/.test(term))) return atomic(terms.join("|"));
      return `[${terms.map((term) => term.slice(1, -1)).join("")}]`;
    }
    if (expr instanceof Apply) {
      const { body } = grammar.rules[expr.ruleName];
      const actuals = expr.args.map((arg) => () => inner(arg));
      if (!(body instanceof CaseInsensitiveTerminal)) return translate(body, actuals);
      return actuals[0]().replace(
        /\[([a-z])\]/g,
        (_, letter) => `[${letter}${letter.toUpperCase()}]`,
      );
    }
    throw new Error(`the token ${ruleName} uses ${expr}, which has no translation`);
  };

  return translate(new Apply(ruleName), []);
}

const escape = (char) =>
  /\w/.test(char) ? char : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
