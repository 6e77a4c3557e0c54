// Compiling a grammar takes over 100 ms, so the build does it and stores Ohm's recipes.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { grammar } from "ohm-js";

export function compileGrammars(output) {
  const read = (file) => readFileSync(`grammar/${file}`, "utf8");
  const PromQL = grammar(read("promql.ohm"));
  for (const file of readdirSync("grammar").filter((name) => name.endsWith(".ohm"))) {
    const compiled = file === "promql.ohm" ? PromQL : grammar(read(file), { PromQL });
    writeFileSync(
      `${output}/${basename(file, ".ohm")}.ts`,
      `// Generated from grammar/${file}.\n` +
        `export const recipe: string = ${JSON.stringify(withoutSource(compiled.toRecipe()))};\n`,
    );
  }
}

/** Only messages about the grammar itself need its source text, and that is half of a recipe. */
function withoutSource(recipe) {
  const isSource = (key) => key === "source" || key === "sourceInterval";
  return JSON.stringify(JSON.parse(recipe), (key, value) => (isSource(key) ? undefined : value));
}
