import { hash } from "node:crypto";
import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";
import { filesAt } from "./steps.js";

const outdir = "dist/bundle";

/** @satisfies {import("esbuild").BuildOptions} */
const shared = {
  bundle: true,
  target: "es2023",
  minifyWhitespace: true,
  metafile: true,
};

/**
 * This plugin turns each `node:` import into a run-time lookup. Bundlers for the browser refuse such
 * imports, even in code that never runs there.
 * @type {import("esbuild").Plugin}
 */
const builtinsAtRunTime = {
  name: "builtins-at-run-time",
  setup(esbuild) {
    esbuild.onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: "builtin" }));
    esbuild.onLoad({ filter: /./, namespace: "builtin" }, ({ path }) => ({
      contents: `module.exports = globalThis.process.getBuiltinModule("${path}");`,
    }));
  },
};

/**
 * This plugin swaps in the Prettier plugin's own loader of dialects, since a browser has no
 * `require`.
 * @type {import("esbuild").Plugin}
 */
const dialectsByImport = {
  name: "dialects-by-import",
  setup(esbuild) {
    const path = resolve("prettier-plugin/load-dialect.ts");
    esbuild.onResolve({ filter: /load-dialect\.cjs$/ }, () => ({ path }));
  },
};

/**
 * Returns the path of the `yaml` package's portable build. Its build for Node is slower, because it
 * reads `process.env` for every token.
 */
function portableYaml() {
  const { exports } = JSON.parse(readFileSync("node_modules/yaml/package.json", "utf8"));
  return `./node_modules/yaml/${exports["."].default}`;
}

/**
 * Escapes all non-ASCII characters. esbuild does so itself, except in regular expressions and
 * comments.
 * @param {string} source
 */
const inAscii = (source) =>
  source.replace(
    /[\x80-\uffff]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

/** @satisfies {import("esbuild").BuildOptions} */
const forNode = { ...shared, platform: "node", format: "cjs" };

/**
 * Bundles the command as one script, which src/io/code-cache.ts loads. The script is CommonJS, which
 * starts faster than an ES module and whose compiled code every version of Node can save. A module
 * that is imported on demand still runs only when it is needed.
 */
async function bundleMain() {
  const { outputFiles, metafile } = await build({
    ...forNode,
    entryPoints: ["src/cli/main.ts"],
    write: false,
    alias: { yaml: portableYaml() },
    external: ["undici", "yargs"],
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "__filename" },
    banner: { js: '(function (module, require, __filename) { "use strict";' },
    footer: { js: "})" },
  });
  const source = inAscii(outputFiles.map(({ text }) => text).join(""));
  return { source, digest: hash("sha256", source).slice(0, 16), metafile };
}

async function bundleCommand() {
  const main = await bundleMain();
  await build({
    ...forNode,
    entryPoints: ["src/cli/start.ts"],
    outfile: `${outdir}/rulefmt.js`,
    define: { BUILD: JSON.stringify(main.digest) },
  });
  chmodSync(`${outdir}/rulefmt.js`, 0o755);
  writeFileSync(`${outdir}/main.js`, main.source);
  writeFileSync(`${outdir}/package.json`, '{ "type": "commonjs" }\n');
  return main;
}

async function bundlePlugin() {
  const plugin = await build({
    ...shared,
    entryPoints: ["prettier-plugin/index.ts"],
    outdir: `${outdir}/plugin`,
    format: "esm",
    splitting: true,
    platform: "browser",
    plugins: [builtinsAtRunTime, dialectsByImport],
  });
  writeFileSync(`${outdir}/plugin/package.json`, '{ "type": "module" }\n');
  return plugin;
}

export async function bundle() {
  writeLicences(await Promise.all([bundleCommand(), bundlePlugin()]));
}

/** Writes each source file as a module of its own, for the library, the benchmark and the tests. */
export async function transpile() {
  const files = ["src", "bench"].flatMap(filesAt);
  const options = { outdir: "dist", outbase: ".", target: shared.target };
  await build({ ...options, entryPoints: files.filter((file) => file.endsWith(".ts")) });
  await build({
    ...options,
    entryPoints: files.filter((file) => file.endsWith(".cts")),
    format: "cjs",
    outExtension: { ".js": ".cjs" },
  });
}

/**
 * Writes the licences of all bundled packages to a file that ships beside the bundles.
 * @param {{ metafile: import("esbuild").Metafile }[]} builds
 */
function writeLicences(builds) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  const notices = [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version}\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : license}`;
  });
  writeFileSync(`${outdir}/LICENSES.txt`, notices.join(`\n${"-".repeat(80)}\n\n`));
}
