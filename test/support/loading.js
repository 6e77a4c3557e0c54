import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { project, rulefmt } from "./cli.js";

/** Returns V8's coverage of each script that is loaded when `start` runs Node in the given environment. */
export function scriptsDuring(start) {
  const coverage = project();
  const { status, stderr } = start({ ...process.env, NODE_V8_COVERAGE: coverage.root });
  assert.notEqual(status, 2, stderr);
  return JSON.parse(coverage.read(readdirSync(coverage.root)[0])).result;
}

/** Maps the name of each function that the command calls to the number of its calls. */
export function callsOf(args, cwd) {
  const called = scriptsDuring((env) => rulefmt(args, { cwd, env }))
    .flatMap(({ functions }) => functions)
    .filter(({ ranges }) => ranges[0].count > 0);
  return new Map(called.map(({ functionName, ranges }) => [functionName, ranges[0].count]));
}

/**
 * Returns the names of the `parts` that the command loads for a file with this text. A part is given
 * by its path, since in the bundle a module that loads on demand is a function named after its file.
 */
export function partsLoaded(parts, args, text) {
  const called = [...callsOf([...args, "a.yml"], project({ "a.yml": text }).root).keys()];
  return Object.keys(parts).filter((part) => called.some((name) => name.includes(parts[part])));
}
