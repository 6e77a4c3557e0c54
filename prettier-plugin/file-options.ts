import type { ParserOptions } from "prettier";
import { hasNodeModules } from "../src/io/runtime.js";
import { OPTION_NAMES, OPTIONS, resolveOptions, type Options } from "../src/options.js";
import type { Obstacle, RuleFile } from "../src/rules/model.js";

/** In a browser the plugin has no disk, so it can read neither `.rulefmt.yml` nor a chart. */
const isOnDisk = ({ filepath }: ParserOptions): boolean => hasNodeModules() && !!filepath;

/** Returns a reason to leave the queries alone, such as a chart's template that needs their layout. */
export async function obstacleFor(
  file: RuleFile,
  prettier: ParserOptions,
  { edition }: Options,
): Promise<Obstacle | undefined> {
  if (!isOnDisk(prettier)) return undefined;
  return (await import("./consumers.js")).findConsumer(prettier.filepath, file, edition);
}

/** Prettier creates new options for each call, so this cache never hides a changed configuration. */
const known = new WeakMap<ParserOptions, Options | undefined>();

/** Returns the options for this file, or undefined if `.rulefmt.yml` excludes the file. */
export async function optionsFor(prettier: ParserOptions): Promise<Options | undefined> {
  if (!known.has(prettier)) known.set(prettier, await readOptions(prettier));
  return known.get(prettier);
}

async function readOptions(prettier: ParserOptions): Promise<Options | undefined> {
  const given = OPTION_NAMES.map((name) => [name, prettier[OPTIONS[name].prettierName]] as const);
  const configured = isOnDisk(prettier)
    ? (await import("./config.js")).readConfig(prettier.filepath)
    : {};
  return configured && resolveOptions(configured, Object.fromEntries(given));
}
