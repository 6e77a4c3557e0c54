import { isPlainNode } from "../src/io/runtime.js";
import { once } from "../src/text/once.js";
import type * as formatter from "./formatter.js";

type Formatter = typeof formatter;

/** A digest of the script that is bundled from `formatter.ts`, which scripts/bundle.js fills in. */
declare const BUILD: string;

/** The formatter is bundled twice: as a script that Node starts sooner, and as modules for all else. */
export const loadFormatter = once(
  async (): Promise<Formatter> => (await fromScript()) ?? import("./formatter.js"),
);

/** Nothing where a bundler has moved this code away from the script. */
async function fromScript(): Promise<Formatter | undefined> {
  const folder = import.meta.dirname as string | undefined;
  if (!folder || !isPlainNode()) return undefined;
  const { canLoadScript, loadScript } = await import("../src/io/code-cache.js");
  const path = `${folder}/script-${BUILD}.cjs`;
  if (!canLoadScript(path)) return undefined;
  const require = (name: string): unknown => process.getBuiltinModule(name);
  const script = loadScript(path, { build: BUILD, use: "plugin", require });
  // A plugin is not told which file is the last.
  process.once("exit", script.saveCompiledCode);
  return script.exports as Formatter;
}
