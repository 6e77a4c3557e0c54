import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import * as prettier from "prettier";
import plugin from "rulefmt/prettier-plugin";
import { project, ROOT, run } from "./cli.js";

export const PRETTIER = join(ROOT, "node_modules/prettier/bin/prettier.cjs");

export const withPlugin = (options) => ({ filepath: "a.yml", plugins: [plugin], ...options });

export const format = (text, options) => prettier.format(text, withPlugin(options));

export const plain = (text, options) => prettier.format(text, { parser: "yaml", ...options });

/** Creates a project that has the plugin in its Prettier configuration. */
export function prettierProject(files, config) {
  const prettierrc = JSON.stringify({ plugins: ["rulefmt/prettier-plugin"], ...config });
  const folder = project({ ".prettierrc": prettierrc, ...files });
  mkdirSync(folder.path("node_modules"));
  symlinkSync(ROOT, folder.path("node_modules/rulefmt"));
  const prettier = (...args) => run(process.execPath, [PRETTIER, ...args], { cwd: folder.root });
  return { ...folder, prettier };
}
