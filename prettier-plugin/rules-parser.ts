import type { ParserOptions, Printer } from "prettier";
import { printer as docPrinter } from "prettier/doc";
import { planFormatting } from "../src/format/format-file.js";
import { parseYaml } from "../src/languages/yaml/parse.js";
import type { YamlContainer } from "../src/containers/yaml/container.js";
import type { ReadableFile, RuleFile } from "../src/rules/model.js";
import { readRuleFile } from "../src/rules/read-file.js";
import { applyEdits, type Edit } from "../src/text/edits.js";
import { followCursorInYaml, followCursorThroughEdits } from "./cursor.js";
import { isDamaged } from "./damage.js";
import { obstacleFor, optionsFor } from "./file-options.js";
import { withDialects } from "./load-dialect.js";
import type { PreviousPlugin } from "./previous-plugin.js";
import { shieldBlocks, unshieldBlocks } from "./shield.js";
import {
  cursorOffsetOf,
  forgetCursorNodes,
  printText,
  switchToText,
  type TextNode,
} from "./text-printer.js";

export type YamlRules = ReadableFile & { readonly container: YamlContainer };

export async function readWithOptions(text: string, prettier?: ParserOptions): Promise<RuleFile> {
  const options = prettier && (await optionsFor(prettier));
  return withDialects(() => readRuleFile(text, prettier?.filepath, options));
}

/**
 * Formats the expressions as the command does, and has Prettier lay out the YAML around them. If
 * Prettier cannot read that YAML or would damage it, only the expressions are formatted.
 */
export async function parseRules(
  original: string,
  file: YamlRules,
  previous: PreviousPlugin,
  prettier: ParserOptions,
): Promise<unknown> {
  const edits = await editsFor(file, prettier);
  const yaml = edits.length > 0 ? parseYaml(applyEdits(file.text, edits)) : file.container.yaml;

  const offset = cursorOffsetOf(prettier);
  const finish = (output: string): TextNode => {
    return { type: "text", output, cursor: offset && followCursorInYaml(original, output, offset) };
  };

  let tree: unknown;
  try {
    tree = await previous.parse(shieldBlocks(yaml));
  } catch {
    return switchToText(prettier, finish(yaml.text));
  }
  interceptOutput(prettier, (printed) => {
    const output = unshieldBlocks(printed);
    return finish(isDamaged(yaml, output, previous.isBuiltIn) ? yaml.text : output);
  });
  return tree;
}

/** Formats only the expressions of a template, since Prettier would break its `{{ … }}` actions. */
export async function parseTemplate(file: YamlRules, prettier: ParserOptions): Promise<TextNode> {
  const edits = await editsFor(file, prettier);
  const output = applyEdits(file.text, edits);
  const offset = cursorOffsetOf(prettier);
  const cursor = offset && followCursorThroughEdits(file.text, edits, offset);
  return switchToText(prettier, { type: "text", output, cursor });
}

async function editsFor(file: YamlRules, prettier: ParserOptions): Promise<readonly Edit[]> {
  const options =
    prettier.embeddedLanguageFormatting === "off" ? undefined : await optionsFor(prettier);
  if (!options) return [];
  const { edits } = await withDialects(() => planFormatting(file, options));
  // Looking for a reason to leave the file alone reads the disk, so it is done only if there are
  // edits.
  return edits.length > 0 && (await obstacleFor(file, prettier, options)) ? [] : edits;
}

function interceptOutput(prettier: ParserOptions, finish: (printed: string) => TextNode): void {
  const printer = prettier.printer as Printer;
  const printRoot: Printer["print"] = (path, options, ...rest) => {
    if (path.parent !== null) return printer.print(path, options, ...rest);
    forgetCursorNodes(options);
    // The original printer is restored, since only the root node needs to be intercepted.
    options.printer = printer;
    const doc = printer.print(path, options, ...rest);
    const { printWidth, tabWidth, useTabs } = options;
    const { formatted } = docPrinter.printDocToString(doc, { printWidth, tabWidth, useTabs });
    return printText(finish(formatted), options);
  };
  prettier.printer = { ...printer, print: printRoot };
}
