import { builders } from "prettier/doc";
import { firstToken, isNode, type DialectNode, type Piece } from "../tree.js";
import { printGap, type Context, type Doc } from "./context.js";

const { group, indent, line } = builders;

/** Prints a dialect node by its pieces: on one line, or broken at every piece with `mayBreak`. */
export function printPieces(context: Context, { pieces }: DialectNode): Doc {
  const printContent = ({ content }: Piece): Doc =>
    isNode(content) ? context.print(content) : content.text;

  const printBeforePiece = ({ content, separator, mayBreak }: Piece): Doc => {
    const token = isNode(content) ? firstToken(content) : content;
    const space = separator === "" ? "" : " ";
    return [separator.trim(), printGap(context, token, mayBreak ? line : space)];
  };

  const [first, ...rest] = pieces;
  const others = rest.map((piece) => [printBeforePiece(piece), printContent(piece)]);
  return [first ? printContent(first) : "", group(indent(others))];
}
