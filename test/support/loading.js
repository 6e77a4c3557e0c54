import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { project, rulefmt } from "./cli.js";

/** How often each function is called when `start` runs Node in this environment, by V8's own count. */
export function callsDuring(start) {
  const coverage = project();
  const { status, stderr } = start({ ...process.env, NODE_V8_COVERAGE: coverage.root });
  assert.notEqual(status, 2, stderr);
  const { result: scripts } = JSON.parse(coverage.read(readdirSync(coverage.root)[0]));
  const called = scripts
    .flatMap(({ functions }) => functions)
    .filter(({ ranges }) => ranges[0].count > 0);
  return new Map(called.map(({ functionName, ranges }) => [functionName, ranges[0].count]));
}

/** The same for the command. */
export const callsOf = (args, cwd) => callsDuring((env) => rulefmt(args, { cwd, env }));

/**
 * The names of those `parts` that the command loads for a file with this text. A part is given by
 * its path, since in the bundle a module that loads on demand is a function named after its file.
 */
export function partsLoaded(parts, args, text) {
  const called = [...callsOf([...args, "a.yml"], project({ "a.yml": text }).root).keys()];
  return Object.keys(parts).filter((part) => called.some((name) => name.includes(parts[part])));
}
