import type { ParserOptions } from "prettier";
import type { RuleFile } from "../src/rules/model.js";
import { mayBeTemplatedManifest, mayHoldRules } from "../src/containers/recognise.js";
import { pragmas } from "./pragma.js";
import { findPreviousPlugin } from "./previous-plugin.js";
import type { YamlRules } from "./rules-parser.js";
import { cursorOffsetOf, switchToText } from "./text-printer.js";

export const RULE_FILE_EXTENSIONS = [".rules", ".rule", ".alerts"];

const isYaml = (file: RuleFile): file is YamlRules =>
  file.kind === "readable" && file.container.name === "yaml";

/**
 * Reads the text as a rule file, or returns undefined if it has no rules. Most YAML files have none,
 * so a cheap test comes before the formatter is loaded.
 */
async function readIfRules(text: string, prettier?: ParserOptions): Promise<RuleFile | undefined> {
  if (!mayHoldRules(text) && !mayBeTemplatedManifest(text)) return undefined;
  const file = await (await import("./rules-parser.js")).readWithOptions(text, prettier);
  const isEmpty =
    isYaml(file) &&
    !file.container.template &&
    file.expressions.length + file.embedded.length === 0;
  return isEmpty ? undefined : file;
}

/**
 * Returns whether Prettier must not lay out the file as YAML. A file without rules counts as YAML
 * only by a name such as `.yml`, because udev and Firebase use the extension `.rules` too.
 */
function isLeftAlone(file: RuleFile | undefined, isYamlByName: boolean): boolean {
  if (!file) return !isYamlByName;
  return isYaml(file) ? isExpandedAsText(file) : file.kind !== "unreadable";
}

const hasAction = (source: string): boolean => source.includes("{{") || source.includes("{%");

/**
 * Returns whether a template engine expands the file before it is parsed, so that new quotes or line
 * breaks could change what it renders. Helm values are safe, since they are parsed as YAML first.
 */
function isExpandedAsText({ container, expressions }: YamlRules): boolean {
  const { template, strayTemplate, outline } = container;
  if (template ?? strayTemplate) return true;
  const isValues = [...outline.groups, ...outline.looseRules].every((site) => site.isAmongSettings);
  return !isValues && expressions.some(({ source }) => hasAction(source));
}

/** Also returns true for a file that must not change, so that `--insert-pragma` adds nothing to it. */
export async function hasPragma(text: string, isYamlByName: boolean): Promise<boolean> {
  return pragmas.hasPragma(text) || isLeftAlone(await readIfRules(text), isYamlByName);
}

export async function parseYaml(original: string, options: ParserOptions): Promise<unknown> {
  const previous = await findPreviousPlugin(options);
  const path = (options.filepath as string | undefined)?.toLowerCase();
  const isYamlByName = !RULE_FILE_EXTENSIONS.some((extension) => path?.endsWith(extension));

  const text = await previous.preprocess(original);
  const file = await readIfRules(text, options);
  if (!isLeftAlone(file, isYamlByName)) {
    if (!file) return previous.parse(text);
    if (isYaml(file))
      return (await import("./rules-parser.js")).parseRules(original, file, previous, options);
    // Invalid YAML goes to Prettier's parser, which throws an error that editors know how to show.
    if (file.kind === "unreadable" && file.finding.code === "yaml") await previous.parse(text);
  }
  if (file && isYaml(file) && text === original)
    return (await import("./rules-parser.js")).parseTemplate(file, options);
  return switchToText(options, { type: "text", output: original, cursor: cursorOffsetOf(options) });
}
