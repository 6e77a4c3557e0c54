// Runs `--changed` in partial clones, in sparse checkouts and from git's hooks.
import { chmodSync, existsSync, rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import test from "ava";
import { CLI } from "../support/cli.js";
import { broken, gitFolder, lintChanged, repository, ruleFile } from "../support/repository.js";

const RECORD = ruleFile({ "job:up:sum": "sum by (job) (up)" }, "records");
const READER = ruleFile({ Down: "job:up:sum == 0" });
const OLD = { Old: broken("old") };
const BASE = ["--base=origin/main"];

function sparseClone(origin, flags, patterns = ["a"]) {
  origin.git("config", "uploadpack.allowFilter", "true");
  const clone = gitFolder();
  clone.git("clone", "--quiet", "--sparse", ...flags, pathToFileURL(origin.root).href, ".");
  clone.git("sparse-checkout", "set", ...patterns);
  return clone;
}

for (const patterns of [["a"], ["--sparse-index", "a"], ["--no-cone", "/a/"]])
  test(`a blobless clone (${patterns.join(" ")}) is compared without a fetch`, async (t) => {
    const origin = repository({
      ".gitattributes": "* text=auto\n",
      "a/edited.yml": ruleFile(OLD),
      "a/reader.yml": READER,
      "b/records.yml": RECORD,
    });
    origin.commit({
      "a/edited.yml": ruleFile({ ...OLD, New: broken("new") }),
      "b/records.yml": `# Edited.\n${RECORD}`,
    });
    const clone = sparseClone(origin, ["--filter=blob:none"], patterns);
    // Git runs this command for every fetch from the origin.
    const trace = gitFolder().path("fetched");
    clone.git("config", "remote.origin.uploadpack", `touch '${trace}'; git-upload-pack`);
    clone.write("a/edited.yml", `${clone.read("a/edited.yml")}# Not committed.\n`);

    const { found, status, stderr } = await lintChanged(clone.root, BASE);
    t.deepEqual(found, ["promql/syntax a/edited.yml:5", "promql/syntax a/edited.yml:7"], stderr);
    t.is(status, 1);
    t.regex(stderr, /could not compare 2 files .*: a\/edited\.yml, b\/records\.yml;/);
    t.regex((await clone.rulefmt(["--changed", ...BASE, "-l"])).stdout, /^(a\/edited\.yml\n)?$/);
    t.false(existsSync(trace));

    clone.git(.../`git (.*)`/.exec(stderr)[1].split(" "));
    t.true(existsSync(trace));
    const afterFetch = await lintChanged(clone.root, BASE);
    t.deepEqual(afterFetch.found, ["promql/syntax a/edited.yml:7"]);
    t.notRegex(afterFetch.stderr, /could not compare/);
  });

test("a rule outside a sparse checkout is removed only if git says so", async (t) => {
  const origin = repository({ "a/reader.yml": READER, "a/records.yml": RECORD, "c/x.yml": READER });
  rmSync(origin.path("a/records.yml"));
  origin.commit({ "b/records.yml": RECORD });
  t.deepEqual((await lintChanged(sparseClone(origin, []).root, BASE)).found, []);
  rmSync(origin.path("b/records.yml"));
  origin.commit();
  const { found, stderr } = await lintChanged(sparseClone(origin, []).root, BASE);
  t.deepEqual(found, ["rule/dependency a/reader.yml:5"]);
  t.regex(stderr, /did not look for readers .* outside the sparse checkout: c\/x\.yml/);
});

for (const isLinked of [true, false])
  test(`a hook finds the root of ${isLinked ? "a linked" : "the main"} worktree`, (t) => {
    const repo = repository({
      "sub/a.yml": ruleFile(OLD),
      "sub/same.yml": ruleFile({ S: broken("s") }),
    });
    const tree = isLinked ? gitFolder() : repo;
    if (isLinked) repo.git("worktree", "add", "--quiet", tree.root);
    const reports = gitFolder();
    const lint = `'${process.execPath}' '${CLI}' lint --changed --base=main --reporter=json`;
    repo.write(
      ".git/hooks/pre-commit",
      `#!/bin/sh\n${lint} >'${reports.path("root")}'\ncd sub\n${lint} >'${reports.path("sub")}'\nexit 0\n`,
    );
    chmodSync(repo.path(".git/hooks/pre-commit"), 0o755);
    const foundIn = (name) =>
      JSON.parse(reports.read(name)).diagnostics.map(({ path, line }) => `${path}:${line}`);
    const commands = [
      ["commit", "--all"],
      ["-C", "sub", "commit", "a.yml"],
      ["--git-dir=.git", "--work-tree=.", "commit", "--all"],
    ];
    for (const [index, command] of commands.entries()) {
      tree.write("sub/a.yml", ruleFile({ ...OLD, New: broken(`new${index}`) }));
      tree.git(...command, "--quiet", "--message=change");
      t.deepEqual([foundIn("root"), foundIn("sub")], [["sub/a.yml:7"], ["a.yml:7"]]);
    }
  });

test("GIT_DIR and GIT_WORK_TREE name a repository that is kept elsewhere", async (t) => {
  const repo = repository({ "sub/a.yml": ruleFile(OLD) });
  const tree = gitFolder({ "sub/a.yml": ruleFile({ ...OLD, New: broken("new") }) });
  const variables = { GIT_DIR: repo.path(".git"), GIT_WORK_TREE: ".." };
  const { found } = await lintChanged(tree.path("sub"), ["--base=main"], variables);
  t.deepEqual(found, ["promql/syntax a.yml:7"]);
});
