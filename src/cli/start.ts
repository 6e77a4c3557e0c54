#!/usr/bin/env node
// This is the command's entry point. It starts the main bundle from V8's saved compiled code.
import { join } from "node:path";
import { loadScript } from "../io/code-cache.js";
import type { main } from "./main.js";

/** scripts/bundle.js replaces this constant with a digest of the main bundle. */
declare const BUILD: string;

function run(argv: readonly string[]): void {
  // Commands run different code, so each has compiled code of its own. A wrong guess only costs time.
  const use = argv.find((word) => word === "lint" || word === "test-rules") ?? "format";
  const script = loadScript(join(__dirname, "main.js"), { build: BUILD, use, require });
  void (script.exports as { main: typeof main }).main(argv, BUILD).then((exitCode) => {
    process.exitCode = exitCode;
    script.saveCompiledCode();
  });
}

run(process.argv.slice(2));
