import { ruleFinder } from "../../lint/find-rule.js";
import { keyOf } from "../../lint/linter.js";
import { locate } from "../../text/diagnostic.js";
import { byStart } from "../../text/edits.js";
import type { Entry } from "../../reports/shared.js";
import type { LintedFile } from "./linted-file.js";

/** The findings of a file, in order, as the reports take them. */
export function entriesOf(file: LintedFile, namesRules = true): Entry[] {
  if (file.findings.length === 0) return [];
  const { path, text } = file.source;
  const ruleAt = ruleFinder(namesRules ? file.review.rules : []);
  const distinct = new Map(file.findings.map((found) => [keyOf(found), found]));
  const inOrder = [...distinct.values()].sort((a, b) => byStart(a.at, b.at));
  return locate(text, inOrder).map((diagnostic, index) => {
    const found = inOrder[index];
    const ruleName = found && ruleAt(found.at)?.rule.name;
    return { path, ...diagnostic, ruleName, file, fix: found?.fix };
  });
}
