import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import globals from "globals";
import typescript from "typescript-eslint";

// The layers of docs/architecture.md, from the top down. A part imports only from lower rows.
const ABOVE_IO = [
  ["src/cli", "prettier-plugin", "src/index.ts"],
  ["src/review", "src/watch", "src/reports"],
];
const PROJECT = [["src/project"]];
const PURE = [
  ["src/policies"],
  ["src/lint", "src/migrate", "src/unit-test"],
  ["src/format", "src/evaluate", "src/analysis"],
  ["src/rules"],
  ["src/containers"],
  ["src/languages"],
  ["src/options.ts", "src/check-levels.ts", "src/stated-facts.ts"],
  ["src/editions.ts"],
  ["src/text"],
  ["src/generated"],
];
export const LAYERS = [...ABOVE_IO, ["src/io"], ...PROJECT, ...PURE];

const zones = LAYERS.flatMap((row, depth) =>
  row.map((part) => ({
    target: part,
    from: LAYERS.slice(0, depth + 1)
      .flat()
      .filter((other) => other !== part),
    message: "Imports point down the layers in docs/architecture.md.",
  })),
);

const filesOf = (rows) =>
  rows.flat().map((part) => (part.endsWith(".ts") ? part : `${part}/**/*.ts`));

/** These modules of Node touch neither the disk, nor other programs, nor the network. */
const HARMLESS_MODULES = [
  "buffer",
  "crypto",
  "path",
  "timers/promises",
  "url",
  "util",
  "v8",
  "zlib",
];
const DISK_PACKAGES = ["tinyglobby", "write-file-atomic"];
const TIME_GLOBALS = ["performance", "setInterval", "setTimeout"];
const NETWORK_GLOBALS = ["fetch", "WebSocket"];

/** These folders must not know which container holds a query. */
const CONTAINER_NEUTRAL = ["src/analysis", "src/format", "src/lint", "src/policies"];

const layerRules = [
  {
    files: filesOf(LAYERS),
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
      "import-x/resolver-next": [createNodeResolver({ extensionAlias: { ".js": [".ts", ".js"] } })],
    },
    rules: {
      "import-x/no-restricted-paths": ["error", { zones }],
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
    },
  },
  {
    files: filesOf([...ABOVE_IO, ...PROJECT, ...PURE]),
    rules: {
      "import-x/no-nodejs-modules": [
        "error",
        { allow: HARMLESS_MODULES.map((name) => `node:${name}`) },
      ],
      "no-restricted-globals": ["error", ...NETWORK_GLOBALS],
      "no-restricted-syntax": [
        "error",
        {
          selector: `:matches(ImportDeclaration, ImportExpression)[source.value=/^(${DISK_PACKAGES.join("|")})$/]`,
          message: "Only src/io touches the disk.",
        },
        {
          selector: "ImportExpression[source.type!='Literal']",
          message: "Spell the module out, so that its layer can be checked.",
        },
      ],
    },
  },
  {
    files: filesOf([CONTAINER_NEUTRAL]),
    // promruval's own configuration is a YAML file.
    ignores: ["src/policies/promruval/yaml.ts"],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              regex: "^yaml$|/(languages/yaml|containers/(yaml|promql))/",
              message:
                "Use the interface in src/containers/container.ts, and the model in src/rules.",
            },
          ],
        },
      ],
    },
  },
  {
    files: filesOf(PURE),
    rules: {
      "import-x/no-nodejs-modules": ["error", { allow: [] }],
    },
  },
  {
    files: filesOf([...PROJECT, ...PURE]),
    rules: {
      "no-restricted-globals": ["error", "process", ...NETWORK_GLOBALS, ...TIME_GLOBALS],
      "no-restricted-properties": [
        "error",
        { object: "Date", property: "now", message: "Take a Clock." },
      ],
    },
  },
];

export default defineConfig(
  { ignores: ["dist/", "src/generated/", ".cache/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["**/*.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/switch-exhaustiveness-check": [
        "error",
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  layerRules,
);
