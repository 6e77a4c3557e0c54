import test from "ava";
import { CLI, project, run } from "../support/cli.js";
import { loadedCode } from "../support/loading.js";
import { UNTIDY } from "../support/rules.js";

test("each command loads only its own code", (t) => {
  const { root } = project({ "a.yml": UNTIDY });
  const parts = (...args) => {
    const code = loadedCode((flags) =>
      run(process.execPath, [...flags, CLI, ...args, "a.yml"], { cwd: root }),
    );
    return ["src/lint/", "src/migrate/", "node_modules/re2js/"].filter((part) =>
      code.includes(`// ${part}`),
    );
  };
  t.deepEqual(parts("--check"), []);
  t.deepEqual(parts("migrate"), ["src/migrate/"]);
  t.deepEqual(parts("lint"), ["src/lint/", "node_modules/re2js/"]);
});
