import { runInNewContext } from "node:vm";
import test from "ava";
import { build } from "esbuild";
import { project, ROOT, run } from "../support/cli.js";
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

const HOOK = `
import { writeSync } from "node:fs";
export async function load(url, context, next) {
  const result = await next(url, context);
  if (String(result.source).includes("Aggregation_groupingFirst")) writeSync(1, "PromQL loaded");
  return result;
}`;

test("the PromQL parser loads only for rules", (t) => {
  const { root, path } = project({ "hook.mjs": HOOK });
  const output = (text) => {
    const program = `
      (await import("node:module")).register(${JSON.stringify(`file://${path("hook.mjs")}`)});
      const plugins = [await import("rulefmt/prettier-plugin")];
      await (await import("prettier")).format(${JSON.stringify(text)}, { filepath: "${root}/a.yml", plugins });`;
    return run(process.execPath, ["--input-type=module", "-e", program], { cwd: ROOT });
  };
  t.like(output(UNTIDY), { status: 0, stdout: "PromQL loaded" });
  t.like(output("a: b\n"), { status: 0, stdout: "" });
  t.like(output("rules: []\npanel: { expr: a+b }\n"), { status: 0, stdout: "" });
});
