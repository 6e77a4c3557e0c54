// Generates a parsing function for each grammar rule. The function takes the offset `at` and `first`,
// the code of the character there. It returns the offset after the match, or -1. The code generated
// for each expression updates `at` in the same way.
//
// A token rule only reads `text`. A phrase rule also reports to a `Matcher` (src/languages/ohm/)
// which tokens it matched, and which it expected in vain.
import { nestingBracket } from "./nesting.js";
import { partTypes } from "./write-types.js";

/** @import { Tables } from "./first-character.js" */
/** @import { Expr, Leaf, Repeat, Rule } from "./rules.js" */

const quote = JSON.stringify;

/** @type {(rule: Rule) => string} */
export const functionName = (rule) => `$${rule.id}`;

/**
 * Returns the index of a rule's name in the parser's list of names. Literal text has the name "".
 * @typedef {(name: string) => number} RuleNumbers
 */

/**
 * A position tells the generator whether spaces must be skipped before an expression, and whether the
 * expression starts its rule, so that `first` already holds the next character.
 * @typedef {{ skipsSpaces: boolean, isRuleStart: boolean }} Position
 */

/** @type {(rule: Rule, tables: Tables, numberOf: RuleNumbers) => string} */
export function writeRule(rule, tables, numberOf) {
  const position = { skipsSpaces: rule.isPhrase, isRuleStart: true };
  const body = new BodyWriter(rule, tables, numberOf).write(rule.body, position);
  if (!rule.isPhrase)
    return `function ${functionName(rule)}(text: string, at: number, first = codeAt(text, at)): number {
      let next: number;\n${body}\nreturn at;\n}`;

  // As in Ohm, a syntax error names a rule's description instead of the tokens expected inside the
  // rule.
  const described = `const start = at;
    matcher.muted++;
    ${body}
    matcher.muted--;
    if (at < 0) matcher.miss(start, ${quote(rule.description)});`;
  return `function ${functionName(rule)}(matcher: Matcher, text: string, at: number, first: number): number {
    let next: number, tokenEnd: number;
    ${rule.description ? described : body}
    if (at >= 0) matcher.addRule(${numberOf(rule.name)}, ${partTypes(rule.body).length});
    return at;\n}`;
}

const READ = "next = codeAt(text, at);";
const READ_AFTER_SPACES = "at = matcher.skipSpaces(at); next = matcher.codeBehindSpaces;";

class BodyWriter {
  /**
   * @param {Rule} rule
   * @param {Tables} tables
   * @param {RuleNumbers} numberOf
   */
  constructor(rule, tables, numberOf) {
    this.rule = rule;
    this.tables = tables;
    this.numberOf = numberOf;
    this.brackets = 0;
    // These snippets save and restore the state for backtracking. Each use needs a block of its own.
    this.save = rule.isPhrase ? "const start = at, size = matcher.size;" : "const start = at;";
    this.restore = rule.isPhrase ? "at = start; matcher.size = size;" : "at = start;";
  }

  /** @type {(expr: Expr, position: Position) => string} */
  write(expr, position) {
    const write = (/** @type {Expr} */ part) => this.write(part, position);
    const writeLater = (/** @type {Expr} */ part) =>
      this.write(part, { ...position, isRuleStart: false });
    const { save, restore } = this;
    switch (expr.kind) {
      case "sequence":
        return this.sequence(expr.items, (item, index) =>
          index === 0 ? write(item) : writeLater(item),
        );
      case "choice":
        return `{ ${save}\n${expr.items.map(write).reduce((a, b) => `${a}\nif (at < 0) { ${restore} ${b} }`)} }`;
      case "repeat":
        return this.repeat(expr, writeLater);
      case "optional":
        return `{ ${save} ${this.asOnePart(expr.item, write)}
          if (at < 0) { ${restore} ${this.inPhrase("matcher.addAbsent();")} } }`;
      case "lookahead":
        return `{ ${save} ${write(expr.item)}\nif (at >= 0) { ${restore} } }`;
      case "not":
        return `{ ${save} ${this.inPhrase("matcher.muted++;")} ${write(expr.item)}
          ${this.inPhrase("matcher.muted--;")}
          if (at < 0) { ${restore} } else { ${this.inPhrase("matcher.miss(start);")} at = -1; } }`;
      case "unspaced":
        return this.write(expr.item, { ...position, skipsSpaces: false });
      default:
        if (position.isRuleStart) return this.leaf(expr, "first");
        return `${position.skipsSpaces ? READ_AFTER_SPACES : READ} ${this.leaf(expr, "next")}`;
    }
  }

  /** @type {(code: string) => string} */
  inPhrase(code) {
    return this.rule.isPhrase ? code : "";
  }

  /** @type {(items: Expr[], write: (expr: Expr, index: number) => string) => string} */
  sequence(items, write) {
    const codes = items.map(write);
    const inTurn = (/** @type {string[]} */ some) =>
      some.map((code, i) => (i === 0 ? code : `if (at >= 0) { ${code} }`)).join("\n");
    const bracket = nestingBracket(items, this.rule);
    if (bracket < 0) return inTurn(codes);
    const place = quote(`${this.rule.id} ${this.brackets++}`);
    return `${inTurn(codes.slice(0, bracket + 1))}
      if (at >= 0) at = matcher.enterBracket(${place}, at);
      if (at >= 0) { const inside = at;
      ${inTurn(codes.slice(bracket + 1))}
      matcher.leaveBracket(${place}, inside, at); }`;
  }

