// Predicts how a grammar expression behaves from the next input character alone. That character
// decides most attempts to match, so a generated parser can look the outcome up in a table.

/** @import { Expr } from "./rules.js" */

/**
 * An outcome says what an expression does at a given character: it "fails", it "takes" exactly that
 * character, it "passes" by matching without consuming anything, or the result "depends" on later
 * input.
 * @typedef {"fails" | "takes" | "passes" | "depends"} Outcome
 */

const ASCII = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));

/** Collects the character lookup tables of one parser. Rules with the same outcomes share a table. */
export class Tables {
  /** @type {Map<string, string>} */
  names = new Map();

  /**
   * Returns the name of the table that marks the ASCII characters for which `expr` has this outcome,
   * or undefined if no character has it.
   * @type {(expr: Expr, outcome: Outcome) => string | undefined}
   */
  nameFor(expr, outcome) {
    const marks = ASCII.map((char) => (outcomeOf(expr, char) === outcome ? "1" : "0")).join("");
    if (!marks.includes("1")) return undefined;
    if (!this.names.has(marks)) this.names.set(marks, `TABLE_${this.names.size}`);
    return this.names.get(marks);
  }

  write() {
    return [...this.names]
      .map(([marks, name]) => `const ${name} = tableOf("${marks}");`)
      .join("\n");
  }
}

/** @type {(expr: Expr, char: string) => Outcome} */
function outcomeOf(expr, char) {
  switch (expr.kind) {
    case "text":
      return outcomeOfText(expr.text, char);
    case "anyCase":
      return outcomeOfText(expr.text.toLowerCase(), char.toLowerCase());
    case "range":
      return char >= expr.from && char <= expr.to ? "takes" : "fails";
    case "category":
      return "depends";
    case "any":
      return "takes";
    case "end":
      return "fails";
    case "apply":
      return outcomeOf(expr.rule.body, char);
    case "unspaced":
      return outcomeOf(expr.item, char);
    case "sequence":
      return outcomeOfSequence(expr.items, char);
    case "choice":
      return (
        expr.items.map((item) => outcomeOf(item, char)).find((each) => each !== "fails") ?? "fails"
      );
    default:
      return BY_OUTCOME_OF_ITEM[
        expr.kind === "repeat" && expr.min > 0 ? "repeatOnceOrMore" : expr.kind
      ][outcomeOf(expr.item, char)];
  }
}

/** @satisfies {Record<string, Record<Outcome, Outcome>>} */
const BY_OUTCOME_OF_ITEM = {
  optional: { fails: "passes", takes: "takes", passes: "passes", depends: "depends" },
  repeat: { fails: "passes", takes: "depends", passes: "depends", depends: "depends" },
  repeatOnceOrMore: { fails: "fails", takes: "depends", passes: "depends", depends: "depends" },
  not: { fails: "passes", takes: "fails", passes: "fails", depends: "depends" },
  lookahead: { fails: "fails", takes: "passes", passes: "passes", depends: "depends" },
};

/** @type {(text: string, char: string) => Outcome} */
function outcomeOfText(text, char) {
  if (text === "") return "passes";
  if (text === char) return "takes";
  return text.startsWith(char) ? "depends" : "fails";
}

/** @type {(items: Expr[], char: string) => Outcome} */
function outcomeOfSequence([first, ...rest], char) {
  if (!first) return "passes";
  const outcome = outcomeOf(first, char);
  if (outcome === "fails" || rest.length === 0) return outcome;
  if (outcome === "passes") return outcomeOfSequence(rest, char);
  const takesNothing = first.kind === "not" || first.kind === "lookahead";
  return takesNothing && outcomeOfSequence(rest, char) === "fails" ? "fails" : "depends";
}
