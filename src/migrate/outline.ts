import { piecesOfLiteral } from "../languages/go-template/strings.js";
import type { Label, LegacyFile, LegacyRule, Section } from "../languages/legacy/parse.js";
import { isDurationText, isValidUtf8, stringValue } from "../languages/promql/literals.js";
import { keywordOf, type Comment, type Token } from "../languages/promql/tree.js";
import { finding, SourceError, type Finding } from "../text/diagnostic.js";
import { applyEdits } from "../text/edits.js";
import { quote } from "../text/words.js";
import { convertExpression, type Conversion } from "./convert-expression.js";
import { NEEDS_PERSON } from "./old-language.js";
import { migrateTemplate } from "./template-queries.js";

/** Describes one key of the YAML that is to be written, with the comments that belong to it. */
export interface Entry {
  readonly key: string;
  /** A list of entries is written as a mapping. For an empty list, only the comments are written. */
  value: string | Entry[];
  /** This field is true for a label that a later label of the same name overrides. */
  isOverridden?: boolean;
  readonly above: Comment[];
  readonly beside: Comment[];
  readonly below: Comment[];
}

export interface RuleOutline {
  readonly start: number;
  readonly entries: readonly Entry[];
  readonly todos: readonly string[];
}

export interface Outline {
  readonly rules: readonly RuleOutline[];
  /** The comments that follow the last rule of the file. */
  readonly footer: readonly Comment[];
  readonly findings: readonly Finding[];
  /** The new text of each label or annotation in which a `query` was rewritten. */
  readonly rewritten: ReadonlyMap<Token, string>;
}

/** Walks a 1.x file in source order, and assigns each comment to the YAML key that it describes. */
class Outliner {
  readonly findings: Finding[] = [];
  readonly rewritten = new Map<Token, string>();
  private nextComment = 0;
  private previous: Entry | undefined;

  constructor(
    private readonly file: LegacyFile,
    private readonly conversion: Conversion,
  ) {}

  private takeWhile(test: (comment: Comment) => boolean): Comment[] {
    const { comments } = this.file;
    const start = this.nextComment;
    while (this.nextComment < comments.length && test(comments[this.nextComment] as Comment))
      this.nextComment++;
    return comments.slice(start, this.nextComment);
  }

  /** Returns the unassigned comments before an offset. Comments that end a line go to the previous key instead. */
  commentsBefore(offset: number): Comment[] {
    const trailing = this.previous
      ? this.takeWhile(({ start, ownLine }) => start < offset && !ownLine)
      : [];
    this.previous?.beside.push(...trailing);
    return this.takeWhile(({ start }) => start < offset);
  }

  private entry(key: string, value: Entry["value"], first: Token, last: Token): Entry {
    const above = this.commentsBefore(first.start);
    const beside = this.takeWhile(({ start }) => start < last.start);
    return (this.previous = { key, value, above, beside, below: [] });
  }

  private label({ name, value }: Label, key = name.text): Entry {
    const text = this.rewritten.get(value) ?? stringValue(value.text);
    if (!isValidUtf8(text))
      throw new SourceError("YAML cannot hold this string, which is not UTF-8", value);
    return this.entry(key, text, name, value);
  }

  private section(
    key: string,
    section: Section | undefined,
    texts: readonly Label[] = [],
  ): Entry[] {
    const first = section?.heading ?? section?.labels.open ?? texts[0]?.name;
    if (!first) return [];
    const heading = this.entry(key, [], first, section?.labels.open ?? first);
    const labels = section?.labels.items ?? [];
    const entries = labels.map((label) => this.label(label));
    if (section) {
      const beforeClose = this.commentsBefore(section.labels.close.start);
      (entries.at(-1) ?? heading).below.push(...beforeClose);
    }
    entries.push(...texts.map((text) => this.label(text, keywordOf(text.name))));
    this.markOverridden(entries, [...labels, ...texts]);
    heading.value = entries;
    return [heading];
  }

  private markOverridden(entries: readonly Entry[], labels: readonly Label[]): void {
    const last = new Map(entries.map((entry) => [entry.key, entry]));
    for (const [i, entry] of entries.entries()) {
      if (last.get(entry.key) === entry) continue;
      entry.isOverridden = true;
      const message = `${quote(entry.key)} is set again below, and YAML takes a key once; made a comment`;
      this.findings.push(finding("note", "repeated-label", (labels[i] as Label).name, message));
    }
  }

  private expression(rule: LegacyRule): { entry: Entry; findings: Finding[] } {
    const entry = this.entry("expr", "", rule.beforeExpr, rule.beforeExpr);
    const { source } = this.file;
    const { end } = rule.expr;
    const comments = this.takeWhile(
      ({ start }) => start < end || /^[ \t]*$/.test(source.slice(end, start)),
    );
    const { text, findings } = convertExpression(this.file, rule, comments, this.conversion);
    entry.value = text;
    return { entry, findings };
  }

  /** Migrates the queries in an alert's labels and annotations, and returns the findings about them. */
  private migrateTemplates({ kind, labels, annotations, texts }: LegacyRule): Finding[] {
    if (kind !== "alert") return [];
    const { target, templateRewriter: upgrade } = this.conversion;
    const all = [...(labels?.labels.items ?? []), ...(annotations?.labels.items ?? []), ...texts];
    return all.flatMap(({ value }) => {
      const source = stringValue(value.text);
      const { edits, findings } = migrateTemplate(source, {
        target,
        upgrade,
        isLegacy: true,
        canEdit: true,
      });
      if (edits.length > 0) this.rewritten.set(value, applyEdits(source, edits));
      if (findings.length === 0) return [];
      const offsets = piecesOfLiteral(value).flatMap(({ start, text = "" }) =>
        Array<number>(text.length).fill(start),
      );
      const inFile = (offset: number): number => offsets[offset] ?? value.end - 1;
      return findings.map(({ at, ...found }) => ({
        ...found,
        at: { start: inFile(at.start), end: inFile(at.end) },
      }));
    });
  }

  private hold({ hold }: LegacyRule): Entry[] {
    if (!hold) return [];
    if (!isDurationText(hold.value.text))
      throw new SourceError("FOR needs a duration such as 5m", hold.value);
    return [this.entry("for", hold.value.text, hold.name, hold.value)];
  }

  rule(rule: LegacyRule): RuleOutline {
    const inTemplates = this.migrateTemplates(rule);
    const name = this.entry(rule.kind, rule.name.text, rule.first, rule.name);
    const recordLabels = rule.kind === "record" ? this.section("labels", rule.labels) : undefined;
    const { entry, findings: inQuery } = this.expression(rule);
    const findings = [...inQuery, ...inTemplates];
    const rest = recordLabels ?? [
      ...this.hold(rule),
      ...this.section("labels", rule.labels),
      ...this.section("annotations", rule.annotations, rule.texts),
    ];
    for (const each of findings) this.findings.push(each);
    const todos = findings
      .filter(({ code }) => code === NEEDS_PERSON)
      .map(({ message }) => message);
    return { start: rule.first.start, entries: [name, entry, ...rest], todos: [...new Set(todos)] };
  }
}

export function outline(file: LegacyFile, conversion: Conversion): Outline {
  const outliner = new Outliner(file, conversion);
  const rules = file.rules.map((rule) => outliner.rule(rule));
  return {
    rules,
    footer: outliner.commentsBefore(Infinity),
    findings: outliner.findings,
    rewritten: outliner.rewritten,
  };
}
