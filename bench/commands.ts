import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "./measure.js";

/** A command runs in the folder `cwd`, on the files with these names. */
export interface Folder {
  readonly cwd: string;
  readonly names: readonly string[];
}

export const RULEFMT = resolve("dist/bundle/rulefmt.js");
const PLUGIN = resolve("dist/bundle/plugin/index.js");
const PRETTIER = resolve("node_modules/prettier/bin/prettier.cjs");
export const PROMTOOL = resolve(".cache/peers/promtool");

export const HAS_PROMTOOL = existsSync(PROMTOOL);

/** These exit codes count as success, since every tool exits with 1 when it finds a problem. */
const STATUSES = [0, 1];

export function node(name: string, { cwd }: Folder, ...args: string[]): Command {
  return { name, cwd, argv: [process.execPath, ...args], statuses: STATUSES };
}

export const rulefmt = (folder: Folder, ...args: string[]): Command =>
  node(args.join(" "), folder, RULEFMT, ...args, ".");

/** Runs rulefmt with each file named, as promtool is run. Otherwise generated files would be skipped. */
export const rulefmtByName = (folder: Folder, ...args: string[]): Command =>
  node(args.join(" "), folder, RULEFMT, ...args, ...folder.names);

export const prettier = (folder: Folder): Command =>
  node("Prettier", folder, PRETTIER, "--check", ...folder.names);

export const withPlugin = (folder: Folder, flag: "--check" | "--write"): Command =>
  node("Prettier with the plugin", folder, PRETTIER, "--plugin", PLUGIN, flag, ...folder.names);

export function promtool({ cwd, names }: Folder, verb: "check" | "test"): Command | undefined {
  const argv = [PROMTOOL, verb, "rules", ...names];
  return HAS_PROMTOOL ? { name: "promtool", cwd, argv, statuses: STATUSES } : undefined;
}

/** Lists the files that promtool can load. It gives up early on a broken file, which would be unfair. */
export function loadableIn({ cwd, names }: Folder): readonly string[] {
  if (!HAS_PROMTOOL) return names;
  const args = ["check", "rules", "--lint=none", ...names];
  const { stdout } = spawnSync(PROMTOOL, args, { cwd, encoding: "utf8" });
  return names.filter((name) => stdout.includes(`Checking ${name}\n  SUCCESS`));
}
