import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { project } from "./cli.js";

const HOOK = `
import { appendFileSync } from "node:fs";
export async function load(url, context, next) {
  const result = await next(url, context);
  appendFileSync(new URL("loaded.txt", import.meta.url), result.source ?? "");
  return result;
}`;

/** The source of all modules that Node loads when `start` runs it with these flags. */
export function loadedCode(start) {
  const folder = project({
    "hook.mjs": HOOK,
    "register.mjs": '(await import("node:module")).register("./hook.mjs", import.meta.url);',
  });
  const { status, stderr } = start(["--import", pathToFileURL(folder.path("register.mjs")).href]);
  assert.notEqual(status, 2, stderr);
  return folder.read("loaded.txt");
}
