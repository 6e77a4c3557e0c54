import { lineStart } from "../../../text/lines.js";
import { isBitwise } from "../precedence.js";
import { spellTokens, type SpelledToken } from "../tokens.js";
import { nodesOfKind, operandsOf, type Aggregation, type Query } from "../tree.js";

interface Line {
  /** This is the number of columns by which the line is indented in the source. */
  readonly indent: number;
  readonly blankLineBefore: boolean;
  text: string;
}

const TAB = "  ";

/**
 * Returns true when a bitwise operator meets another operator without parentheses, as in
 * `a bitand 4 > 0`. The released editions keep the line breaks of such a query in every style.
 */
export function mixesBitwiseOperators({ source, expr }: Query): boolean {
  if (!/bit(?:and|x?or)/i.test(source)) return false;
  return nodesOfKind(expr, "chain").some((chain) => {
    const inner = operandsOf(chain).filter((operand) => operand.kind === "chain");
    const links = [chain, ...inner].flatMap((each) => each.links);
    return links.length > 1 && links.some(({ operator }) => isBitwise(operator));
  });
}

/** Prints the `preserve` style, which normalises spacing but keeps the author's line breaks. */
export function printPreserved({ source, expr, end }: Query): string {
  const staysOnOneLine = ({ args, end }: Aggregation): boolean =>
    !/[\r\n]/.test(source.slice(args.close.end, end));
  const inSourceOrder = [...spellTokens(expr).map(({ token }) => token), end];
  const previousEnds = new Map(inSourceOrder.map((token, i) => [token, inSourceOrder[i - 1]?.end]));
  const lines: Line[] = [];

  const write = (text: string, separator: string, from: number, start: number): void => {
    const breaks = source.slice(from, start).match(/\r\n|\r|\n/g)?.length ?? 0;
    const line = lines.at(-1);
    if (line && breaks === 0) line.text += separator + text;
    else lines.push({ indent: indentAt(source, start), blankLineBefore: breaks > 1, text });
  };

  const last: SpelledToken = { token: end, separator: "", text: "" };
  for (const { token, separator, text } of [...spellTokens(expr, staysOnOneLine), last]) {
    let position = previousEnds.get(token) ?? 0;
    if (separator === ", ") write(",", "", position, position);
    for (const comment of token.comments) {
      write(comment.text, " ", position, comment.start);
      position = comment.end;
    }
    if (token !== end) write(text, separator && " ", position, token.start);
  }

  // The smallest indentation is removed from all lines, and the first line is never indented.
  const margin = lines.reduce((least, { indent }) => Math.min(least, indent), Infinity);
  return lines
    .map(({ indent, blankLineBefore, text }, index) =>
      index === 0 ? text : (blankLineBefore ? "\n" : "") + " ".repeat(indent - margin) + text,
    )
    .join("\n");
}

function indentAt(source: string, offset: number): number {
  const before = source.slice(lineStart(source, offset), offset);
  return /^[ \t]*/.exec(before)?.[0].replaceAll("\t", TAB).length ?? 0;
}