  /** @type {(expr: Repeat, write: (expr: Expr) => string) => string} */
  repeat({ item, separator, min }, write) {
    const forgetSeparator = this.inPhrase("matcher.size = size;");
    const table = this.rule.isPhrase || separator ? undefined : this.tables.nameFor(item, "takes");
    const takeRun = table
      ? `const end = endOfRun(text, at, ${table}); count += end - at; at = end;`
      : "";
    return `for (let count = 0; ; count++) { ${takeRun} ${this.save}
      ${separator ? `if (count > 0) { ${write(separator)} ${forgetSeparator} }` : ""}
      if (at >= 0) { ${this.asOnePart(item, write)} }
      if (at >= 0) continue;
      if (count >= ${min}) { ${this.restore} ${this.inPhrase("matcher.addList(count);")} }
      break; }`;
  }

  /**
   * Generates code that passes all parts under one `?`, `*` or `+` to the builder as a single tuple.
   * @type {(expr: Expr, write: (expr: Expr) => string) => string}
   */
  asOnePart(expr, write) {
    const count = this.rule.isPhrase ? partTypes(expr).length : 1;
    return count === 1 ? write(expr) : `${write(expr)} if (at >= 0) matcher.addList(${count});`;
  }

  /**
   * Generates the code that matches a literal, a character class or a rule call. `char` names the
   * variable that holds the next character's code, which decides most attempts.
   * @type {(leaf: Leaf, char: string) => string}
   */
  leaf(leaf, char) {
    if (leaf.kind === "apply" && leaf.rule.isPhrase) {
      const call = `${functionName(leaf.rule)}(matcher, text, at, ${char})`;
      const fails = this.failureTest(leaf, char);
      return fails ? `at = ${fails} && !matcher.explains ? -1 : ${call};` : `at = ${call};`;
    }
    const end = leaf.kind === "apply" ? this.endOfToken(leaf, char) : endOf(leaf, char);
    if (!this.rule.isPhrase) return `at = ${end};`;
    const number = this.numberOf(leaf.kind === "apply" ? leaf.rule.name : "");
    return `tokenEnd = ${end};
      if (tokenEnd >= 0) matcher.addToken(${number}, at, tokenEnd);
      else if (matcher.explains) matcher.miss(at, ${quote(describe(leaf))});
      at = tokenEnd;`;
  }

  /**
   * Generates an expression for the offset after a token rule. The rule's function is called only if
   * the next character alone does not decide the match.
   * @type {(leaf: Leaf & { kind: "apply" }, char: string) => string}
   */
  endOfToken(leaf, char) {
    const fails = this.failureTest(leaf, char);
    const takes = this.tables.nameFor(leaf, "takes");
    return [
      fails ? `${fails} ? -1 : ` : "",
      takes ? `${takes}[${char}] === 1 ? at + 1 : ` : "",
      `${functionName(leaf.rule)}(text, at, ${char})`,
    ].join("");
  }

  /**
   * Generates a condition that is true if a rule cannot start with the next character. Returns
   * undefined if no such test is useful.
   * @type {(leaf: Leaf, char: string) => string | undefined}
   */
  failureTest(leaf, char) {
    const table = this.tables.nameFor(leaf, "fails");
    // The test is redundant when the caller of this rule has already made it.
    const isKnown = char === "first" && table === this.tables.nameFor(this.rule.body, "fails");
    return table && !isKnown ? `${table}[${char}] === 1` : undefined;
  }
}

/** @type {(text: string) => boolean} */
const startsInAscii = (text) => text.charCodeAt(0) < 0x80;

/**
 * Generates an expression for the offset after a literal or a character class, or -1 if it does not
 * match.
 * @type {(leaf: Exclude<Leaf, { kind: "apply" }>, char: string) => string}
 */
function endOf(leaf, char) {
  switch (leaf.kind) {
    case "text": {
      const { text } = leaf;
      if (text === "") return "at";
      const tests = startsInAscii(text) ? [`${char} === ${text.charCodeAt(0)}`] : [];
      if (text.length > tests.length) tests.push(`text.startsWith(${quote(text)}, at)`);
      return `${tests.join(" && ")} ? at + ${text.length} : -1`;
    }
    case "anyCase": {
      const end = `endOfAnyCase(text, at, ${quote(leaf.text.toLowerCase())})`;
      if (!startsInAscii(leaf.text)) return end;
      // Setting the bit with value 32 turns an upper-case ASCII letter into lower case.
      return `(${char} | 32) === ${leaf.text.charCodeAt(0) | 32} ? ${end} : -1`;
    }
    case "range": {
      const [from, to] = [leaf.from.codePointAt(0), leaf.to.codePointAt(0)];
      if (startsInAscii(leaf.to)) return `${char} >= ${from} && ${char} <= ${to} ? at + 1 : -1`;
      if (leaf.to.length === 1) return `endOfRange(text, at, ${from}, ${to})`;
      return `endOfPattern(text, at, /[\\u{${from?.toString(16)}}-\\u{${to?.toString(16)}}]/uy)`;
    }
    case "category": {
      const names = leaf.name === "Ltmo" ? ["Lt", "Lm", "Lo"] : [leaf.name];
      return `endOfPattern(text, at, /[${names.map((name) => `\\p{${name}}`).join("")}]/uy)`;
    }
    case "any":
      return "at < text.length ? at + ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1) : -1";
    case "end":
      return "at === text.length ? at : -1";
  }
}

/**
 * Returns the words with which a syntax error names an expected token. They are the same as Ohm's.
 * @type {(leaf: Leaf) => string}
 */
function describe(leaf) {
  switch (leaf.kind) {
    case "text":
    case "anyCase":
      return quote(leaf.text);
    case "range":
      return `${quote(leaf.from)}..${quote(leaf.to)}`;
    case "category":
    case "any":
      return "a character";
    case "end":
      return "end of input";
    case "apply": {
      const { name, description } = leaf.rule;
      return description ?? `${/^[aeiou]/.test(name) ? "an" : "a"} ${name}`;
    }
  }
}
