// Writes src/generated/: a parser for each file in grammar/, and the package's version.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { compileGrammar } from "./grammar/compile.js";
import { loadGrammars } from "./grammar/load.js";

const generated = "src/generated";
mkdirSync(generated, { recursive: true });

for (const [name, grammar] of loadGrammars("grammar"))
  writeFileSync(`${generated}/${name}.ts`, compileGrammar(grammar));

const { version } = JSON.parse(readFileSync("package.json", "utf8"));
writeFileSync(`${generated}/version.ts`, `export const version: string = "${version}";\n`);
