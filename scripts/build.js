// Builds dist/: the library as plain modules with types, and bundles where start-up time counts.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { bundle } from "./bundle.js";
import { compileGrammars } from "./compile-grammars.js";

const generated = "src/generated";
for (const folder of ["dist", generated]) rmSync(folder, { recursive: true, force: true });
mkdirSync(generated);

compileGrammars(generated);
const { version } = JSON.parse(readFileSync("package.json", "utf8"));
writeFileSync(`${generated}/version.ts`, `export const version: string = "${version}";\n`);

// Types are checked by `npm run lint`.
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "--noCheck"], { stdio: "inherit" });
await bundle();
