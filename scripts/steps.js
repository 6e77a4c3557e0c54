// Lets the build skip a step that is up to date. File contents are compared, because git and npm
// both reset modification times.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/**
 * Lists the files at or below a path. A missing path has no files: npm leaves the lock file out of
 * some installs, and an editor's lock file can be a dangling link.
 * @param {string} path
 * @returns {string[]}
 */
export function filesAt(path) {
  if (!existsSync(path)) return [];
  if (statSync(path).isFile()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesAt(join(path, name)));
}

/**
 * Returns a digest of the names and contents of these files.
 * @param {string[]} files
 */
export function digestOfFiles(files) {
  const digest = createHash("sha256");
  for (const file of files) digest.update(`${file}\0`).update(readFileSync(file)).update("\0");
  return digest.digest("hex");
}

/**
 * @typedef {object} Step
 * @property {string} marker The file that records the step's last successful run.
 * @property {string} inputs A digest of everything that the step reads.
 * @property {() => string[]} listOutputs Lists the files of the step that exist now.
 * @property {() => unknown} run
 */

/**
 * Runs a build step, unless its inputs and its outputs are both as its last successful run left them.
 * The old outputs are removed first, so that the output of a deleted source file does not survive.
 * @param {Step} step
 */
export async function runUnlessDone({ marker, inputs, listOutputs, run }) {
  const state = () => `${inputs} ${digestOfFiles(listOutputs().filter((file) => file !== marker))}`;
  if (existsSync(marker) && readFileSync(marker, "utf8") === state()) return;
  for (const file of [marker, ...listOutputs()]) rmSync(file, { force: true });
  await run();
  writeFileSync(marker, state());
}
