import type { Comment } from "../languages/promql/tree.js";
import { blockScalar, inlineScalar, needsEscapes } from "../languages/yaml/write-scalar.js";
import type { Options } from "../options.js";
import { commentLines } from "./comments.js";
import type { Entry, Outline, RuleOutline } from "./outline.js";

const STEP = 2;
const RULE_COLUMN = 6;

export interface Layout {
  readonly groupName: string;
  readonly block: Options["block"];
  /** This field is true for a file inside a scalar, which may drop or add the file's final line break. */
  readonly isEmbedded: boolean;
}

const hasBlankLine = (text: string): boolean => /(?:\n|\r(?!\n))[ \t]*\r?(?:\n|\r)/.test(text);

class YamlWriter {
  readonly lines: string[] = [];
  /** This field is true after a `|+` block, which would take a following blank line into its value. */
  private keepsBlankLines = false;

  constructor(
    private readonly source: string,
    private readonly layout: Layout,
    private readonly lastEntry: Entry | undefined,
  ) {}

  line(column: number, text: string): void {
    this.lines.push(" ".repeat(column) + text);
    this.keepsBlankLines = false;
  }

  blankLine(): void {
    if (!this.keepsBlankLines) this.lines.push("");
  }

  /** Writes comments, and keeps the blank lines between them and before the source offset `next`. */
  comments(column: number, comments: readonly Comment[], next?: number): void {
    for (const [i, comment] of comments.entries()) {
      for (const line of commentLines(comment)) this.line(column, line);
      if (hasBlankLine(this.source.slice(comment.end, comments[i + 1]?.start ?? next ?? 0)))
        this.blankLine();
    }
  }

  rule({ start, entries, todos }: RuleOutline, above: readonly Comment[]): void {
    this.comments(RULE_COLUMN, above, start);
    for (const todo of todos) this.line(RULE_COLUMN, `# TODO: ${todo}`);
    for (const [i, entry] of entries.entries()) {
      if (i === 0) this.entry(RULE_COLUMN + STEP, { ...entry, above: [] }, "- ");
      else this.entry(RULE_COLUMN + STEP, entry, "", entry.key === "expr");
    }
  }

  private entry(column: number, entry: Entry, dash = "", isQuery = false): void {
    const { key, value } = entry;
    const [beside, ...moreBeside] = entry.beside.flatMap(commentLines);
    const write = (text: string): void => {
      const start = `${entry.isOverridden ? "# " : dash}${inlineScalar(key)}:`;
      this.line(column - dash.length, [start, text, beside].filter(Boolean).join(" "));
    };
    this.comments(column, entry.above);
    if (typeof value !== "string") {
      if (value.length > 0) write("");
      else if (beside) this.line(column, beside);
    } else if (this.takesBlock(entry, value, isQuery)) {
      const { header, lines } = blockScalar(isQuery ? `${value}\n` : value, column, STEP);
      write(header);
      for (const line of lines) this.lines.push(line);
      this.keepsBlankLines = header.endsWith("+");
    } else {
      write(inlineScalar(value));
    }
    for (const line of moreBeside) this.line(column, line);
    for (const child of typeof value === "string" ? [] : value) this.entry(column + STEP, child);
    this.comments(column, entry.below);
  }

  private takesBlock(entry: Entry, value: string, isQuery: boolean): boolean {
    if (needsEscapes(value) || entry.isOverridden) return false;
    if (isQuery) return this.layout.block === "always" || value.includes("\n");
    // YAML parsers disagree about white space on a block's last lines, so such a value is quoted.
    const endsInSpaces = /(?:^|\n)[ \t]*$/.test(value.replace(/\n+$/, ""));
    const isAtRisk = this.layout.isEmbedded && entry === this.lastEntry && value.endsWith("\n");
    return value.includes("\n") && !endsInSpaces && !isAtRisk;
  }
}

export function writeYaml(source: string, { rules, footer }: Outline, layout: Layout): string {
  const last = rules
    .at(-1)
    ?.entries.flatMap(({ value }) => (typeof value === "string" ? [] : value))
    .at(-1);
  const writer = new YamlWriter(source, layout, last);

  // Comments that a blank line separates from the first rule describe the whole file, and go at the top.
  const leading = rules[0]?.entries[0]?.above ?? [];
  const headerLength =
    leading.findLastIndex(({ end }, i) =>
      hasBlankLine(source.slice(end, leading[i + 1]?.start ?? rules[0]?.start)),
    ) + 1;
  writer.comments(0, leading.slice(0, headerLength));
  if (headerLength > 0) writer.blankLine();

  writer.line(0, "groups:");
  writer.line(STEP, `- name: ${inlineScalar(layout.groupName)}`);
  writer.line(2 * STEP, "rules:");
  for (const [i, rule] of rules.entries()) {
    if (i > 0) writer.blankLine();
    writer.rule(rule, i === 0 ? leading.slice(headerLength) : (rule.entries[0]?.above ?? []));
  }
  if (footer.length > 0) writer.blankLine();
  writer.comments(RULE_COLUMN, footer);
  return `${writer.lines.join("\n")}\n`;
}
