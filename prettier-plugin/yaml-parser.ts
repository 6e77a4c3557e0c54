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

/** Loads no more code than the text needs: most YAML files have nothing to do with Prometheus. */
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
 * Whether Prettier must not lay the YAML out. Only a `.yml` or `.yaml` file is YAML without rules in
 * it: udev and Firebase have `.rules` too.
 */
function isLeftAlone(file: RuleFile | undefined, isYamlByName: boolean): boolean {
  if (!file) return !isYamlByName;
  return isYaml(file) ? isExpandedAsText(file) : file.kind !== "unreadable";
}

const hasAction = (source: string): boolean => source.includes("{{") || source.includes("{%");

/**
 * Other quotes or line breaks around an action change what it renders. That is no danger in Helm
 * values, which are read as YAML before any of their strings is expanded.
 */
function isExpandedAsText({ container, expressions }: YamlRules): boolean {
  const { template, strayTemplate, outline } = container;
  if (template ?? strayTemplate) return true;
  const isValues = [...outline.groups, ...outline.looseRules].every((site) => site.isAmongSettings);
  return !isValues && expressions.some(({ source }) => hasAction(source));
}

/** Prettier inserts a pragma before parsing, so a file that must not change claims to have one. */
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
    // For invalid YAML, editors know how to show Prettier's own error.
    if (file.kind === "unreadable" && file.finding.code === "yaml") await previous.parse(text);
  }
  if (file && isYaml(file) && text === original)
    return (await import("./rules-parser.js")).parseTemplate(file, options);
  return switchToText(options, { type: "text", output: original, cursor: cursorOffsetOf(options) });
}
