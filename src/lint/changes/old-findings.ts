import type { Rule } from "../../rules/model.js";
import type { Finding } from "../../text/diagnostic.js";
import { byStart } from "../../text/edits.js";
import { lineEnd } from "../../text/lines.js";
import { ruleFinder } from "../find-rule.js";
import { gistOf } from "../gist.js";
import type { Review } from "../linter.js";
import type { RuleStates } from "./rule-states.js";

export interface ReviewedFile {
  readonly path: string;
  readonly review: Review;
  /** These are the findings of the review, and the duplicates that the later pass has found. */
  readonly findings: readonly Finding[];
}

/** This replaces the path of a deleted file, since any new file may be that file under another name. */
const ANYWHERE = "";

/**
 * Holds the findings that the base branch already had. Each one cancels one matching finding in the
 * working tree, so a new problem in an unchanged rule is still reported.
 */
export class OldFindings {
  private readonly counts = new Map<string, number>();
  private readonly texts: ReadonlySet<string>;

  constructor(
    files: readonly ReviewedFile[],
    private readonly states: RuleStates,
    exists: (path: string) => boolean,
  ) {
    this.texts = new Set(files.map(({ review }) => review.file.text));
    for (const { path, review, findings } of files) {
      const ruleAt = ruleFinder(review.rules);
      const origin = exists(path) ? path : ANYWHERE;
      for (const found of findings) {
        const rule = ruleAt(found.at)?.rule;
        if (!rule) this.add(keyInFile(origin, review, found));
        else if (!states.hasChanged(rule)) this.add(keyInRule(rule, found));
      }
    }
  }

  /**
   * Returns the findings of a changed file that are in a changed rule, or that the base did not
   * have.
   */
  newFindingsOf({ path, review, findings }: ReviewedFile): Finding[] {
    const { file, rules } = review;
    // If the file cannot be parsed, its changed rules are unknown, so only its whole text is
    // compared.
    if ("finding" in file && rules.length === 0)
      return this.texts.has(file.text) ? [] : [...findings];
    const ruleAt = ruleFinder(rules);
    const origins = [...this.states.originsOf(path), ANYWHERE];
    return findings
      .toSorted((a, b) => byStart(a.at, b.at))
      .filter((found) => {
        const rule = ruleAt(found.at)?.rule;
        if (rule) return this.states.hasChanged(rule) || !this.take(keyInRule(rule, found));
        return !origins.some((origin) => this.take(keyInFile(origin, review, found)));
      });
  }

  private add(key: string): void {
    this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
  }

  private take(key: string): boolean {
    const count = this.counts.get(key) ?? 0;
    if (count > 0) this.counts.set(key, count - 1);
    return count > 0;
  }
}

/** The key has no path, because the order of the files decides which of two duplicates is reported. */
const keyInRule = ({ kind, name }: Rule, { code, severity, message }: Finding): string =>
  JSON.stringify([kind, name, code, severity, gistOf(message)]);

function keyInFile(path: string, { file: { text } }: Review, found: Finding): string {
  const { at, code, severity, message } = found;
  const marked = text.slice(at.start, Math.min(at.end, lineEnd(text, at.start)));
  return JSON.stringify([path, code, severity, gistOf(message), marked.replace(/[\s"']/g, "")]);
}
