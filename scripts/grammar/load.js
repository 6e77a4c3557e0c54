import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { grammar } from "ohm-js";

/** This matches a grammar's header, which is `Name {` or `Name <: Parent {`. */
const HEADER = /^(?<name>\w+)\s*(?:<:\s*(?<parent>\w+)\s*)?\{/m;

/**
 * Loads and validates every grammar in a folder with Ohm. A grammar may inherit from any other there.
 * @param {string} folder
 * @returns {Map<string, import("ohm-js").Grammar>} by file name, without `.ohm`
 */
export function loadGrammars(folder) {
  const files = readdirSync(folder)
    .filter((file) => file.endsWith(".ohm"))
    .map((file) => {
      const source = readFileSync(join(folder, file), "utf8");
      const { name = file, parent } = HEADER.exec(source)?.groups ?? {};
      return { stem: basename(file, ".ohm"), source, name, parent };
    });

  /** @type {import("ohm-js").Namespace} */
  const loaded = {};
  /** @type {(file: (typeof files)[number]) => import("ohm-js").Grammar} */
  const load = (file) => {
    const parent = files.find(({ name }) => name === file.parent);
    if (parent) load(parent);
    return (loaded[file.name] ??= grammar(file.source, { ...loaded }));
  };
  return new Map(files.map((file) => [file.stem, load(file)]));
}
