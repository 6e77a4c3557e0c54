// Compiles a grammar to a recursive-descent parser in TypeScript. Ohm itself is needed only here.
import { Tables } from "./first-character.js";
import { checkRecursion } from "./nesting.js";
import { rulesOf } from "./rules.js";
import { functionName, writeRule } from "./write-parser.js";
import { writeTypes } from "./write-types.js";

/** @import { Rule } from "./rules.js" */

/**
 * Returns the source of a parser module for src/generated/. src/languages/ohm/parse.ts explains its
 * exports.
 * @param {import("ohm-js").Grammar} grammar
 */
export function compileGrammar(grammar) {
  const rules = rulesOf(grammar);
  rules.forEach(checkRecursion);
  const withoutParameters = rules.filter(({ id, name }) => id === name);
  const phrases = withoutParameters.filter(({ isPhrase }) => isPhrase);
  const tokens = withoutParameters.filter(({ isPhrase }) => !isPhrase);
  const table = (/** @type {typeof rules} */ some) =>
    `{ ${some.map((rule) => `${rule.name}: ${functionName(rule)}`).join(", ")} }`;
  const tables = new Tables();
  const ruleNames = ["", ...new Set(rules.map(({ name }) => name))];
  const functions = rules.map((rule) => writeRule(rule, tables, (name) => ruleNames.indexOf(name)));
  const spaces = /** @type {Rule} */ (rules.find(({ id }) => id === "spaces"));
  const noSpace = tables.nameFor(spaces.body, "passes");

  return `// Generated from the grammar ${grammar.name}.
import { codeAt, endOfAnyCase, endOfPattern, endOfRange, endOfRun, tableOf } from "../languages/ohm/characters.js";
import type { Matcher } from "../languages/ohm/matcher.js";
import { Parser, type Language, type ResultOf } from "../languages/ohm/parse.js";

${tables.write()}

export const tokens = ${table(tokens)};

const phrases = ${table(phrases)};

const parser = new Parser({ ruleNames: ${JSON.stringify(ruleNames)}, spaces: $spaces, noSpace: ${noSpace} });

export function parse<Start extends keyof typeof phrases, T, B extends Builders<B, T>>(
  start: Start,
  text: string,
  language: Language<B, T>,
): Built<B, T>[Start] {
  return parser.parse(phrases[start], text, language) as Built<B, T>[Start];
}

${functions.join("\n\n")}

${writeTypes(rules)}
`;
}
