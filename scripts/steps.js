// Lets the build skip a step whose inputs have not changed. File times play no part, since git
// and npm both reset them.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/**
 * @param {string} path
 * @returns {string[]}
 */
export function filesAt(path) {
  if (statSync(path).isFile()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesAt(join(path, name)));
}

/**
 * A digest of the names and contents of these files and folders. npm leaves the lock file out of
 * some installs, so a path may be missing.
 * @param {...string} paths
 */
export function digestOfFiles(...paths) {
  const digest = createHash("sha256");
  for (const file of paths.filter(existsSync).flatMap(filesAt))
    digest.update(`${file}\0`).update(readFileSync(file)).update("\0");
  return digest.digest("hex");
}

/**
 * The file `marker` holds the digest of the inputs with which the step last ran to its end.
 * @param {string} marker
 * @param {string} inputs
 * @param {() => unknown} step
 */
export async function runUnlessDone(marker, inputs, step) {
  if (existsSync(marker) && readFileSync(marker, "utf8") === inputs) return;
  rmSync(marker, { force: true });
  await step();
  writeFileSync(marker, inputs);
}
