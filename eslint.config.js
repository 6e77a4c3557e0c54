import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** From the top layer down. A folder imports only from the layers below its own. */
const layers = [["cli"], ["files"], ["migrate", "lint"], ["rulefile"], ["promql"], ["text"]];
const firstPureLayer = 2;

const layerRules = layers.flatMap((folders, depth) => {
  const above = layers.slice(0, depth).flat();
  const patterns = above.map((folder) => ({
    regex: `^(\\.\\./)+${folder}/`,
    message: "Imports point down the layers in docs/architecture.md.",
  }));
  if (depth >= firstPureLayer) patterns.push({ regex: "^node:", message: "This layer is pure." });
  return {
    files: folders.map((folder) => `src/${folder}/**/*.ts`),
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
});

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
