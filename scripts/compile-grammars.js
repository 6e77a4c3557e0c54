// Compiling a grammar takes over 100 ms, so the build does it and stores the result.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { grammar } from "ohm-js";
import { tokenPatterns } from "./token-patterns.js";

/** The grammars as Ohm itself compiles them, by file name. */
export function loadGrammars() {
  const read = (file) => readFileSync(new URL(`../grammar/${file}`, import.meta.url), "utf8");
  const PromQL = grammar(read("promql.ohm"));
  const entries = readdirSync(new URL("../grammar", import.meta.url)).map((file) => [
    basename(file, ".ohm"),
    file === "promql.ohm" ? PromQL : grammar(read(file), { PromQL }),
  ]);
  return Object.fromEntries(entries);
}

export function compileGrammars(output) {
  for (const [name, loaded] of Object.entries(loadGrammars())) {
    const compiled = { recipe: withoutSource(loaded.toRecipe()), tokens: tokenPatterns(loaded) };
    writeFileSync(
      `${output}/${name}.ts`,
      `// Generated from grammar/${name}.ohm.\n` +
        `import type { CompiledGrammar } from "../ohm/grammar.js";\n` +
        `export const compiled: CompiledGrammar = ${JSON.stringify(compiled)};\n`,
    );
  }
}

/** Only messages about the grammar itself need its source text, and that is half of a recipe. */
function withoutSource(recipe) {
  const isSource = (key) => key === "source" || key === "sourceInterval";
  return JSON.stringify(JSON.parse(recipe), (key, value) => (isSource(key) ? undefined : value));
}
