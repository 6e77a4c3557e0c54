import test from "ava";
import { project } from "./cli.js";
import { pointAt } from "./lint.js";

/** Lints files through the command. Returns the diagnostics of each that `isWanted`, by file. */
export function lintWith(files, flags, isWanted) {
  const { stdout, stderr } = project(files).rulefmt("lint", "--reporter", "json", ...flags, ".");
  if (!stdout) throw new Error(stderr);
  const found = JSON.parse(stdout).diagnostics.filter(isWanted);
  return (path) => found.filter((each) => each.path === path);
}

/** Declares a test for each row of `[policy, passing file, failing file, ...problems]`. */
export function testPolicies(name, wrap, isWanted, rows) {
  for (const [policy, passing, failing, ...expected] of rows) {
    test(policy.replace(/\s+/g, " "), (t) => {
      const files = { [name]: wrap(policy), "pass/a.yml": passing, "fail/a.yml": failing };
      const problemsIn = lintWith(files, ["--policy", name], isWanted);
      t.deepEqual(problemsIn("pass/a.yml"), []);
      const found = problemsIn("fail/a.yml");
      t.deepEqual(
        found.map((each) => pointAt(failing, each)),
        expected.filter((each) => typeof each === "string"),
      );
      for (const message of expected.filter((each) => each instanceof RegExp))
        t.regex(found[0].message, message);
    });
  }
}

/** Declares a test for each row of `[policy, message]`, where the message starts with the position. */
export function testRefusals(name, rows) {
  for (const [policy, message] of rows) {
    test(`refuses ${JSON.stringify(policy.slice(0, 200))}`, (t) => {
      const { status, stderr } = project({ [name]: policy }).rulefmt("lint", "--policy", name, ".");
      t.is(status, 2);
      t.regex(stderr.slice(name.length + 1), message);
    });
  }
}
