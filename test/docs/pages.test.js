import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import test from "ava";
import { VALIDATIONS } from "../../dist/src/policies/promruval/validations.js";
import { ROOT, rulefmt } from "../support/cli.js";
import { EXAMPLE, PAGES, readPage } from "../support/docs.js";

for (const page of PAGES)
  for (const [, flags, input, output] of readPage(page).matchAll(EXAMPLE))
    test(`${page} shows what rulefmt${flags} prints`, (t) => {
      t.like(rulefmt(flags.split(" ").slice(1), { input }), { status: 0, stdout: output });
    });

test("links between the pages lead somewhere", (t) => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  for (const page of PAGES)
    for (const [, path, anchor] of readPage(page).matchAll(/\]\((?!https:)([^)#]+)#?([^)]*)\)/g)) {
      const target = join(dirname(page), path);
      t.true(existsSync(join(ROOT, target)), `${page}: ${path}`);
      const anchors = (readPage(target).match(/(?<=^#+ ).*/gm) ?? []).map(anchorOf);
      t.true(!anchor || anchors.includes(anchor), `${page}: ${path}#${anchor}`);
    }
});

test("every validation is documented", (t) => {
  for (const type of VALIDATIONS.keys())
    t.true(readPage("docs/policies.md").includes(`\`${type}\``), type);
});

test("the examples do what the README says", (t) => {
  const run = (...args) => rulefmt(args, { cwd: join(ROOT, "examples") });
  t.is(run("-l", ".").stdout, "alerts.yml\nmanifest.yaml\nmistakes.yml\n");
  t.like(run("migrate", "legacy.rules"), { status: 0, stderr: "" });
  t.regex(run("lint", "mistakes.yml").stderr, /^3 problems \(2 bug, 1 warning\)/m);
});
