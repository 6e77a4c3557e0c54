import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import test from "ava";
import { build } from "esbuild";
import { project, ROOT, run } from "../support/cli.js";
import { scriptsDuring } from "../support/loading.js";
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
    // The chunks have no telling names, so the parser is recognised by a keyword of PromQL.
    return scriptsDuring((env) => run(process.execPath, args, { cwd: ROOT, env }))
      .filter(({ url }) => url.includes("/dist/bundle/plugin/"))
      .some(({ url }) => readFileSync(new URL(url), "utf8").includes("group_left"));
  };
  t.deepEqual([UNTIDY, "a: b\n", "panel: { expr: a+b }\n"].map(loads), [true, false, false]);
});

test("it sets none of V8's flags, and saves no compiled code", (t) => {
  const home = project();
  const program = `
    const flags = [];
    process.getBuiltinModule("node:v8").setFlagsFromString = (flag) => flags.push(flag);
    const plugins = [await import("rulefmt/prettier-plugin")];
    const padding = "# A comment\\n".repeat(10_000);
    const { format } = await import("prettier");
    const output = await format(padding + ${JSON.stringify(UNTIDY)}, { filepath: "a.yml", plugins });
    console.log(JSON.stringify([output.slice(padding.length), flags]));`;
  const env = { HOME: home.root, XDG_CACHE_HOME: home.root };
  const args = ["--input-type=module", "-e", program];
  t.deepEqual(JSON.parse(run(process.execPath, args, { cwd: ROOT, env }).stdout), [TIDY, []]);
  t.deepEqual(home.readAll(), {});
});
