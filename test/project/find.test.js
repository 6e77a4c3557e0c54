import { symlinkSync } from "node:fs";
import test from "ava";
import { project, rulefmt } from "../support/cli.js";
import { formattedFile, lines, ruleFile, UNTIDY } from "../support/rules.js";

const untidy = (...names) => Object.fromEntries(names.map((name) => [name, UNTIDY]));
const listed = (folder, ...paths) =>
  folder
    .rulefmt("-l", ...paths)
    .stdout.split("\n")
    .filter(Boolean);

test("walks the known endings in order, but never .git or node_modules", (t) => {
  const wanted = [".hidden/a.yml", "a.alerts", "b/c.rule", "b/d.rules", "e.yaml"];
  const folder = project({
    ...untidy(...wanted, "f.txt", ".git/a.yml", "b/node_modules/a.yml"),
    "q.promql": "a+b",
  });
  t.deepEqual(listed(folder, "."), [...wanted, "q.promql"]);
  t.deepEqual(listed(folder, "**/*.{yml,txt}"), [".hidden/a.yml", "f.txt"]);
  t.deepEqual(listed(folder, "[bf]*"), ["b/c.rule", "b/d.rules"]);
  t.deepEqual(listed(folder, "f.txt"), ["f.txt"]);
});

test("honours .gitignore at every level, except for what is named", (t) => {
  const folder = project({
    ...untidy("a/keep.gen.yml", "a/x.gen.yml", "a/local.yml", "a/y.yml", "build/z.yml"),
    ".git/info/exclude": "local.yml\n",
    ".gitignore": "*.gen.yml\r\nbuild/\n",
    "a/.gitignore": "!keep.gen.yml\n",
  });
  for (const path of [".", "a", "**/*.yml"])
    t.deepEqual(listed(folder, path), ["a/keep.gen.yml", "a/y.yml"]);
  t.is(rulefmt(["-l", "."], { cwd: folder.path("a") }).stdout, "keep.gen.yml\ny.yml\n");
  t.deepEqual(listed(folder, "build", "a/x.gen.yml"), ["build/z.yml", "a/x.gen.yml"]);
});

test("takes no file twice and follows no loop", (t) => {
  const folder = project(untidy("d/z.yml"));
  symlinkSync("..", folder.path("d/loop"));
  symlinkSync("z.yml", folder.path("d/a.yml"));
  symlinkSync("gone.yml", folder.path("d/dangling.yml"));
  symlinkSync("self.yml", folder.path("d/self.yml"));
  t.deepEqual(folder.rulefmt("-l", ".", "d", "d/z.yml", "d/*.yml"), {
    status: 1,
    stdout: "d/z.yml\n",
    stderr: "",
  });
});

test("a walked file without rules is passed over in silence", (t) => {
  const folder = project({
    "a.yml": "a: [",
    "b.yml": Buffer.from([0xff, 0x41]),
    "c.rules": 'KERNEL=="sda"',
    "d.yml": "#".repeat(2 ** 24 + 1),
  });
  t.deepEqual(folder.rulefmt("-l", "."), { status: 0, stdout: "", stderr: "" });
  for (const name of ["a.yml", "b.yml", "d.yml"]) t.is(folder.rulefmt("-l", name).status, 2);
});

test("the nearest .rulefmt.yml applies, and flags win", (t) => {
  const source = ruleFile("a+b");
  const folder = project({
    ".rulefmt.yml": "width: 3\n",
    "a/x.yml": source,
    "b/.rulefmt.yml": "block: multiline\n",
    "b/x.yml": source,
  });
  t.is(folder.rulefmt("a/x.yml").stdout, formattedFile("a\n+ b"));
  t.is(folder.rulefmt("b/x.yml").stdout, ruleFile("a + b"));
  t.is(folder.rulefmt("--width=80", "a/x.yml").stdout, formattedFile("a + b"));
  t.is(
    rulefmt(["--stdin-filepath", "b/new.yml"], { cwd: folder.root, input: source }).stdout,
    ruleFile("a + b"),
  );
});

test("exclude holds for named files and standard input too", (t) => {
  const folder = project({
    ...untidy("a.yml", "vendor/b.yml"),
    ".rulefmt.yml": "exclude:\n  - /vendor/\n",
  });
  t.deepEqual(listed(folder, ".", "vendor/b.yml"), ["a.yml"]);
  t.is(folder.rulefmt("vendor/b.yml").stdout, UNTIDY);
  t.is(
    rulefmt(["--stdin-filepath", "vendor/c.yml"], { cwd: folder.root, input: UNTIDY }).stdout,
    UNTIDY,
  );
});

test("a wrong configuration is reported once, and protects its files", (t) => {
  const folder = project({
    ...untidy("a/x.yml", "a/y.yml", "b.yml"),
    "a/.rulefmt.yml": lines("widht: 80", "style: promtol", "simplify: yes"),
  });
  const { status, stdout, stderr } = folder.rulefmt("-l", ".");
  t.deepEqual([status, stdout], [2, "b.yml\n"]);
  t.deepEqual(stderr.match(/^a.*/gm), [
    'a/.rulefmt.yml:1:1: error: unknown setting "widht"; did you mean "width"?',
    'a/.rulefmt.yml:2:8: error: unknown style "promtol"; did you mean "promtool"?',
    'a/.rulefmt.yml:3:11: error: simplify must be true or false, not "yes"',
  ]);
});
