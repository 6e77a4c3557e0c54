import type { Obstacle, Site } from "../containers/container.js";
import { commentsIn } from "../languages/promql/lexemes.js";
import {
  directivesAmong,
  directivesIn,
  ignoredLines,
  type Directive,
} from "../rules/directives.js";
import type { ReadableFile, RuleFile } from "../rules/model.js";
import { touchesAny } from "../text/spans.js";

export const IGNORED: Obstacle = { code: "ignored", why: "a comment says so" };

const isIgnoreComment = ({ kind }: Directive): boolean =>
  kind === "ignore" || kind === "ignore-file";

/** A `rulefmt-ignore-file` comment inside a query or an embedded file does not protect the outer file. */
export function isFileIgnored(file: RuleFile): boolean {
  if ("finding" in file) return directivesIn(file).some(({ kind }) => kind === "ignore-file");
  const isOneQuery = file.expressions.length === 1 && !file.expressions[0]?.site.text;
  return directivesAmong(file.container.comments).some((directive) =>
    isOneQuery ? isIgnoreComment(directive) : directive.kind === "ignore-file",
  );
}

/** Returns a test of whether a comment, in the file or in the query itself, protects a site. */
export function ignoreTest(file: ReadableFile): (site: Site) => boolean {
  const { text, container } = file;
  const isIgnoredInFile = container.ignoreTest(
    directivesAmong(container.comments).filter(({ kind }) => kind === "ignore"),
    touchesAny(ignoredLines(text, directivesIn(file))),
  );
  return (site) =>
    isIgnoredInFile(site) ||
    ("source" in site && directivesAmong(commentsIn(site.text?.value ?? "")).some(isIgnoreComment));
}
