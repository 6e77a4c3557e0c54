// Builds dist/: the library as plain modules, and the command and the plugin as bundles, which
// start faster. A step that is up to date is skipped.
//
// With --quick, the build leaves out the slow step that only a published package needs: the type
// declarations and V8's compiled code. `npm run lint` checks the types.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { bundle, transpile } from "./bundle.js";
import { compileAhead } from "./compile-ahead.js";
import { digestOfFiles, filesAt, runUnlessDone } from "./steps.js";

// RULEFMT_REQUIRE_ALL turns on the tests that install the package, and they need the full build.
const isQuick = process.argv.includes("--quick") && !process.env.RULEFMT_REQUIRE_ALL;

const TOOLING = ["scripts", "package.json", "package-lock.json"];
const SOURCES = ["src", "prettier-plugin", "bench", "tsconfig.json"];

/** @param {string} file */
const isOnlyInFullBuild = (file) =>
  /\.d\.c?ts$|package\.done$/.test(file) || file.startsWith(join("dist", "bundle", "compiled"));

await runUnlessDone({
  marker: join("src", "generated", "parsers.done"),
  inputs: digestOfFiles(["grammar", ...TOOLING].flatMap(filesAt)),
  listOutputs: () => filesAt("src/generated"),
  run: () => import("./generate.js"),
});

const sources = digestOfFiles([...SOURCES, ...TOOLING].flatMap(filesAt));
await runUnlessDone({
  marker: join("dist", "modules.done"),
  inputs: sources,
  listOutputs: () => filesAt("dist").filter((file) => !isOnlyInFullBuild(file)),
  async run() {
    // The declarations and the compiled code are outdated too.
    rmSync("dist", { recursive: true, force: true });
    await Promise.all([transpile(), bundle()]);
  },
});

if (!isQuick) {
  await runUnlessDone({
    marker: join("dist", "package.done"),
    // Compiled code suits only the version of Node that made it.
    inputs: `${sources} ${process.version}`,
    listOutputs: () => filesAt("dist").filter(isOnlyInFullBuild),
    run() {
      const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
      execFileSync(process.execPath, [tsc, "--emitDeclarationOnly"], { stdio: "inherit" });
      compileAhead();
    },
  });
}
