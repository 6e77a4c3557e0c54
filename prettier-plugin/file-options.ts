import type { ParserOptions } from "prettier";
import { hasNodeModules } from "../src/io/runtime.js";
import { OPTION_NAMES, OPTIONS, resolveOptions, type Options } from "../src/options.js";
import type { Obstacle } from "../src/rules/model.js";

/** In a browser there is no disk, and so no configuration and no chart. */
const isOnDisk = ({ filepath }: ParserOptions): boolean => hasNodeModules() && !!filepath;

/** Why the expressions must stay as they are, if the files around this one say so. */
export async function obstacleFor(
  text: string,
  prettier: ParserOptions,
  { edition }: Options,
): Promise<Obstacle | undefined> {
  if (!isOnDisk(prettier)) return undefined;
  const { takeSnapshot } = await import("./config.js");
  return takeSnapshot().consumers.obstacleFor(prettier.filepath, text, edition);
}

/** Prettier makes its options anew for each call, so a changed configuration is still seen. */
const known = new WeakMap<ParserOptions, Options | undefined>();

/** The options for this file, or none if `.rulefmt.yml` excludes it. */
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
