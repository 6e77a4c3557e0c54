import { diffLines } from "diff";
import type { Storage } from "../../evaluate/storage.js";
import { formatValue } from "../../evaluate/values.js";
import { stderr } from "../../io/streams.js";
import { renderDiagnostic, renderHeadline, type Colors } from "../../reports/text.js";
import type { Severity } from "../../text/diagnostic.js";
import { LineIndex } from "../../text/lines.js";
import { printable } from "../../text/printable.js";
import { count, quote } from "../../text/words.js";
import type { Coverage } from "../../unit-test/coverage.js";
import type { Location, NamedText, Problem, Remark } from "../../unit-test/remark.js";
import { colorsFor, type Terminal } from "../terminal.js";

const MOST_PROBLEMS_OF_A_TEST = 50;
const NO_COLORS = colorsFor({});

/** Prints the failures and warnings of unit tests, and never prints the same remark twice. */
export class Printer {
  private readonly colors = colorsFor(stderr);
  private readonly lineIndexes = new WeakMap<NamedText, LineIndex>();
  private readonly printed = new Set<string>();

  constructor(private readonly terminal: Terminal) {}

  remarks(severity: Severity, remarks: readonly Remark[]): void {
    for (const remark of remarks) this.printOnce(this.renderRemark(severity, remark, this.colors));
  }

  /** Prints the problems of a failed test, and returns the same text without colours for JUnit. */
  failure(
    path: string,
    test: string,
    problems: readonly Problem[],
    conclusion: Remark | undefined,
  ): string {
    const render = (colors: Colors): string[] => {
      const texts = problems
        .slice(0, MOST_PROBLEMS_OF_A_TEST)
        .map((each) => this.renderProblem(each, colors));
      const hidden = problems.length - texts.length;
      const note = `${test} has ${count(hidden, "more problem")}`;
      if (hidden > 0) texts.push(renderHeadline(path, "note", note, colors));
      return conclusion ? [...texts, this.renderRemark("note", conclusion, colors)] : texts;
    };
    this.terminal.message(`${this.colors.red("FAILED")} ${printable(`${path}: ${test}`)}`);
    for (const text of render(this.colors)) this.printOnce(text);
    this.terminal.message("");
    return render(NO_COLORS).join("\n");
  }

  /** Prints every series for `--debug` in promtool's format, with times in milliseconds. */
  dump(test: string, { all }: Storage): void {
    this.terminal.message(
      `DEBUG: Dump of all data (input_series and rules) of ${printable(test)}:`,
    );
    for (const { labels, times, values } of all.toSorted((a, b) => a.labels.compare(b.labels))) {
      const samples = values.map(
        (value, index) => `\n${formatValue(value)} @[${times[index] ?? ""}]`,
      );
      this.terminal.message(`${labels.toString()} =>${samples.join("")}`);
    }
  }

  /** Lists the rules that no test exercises, and returns whether the threshold is met. */
  coverage({ total, missed }: Coverage, threshold: number): boolean {
    for (const rule of missed) {
      const kind = rule.isAlert ? "alert" : "recording rule";
      const line = `${this.placeOf(rule)}: no test exercises the ${kind} ${quote(rule.name)}`;
      this.terminal.result(`${printable(line)}\n`);
    }
    const exercised = total - missed.length;
    const percentage = total === 0 ? 0 : (100 * exercised) / total;
    const shortfall = percentage < threshold ? `, below the threshold of ${threshold}%` : "";
    // Rounding down keeps a figure that misses the threshold from looking as if it met it.
    const shown = Math.floor(percentage * 10) / 10;
    this.terminal.result(
      `coverage: ${exercised} of ${count(total, "rule")} (${shown}%)${shortfall}\n`,
    );
    return percentage >= threshold;
  }

  /** Returns the location in the form `path:line:column`. */
  placeOf({ file, at }: Location): string {
    const { line, column } = this.linesOf(file).positionAt(at.start);
    return `${file.path}:${line}:${column}`;
  }

  private renderProblem(problem: Problem, colors: Colors): string {
    const notes = (problem.notes ?? []).map((note) => this.renderRemark("note", note, colors));
    const diff = problem.sides ? renderSides(problem.sides, colors) : [];
    return [this.renderRemark("error", problem, colors), ...notes, ...diff].join("\n");
  }

  private renderRemark(
    severity: Severity,
    { file, at, message, details = [] }: Remark,
    colors: Colors,
  ): string {
    const lines = this.linesOf(file);
    const start = lines.positionAt(at.start);
    const { line: endLine, column: endColumn } = lines.positionAt(at.end);
    const diagnostic = { severity, code: "test", message, ...start, endLine, endColumn };
    const head = renderDiagnostic(file.path, diagnostic, lines.lineText(start.line), colors);
    return [head, ...details.map((line) => `  ${printable(line)}`)].join("\n");
  }

  private linesOf(file: NamedText): LineIndex {
    const lines = this.lineIndexes.get(file) ?? new LineIndex(file.text);
    this.lineIndexes.set(file, lines);
    return lines;
  }

  private printOnce(text: string): void {
    if (!this.printed.has(text)) this.terminal.message(text);
    this.printed.add(text);
  }
}

function renderSides(
  { expected, actual }: NonNullable<Problem["sides"]>,
  { red, green }: Colors,
): string[] {
  const lines = diffLines(expected, actual).flatMap(({ value, added, removed }) =>
    value
      .trimEnd()
      .split("\n")
      .map(printable)
      .map((line) => (added ? green(`+ ${line}`) : removed ? red(`- ${line}`) : `  ${line}`)),
  );
  return [red("--- expected"), green("+++ got"), ...lines];
}
