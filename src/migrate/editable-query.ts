import type { TemplateQuery } from "../analysis/template-queries.js";
import type { Piece } from "../languages/go-template/strings.js";
import { quoteString } from "../languages/promql/literals.js";
import type { Edit, Span } from "../text/edits.js";

/** A query that a template builds, with a stand-in for each part that depends on the alert. */
export class EditableQuery {
  readonly text: string = "";
  /** The string literals that the query is built from. */
  readonly literals: readonly Span[];
  /** The piece that each character of `text` comes from. */
  private readonly origins: Piece[] = [];

  constructor({ source, origins }: TemplateQuery) {
    for (const [index, piece] of origins.entries()) {
      // The stand-in for `%d` is one digit, so that `le="%d"` is recognised as a whole number.
      if (piece.isNumber && piece === origins[index - 1]) continue;
      this.text += piece.isNumber ? "1" : source.charAt(index);
      this.origins.push(piece);
    }
    this.literals = [...new Set(origins.flatMap(({ literal }) => literal ?? []))];
  }

  spanInTemplate({ start, end }: Span): Span {
    const first = this.origins[start] ?? this.origins.at(-1);
    return { start: first?.start ?? 0, end: (this.origins[end - 1] ?? first)?.end ?? 0 };
  }

  /** Maps edits of the query to the template. Returns undefined unless each lies in one literal. */
  editsInTemplate(edits: readonly Edit[]): Edit[] | undefined {
    const mapped = edits.map((edit) => this.editInTemplate(edit));
    return mapped.every((edit) => edit !== undefined) ? mapped : undefined;
  }

  private editInTemplate({ start, end, text }: Edit): Edit | undefined {
    // An insertion goes into the literal of the character before it.
    const from = start === end ? Math.max(0, start - 1) : start;
    const pieces = this.origins.slice(from, Math.max(end, from + 1));
    const [first] = pieces;
    const literal = first?.literal;
    if (!literal || pieces.some((piece) => piece.literal !== literal)) return undefined;
    const isRaw = literal.text.startsWith("`");
    const escaped = isRaw ? text : quoteString(text).slice(1, -1);
    const place = this.spanInTemplate({ start, end });
    const insertAt = start === 0 ? first.start : first.end;
    return {
      ...(start === end ? { start: insertAt, end: insertAt } : place),
      text: first.isInFormat ? escaped.replaceAll("%", "%%") : escaped,
    };
  }
}
