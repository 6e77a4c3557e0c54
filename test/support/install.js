import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { project, ROOT, run } from "./cli.js";

/** Runs npm as a user would: without the settings that `npm test` hands down. */
export function npm(args, cwd) {
  const inherited = /^npm_(?:package|lifecycle|config_local_prefix|config_prefix)/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([k]) => !inherited.test(k)));
  const { status, stdout, stderr } = run("npm", [...args, "--no-audit", "--no-fund"], { cwd, env });
  assert.equal(status, 0, stderr);
  return stdout.trim();
}

/** Packs a copy, since packing in place would rebuild `dist/` under the other tests. */
export function packedTarball() {
  const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const copy = project({ "package.json": JSON.stringify({ ...manifest, scripts: {} }) });
  for (const folder of ["dist", "docs", "grammar"])
    cpSync(join(ROOT, folder), copy.path(folder), { recursive: true });
  return copy.path(npm(["pack", "--silent"], copy.root));
}

/** Creates a project with these packages installed. Its `bin` runs a command from one of them. */
export function installed(...packages) {
  const folder = project({ "package.json": '{ "type": "module" }' });
  npm(["install", "--prefer-offline", ...packages], folder.root);
  const bin = (name, ...args) =>
    run(folder.path(`node_modules/.bin/${name}`), args, { cwd: folder.root });
  return { ...folder, bin };
}
