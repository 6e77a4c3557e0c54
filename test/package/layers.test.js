import { readdirSync } from "node:fs";
import test from "ava";
import { ESLint } from "eslint";
import typescript from "typescript-eslint";
import config, { LAYERS } from "../../eslint.config.js";
import { project, ROOT } from "../support/cli.js";

const PATHS = "import-x/no-restricted-paths";
const NODE = "import-x/no-nodejs-modules";

/** Each file with its text, and the rule that must refuse it, if one must. */
const FILES = {
  "src/cli/a.ts": ['import "../text/a.js"; import "node:path";'],
  "src/io/a.ts": ['import "node:fs"; import "node:http"; import "tinyglobby";'],
  "src/lint/a.ts": ['import "../evaluate/a.js"; import "../options.js";'],
  "src/evaluate/a.ts": [""],
  "src/options.ts": [""],
  "src/text/a.ts": [""],
  "src/text/up.ts": ['import "../options.js";', PATHS],
  "src/migrate/beside.ts": ['import "../lint/a.js";', PATHS],
  "src/unit-test/dynamic.ts": ['await import("../lint/a.js");', PATHS],
  "src/format/types.ts": ['export type { A } from "../evaluate/a.js";', PATHS],
  "src/lint/deep/down/io.ts": ['import "../../../io/a.js";', PATHS],
  "prettier-plugin/cli.ts": ['import "../src/cli/a.js";', PATHS],
  "src/project/disk.ts": ['import "node:fs";', NODE],
  "src/project/io.ts": ['import "../io/a.js";', PATHS],
  "src/project/variable.ts": ["export const home = process.env.HOME;", "no-restricted-globals"],
  "src/lint/clock.ts": ["export const time = Date.now();", "no-restricted-properties"],
  "src/lint/tree.ts": ['import "../languages/yaml/tree.js";', "no-restricted-imports"],
  "src/format/yaml.ts": ['import "../containers/yaml/read.js";', "no-restricted-imports"],
  "src/cli/bare.ts": ['await import("child_process");', NODE],
  "src/languages/path.ts": ['await import("node:path");', NODE],
  "src/cli/glob.ts": ['await import("tinyglobby");', "no-restricted-syntax"],
  "src/cli/network.ts": ['await fetch("/");', "no-restricted-globals"],
  "src/rules/hen.ts": [
    'import { egg } from "./egg.js"; export const hen = [egg];',
    "import-x/no-cycle",
  ],
  "src/rules/egg.ts": [
    'import { hen } from "./hen.js"; export const egg = [hen];',
    "import-x/no-cycle",
  ],
};

test("ESLint refuses each import that breaks the layers, and no other", async (t) => {
  const { root } = project(
    Object.fromEntries(Object.entries(FILES).map(([path, [text]]) => [path, text])),
  );
  // The layers are relative to the working directory.
  process.chdir(root);
  t.teardown(() => process.chdir(ROOT));
  const overrideConfig = [...config, typescript.configs.disableTypeChecked];
  const eslint = new ESLint({ cwd: root, overrideConfigFile: true, overrideConfig });
  for (const [path, [, ...expected]] of Object.entries(FILES)) {
    const [{ messages }] = await eslint.lintFiles(path);
    t.deepEqual(
      messages.map(({ ruleId, message }) => ruleId ?? message),
      expected,
      path,
    );
  }
});

test("every part of the source has its layer", (t) => {
  const parts = readdirSync(`${ROOT}/src`).map((name) => `src/${name}`);
  t.deepEqual(
    parts.filter((part) => !LAYERS.flat().includes(part)),
    [],
  );
});
