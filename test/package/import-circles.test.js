import test from "ava";
import { project, ROOT } from "../support/cli.js";
import { findImportCircles } from "../support/imports.js";

test("no file imports itself through other files, not even for a type", (t) => {
  t.deepEqual(findImportCircles(ROOT, ["src", "prettier-plugin", "bench", "scripts"]), []);
});

const IMPORTS = [
  'import { a } from "./a.js";',
  'import "./a.js";',
  'import type { A } from "./a.js";',
  'import { type A } from "./a.js";',
  'export type { A } from "./a.js";',
  'export * from "./a.js";',
  'type A = import("./a.js").A;',
  'const load = () => import("./a.js");',
  'const a = require("./a.js");',
  'import a = require("./a.js");',
  '/** @import { A } from "./a.js" */ let a;',
];

for (const text of IMPORTS)
  test(`a circle through ${text} is found`, (t) => {
    const { root } = project({ "src/a.ts": 'import type { B } from "./b.js";', "src/b.ts": text });
    t.deepEqual(findImportCircles(root, ["src"]), ["src/a.ts -> src/b.ts -> src/a.ts"]);
  });

test("two paths to one file are no circle", (t) => {
  const { root } = project({
    "src/a.ts": 'import "./b.js"; import "./c.js";',
    "src/b.ts": 'import "./c.js";',
    "src/c.ts": '// import "./a.js";',
  });
  t.deepEqual(findImportCircles(root, ["src"]), []);
});
