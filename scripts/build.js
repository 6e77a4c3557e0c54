// Builds dist/: the library as plain modules, and bundles where start-up time counts. A step is
// skipped while its inputs are unchanged.
//
// With --quick, the build leaves out what only a package needs and takes most of the time: the
// type declarations, and V8's compiled code. `npm run lint` checks the types.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { bundle, transpile } from "./bundle.js";
import { compileAhead } from "./compile-ahead.js";
import { digestOfFiles, runUnlessDone } from "./steps.js";

// The tests that install the package need all of it.
const isQuick = process.argv.includes("--quick") && !process.env.RULEFMT_REQUIRE_ALL;

const grammars = digestOfFiles("grammar", "scripts", "package.json", "package-lock.json");
await runUnlessDone("src/generated/parsers.done", grammars, () => import("./generate.js"));

const sources = digestOfFiles("src", "prettier-plugin", "bench", "tsconfig.json");
await runUnlessDone("dist/modules.done", sources, async () => {
  rmSync("dist", { recursive: true, force: true });
  await Promise.all([transpile(), bundle()]);
});

if (!isQuick) {
  await runUnlessDone("dist/package.done", sources, () => {
    const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
    execFileSync(process.execPath, [tsc, "--emitDeclarationOnly"], { stdio: "inherit" });
    compileAhead();
  });
}
