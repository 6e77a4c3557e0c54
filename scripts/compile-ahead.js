// Runs the command on the rules in scripts/sample/, and has it save the code that V8 has compiled.
// Later starts load that code; see src/io/code-cache.ts.
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";

const RULEFMT = resolve("dist/bundle/rulefmt.js");

const CALLS = [
  ["--check", "."],
  ["lint", "."],
  ["test-rules", "kilns.test.yml"],
];

export function compileAhead() {
  // The options of the build's own Node would make the code useless to a plain one.
  const env = { ...process.env, NODE_OPTIONS: "", RULEFMT_SHIP_COMPILED_CODE: "1" };
  for (const args of CALLS) {
    const { status, stderr } = spawnSync(process.execPath, [RULEFMT, ...args], {
      cwd: "scripts/sample",
      env,
    });
    if (status !== 0 && status !== 1)
      throw new Error(`${args.join(" ")} failed on the sample:\n${String(stderr)}`);
  }
}
