import { symlinkSync } from "node:fs";
import { relative } from "node:path";
import fc from "fast-check";
import { DISK } from "../../dist/src/io/disk.js";
import { Files } from "../../dist/src/project/files/files.js";
import { FileFinder } from "../../dist/src/project/files/find.js";
import { project, run } from "../support/cli.js";
import { testWith } from "../support/outside.js";
import { UNTIDY } from "../support/rules.js";

const test = testWith("git");

function git(cwd, ...args) {
  const settings = ["core.excludesFile=/dev/null", "user.name=test", "user.email=test@localhost"];
  const { status, stdout, stderr } = run(
    "git",
    [...settings.flatMap((each) => ["-c", each]), ...args],
    { cwd },
  );
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

const notIgnored = (cwd) =>
  git(cwd, "ls-files", "-z", "--others", "--exclude-standard")
    .split("\0")
    .filter((path) => path.endsWith(".yml"))
    .sort();

const DIRECTORIES = ["a", "b", "..c", "[d] e"];
const NAMES = ["x.yml", "y.yml", "X.yml", "#.yml"];
const WILDCARDS = ["*", "**", "*.yml", "?", "[ab]", "[!a]", "[^x].yml", "\\#.yml", "\\[d] e"];

const directory = fc.array(fc.constantFrom("a", "b", ...DIRECTORIES), { maxLength: 3 });
const pattern = fc
  .tuple(
    fc.constantFrom("", "!"),
    fc.constantFrom("", "", "/"),
    fc
      .array(fc.constantFrom("a", "b", ...DIRECTORIES, ...NAMES, ...WILDCARDS), {
        minLength: 1,
        maxLength: 2,
      })
      .map((names) => names.join("/")),
    fc.constantFrom("", "", "/", " ", "\r", "/**"),
  )
  .map((parts) => parts.join(""));
const patterns = fc
  .array(pattern, { maxLength: 4 })
  .map((lines) => lines.map((line) => `${line}\n`).join(""));
const tree = fc.record({
  files: fc.array(fc.tuple(directory, fc.constantFrom(...NAMES)), { minLength: 15, maxLength: 25 }),
  gitignores: fc.array(
    fc.tuple(
      directory.map((names) => names.slice(1)),
      patterns,
    ),
    { minLength: 2, maxLength: 6 },
  ),
  exclude: patterns,
});

test("the files found in random trees are those that git does not ignore", async (t) => {
  const agreesWithGit = fc.asyncProperty(tree, async ({ files, gitignores, exclude }) => {
    const { root, write } = project();
    git(root, "init", "--template=");
    write(".git/info/exclude", exclude);
    for (const [names, name] of files) write([...names, name].join("/"), "");
    for (const [names, text] of gitignores) write([...names, ".gitignore"].join("/"), text);
    const expected = notIgnored(root).join("\n");
    for (const path of [root, `${root}/**/*.yml`]) {
      const finder = new FileFinder(
        new Files(DISK),
        () => false,
        (error) => t.fail(error.message),
      );
      const found = await finder.find([path]);
      if (
        found
          .map((file) => relative(root, file.path))
          .sort()
          .join("\n") !== expected
      )
        return false;
    }
    return true;
  });
  const { RULEFMT_SEED = 1, RULEFMT_RUNS = 100 } = process.env;
  await t.notThrowsAsync(
    fc.assert(agreesWithGit, { seed: Number(RULEFMT_SEED), numRuns: Number(RULEFMT_RUNS) }),
  );
});

test("a deeper .gitignore takes back a folder, and a linked one does not count", (t) => {
  const folder = project({
    ".gitignore": "build/\n*.gen.yml\n",
    "a/.gitignore": "!build/\n",
    "a/build/x.yml": UNTIDY,
    "a/build/x.gen.yml": UNTIDY,
    "b/build/x.yml": UNTIDY,
    "b/x.yml": UNTIDY,
    everything: "*\n",
  });
  symlinkSync("../everything", folder.path("b/.gitignore"));
  git(folder.root, "init");
  t.deepEqual(notIgnored(folder.root), ["a/build/x.yml", "b/x.yml"]);
  t.is(folder.rulefmt("-l", ".").stdout, "a/build/x.yml\nb/x.yml\n");
  t.is(folder.rulefmt("-l", "a/build").stdout, "a/build/x.yml\n");
});

test("a worktree has the info/exclude of its repository", (t) => {
  const folder = project();
  git(folder.root, "init", "main");
  git(folder.path("main"), "commit", "--allow-empty", "--message=Start");
  git(folder.path("main"), "worktree", "add", "../other");
  folder.write("main/.git/info/exclude", "/local.yml\n");
  for (const name of ["local.yml", "shared.yml"]) folder.write(`other/${name}`, UNTIDY);
  t.deepEqual(notIgnored(folder.path("other")), ["shared.yml"]);
  t.is(folder.rulefmt("-l", "other").stdout, "other/shared.yml\n");
});
