// Builds earlier releases from git's history, each with its own lock file, and keeps them in .cache/.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as library from "rulefmt";
import writeFileAtomic from "write-file-atomic";
import { ROOT, rulefmt, run } from "./cli.js";

const folderOf = (commit) => join(ROOT, ".cache", `release-${commit}`);

/** Returns the needs to pass to `testWith`. Only the first build of a release installs packages. */
export const needsOfRelease = (commit) =>
  existsSync(folderOf(commit)) ? ["history"] : ["history", "registry"];

function build(commit) {
  const folder = folderOf(commit);
  mkdirSync(join(ROOT, ".cache"), { recursive: true });
  const cwd = mkdtempSync(`${folder}-`);
  try {
    execFileSync("git", ["archive", "--output", join(cwd, "source.tar"), commit], { cwd: ROOT });
    execFileSync("tar", ["-xf", "source.tar"], { cwd });
    // Installing runs the build.
    execFileSync("npm", ["ci", "--prefer-offline", "--no-audit", "--no-fund"], {
      cwd,
      stdio: "pipe",
    });
    if (!existsSync(folder)) renameSync(cwd, folder);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/**
 * Calls `work({ library, rulefmt }, input)` with the release at `commit` and with today's code, and
 * returns both results. The release's result is cached under the source text of `work` and `input`,
 * so `work` must depend on nothing else.
 */
export async function withBothVersions(commit, work, input) {
  const folder = folderOf(commit);
  if (!existsSync(folder)) build(commit);
  const key = createHash("sha256")
    .update(`${work}${JSON.stringify(input)}`)
    .digest("hex");
  const path = join(folder, `result-${key}.json`);
  if (!existsSync(path)) {
    const command = join(folder, "dist/bundle/rulefmt.js");
    const released = {
      library: await import(pathToFileURL(join(folder, "dist/src/index.js"))),
      rulefmt: (args, options) => run(process.execPath, [command, ...args], options),
    };
    writeFileAtomic.sync(path, JSON.stringify(work(released, input)));
  }
  return [JSON.parse(readFileSync(path, "utf8")), work({ library, rulefmt }, input)];
}
