import { runInNewContext } from "node:vm";
import test from "ava";
import { build } from "esbuild";
import { project, ROOT, run } from "../support/cli.js";
import { callsDuring } from "../support/loading.js";
import { TIDY, UNTIDY } from "../support/rules.js";

test("it runs under prettier/standalone, bundled for a browser", async (t) => {
  const contents = `
    import { format } from "prettier/standalone";
    import yaml from "prettier/plugins/yaml";
    import rulefmt from "rulefmt/prettier-plugin";
    globalThis.format = (text, filepath) => format(text, { filepath, plugins: [yaml, rulefmt] });`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    write: false,
    // The plugin does without `import.meta`, which a script for the browser lacks.
    logOverride: { "empty-import-meta": "silent" },
  });
  const browser = { TextEncoder, TextDecoder };
  runInNewContext(outputFiles[0].text, browser);
  t.is(await browser.format(UNTIDY, "a.yml"), TIDY);
  t.is(await browser.format("a+b", "a.promql"), "a + b\n");
});

test("it reads the configuration and other dialects when it is bundled for Node", async (t) => {
  const folder = project({ ".rulefmt.yml": "edition: 2\ndialect: metricsql\n" });
  const contents = `
    import { format } from "prettier/standalone";
    import rulefmt from "rulefmt/prettier-plugin";
    process.stdout.write(await format("a   default 1+2", { filepath: "a.promql", plugins: [rulefmt] }));`;
  await build({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    platform: "node",
    format: "esm",
    outfile: folder.path("app.mjs"),
  });
  const { stdout, stderr } = run(process.execPath, ["app.mjs"], { cwd: folder.root });
  t.deepEqual([stdout, stderr], ["a default 1 + 2\n", ""]);
});

test("the PromQL parser loads only for rules", (t) => {
  const loads = (text) => {
    const program = `
      const plugins = [await import("rulefmt/prettier-plugin")];
      await (await import("prettier")).format(${JSON.stringify(text)}, { parser: "yaml", plugins });`;
    const args = ["--input-type=module", "-e", program];
    const calls = callsDuring((env) => run(process.execPath, args, { cwd: ROOT, env }));
    return [...calls.keys()].some((name) => name.includes("src/generated/promql.ts"));
  };
  t.deepEqual([UNTIDY, "a: b\n", "panel: { expr: a+b }\n"].map(loads), [true, false, false]);
});

test("V8 has its usual flags whenever Prettier's own code runs", (t) => {
  // The tag is a digest of V8's version and flags.
  const program = `
    import { cachedDataVersionTag } from "node:v8";
    import { format } from "prettier";
    import { parsers } from "prettier/plugins/yaml";
    import rulefmt from "rulefmt/prettier-plugin";
    const tags = new Set([cachedDataVersionTag()]);
    const parse = (...args) => (tags.add(cachedDataVersionTag()), parsers.yaml.parse(...args));
    const plugins = [{ parsers: { yaml: { ...parsers.yaml, parse } } }, rulefmt];
    const padding = "# A comment\\n".repeat(3000);
    const output = await format(padding + ${JSON.stringify(UNTIDY)}, { parser: "yaml", plugins });
    console.log(JSON.stringify([output.slice(padding.length), tags.add(cachedDataVersionTag()).size]));`;
  const { stdout } = run(process.execPath, ["--input-type=module", "-e", program], { cwd: ROOT });
  t.deepEqual(JSON.parse(stdout), [TIDY, 1]);
});
