// Runs the command and the plugin on a few rules, and has them save what V8 has compiled; see
// src/io/code-cache.ts.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { resolve } from "node:path";

const RULEFMT = resolve("dist/bundle/rulefmt.js");
const PLUGIN = resolve("dist/bundle/plugin/index.js");
const PRETTIER = createRequire(import.meta.url).resolve("prettier/bin/prettier.cjs");

const CALLS = [
  [RULEFMT, "--check", "."],
  [RULEFMT, "lint", "."],
  [RULEFMT, "test-rules", "kilns.test.yml"],
  [PRETTIER, "--no-config", "--plugin", PLUGIN, "--check", "."],
];

export function compileAhead() {
  // The options of the build's own Node would make the code useless to a plain one.
  const env = { ...process.env, NODE_OPTIONS: "", RULEFMT_SHIP_COMPILED_CODE: "1" };
  for (const args of CALLS) {
    const { status, stderr } = spawnSync(process.execPath, args, { cwd: "scripts/sample", env });
    if (status !== 0 && status !== 1)
      throw new Error(`${args.join(" ")} failed on the sample:\n${String(stderr)}`);
  }
}
