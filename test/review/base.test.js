import { mkdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import test from "ava";
import { gitFolder, repository, ruleFile, rulefmtIn } from "../support/repository.js";

const UNTIDY = ruleFile({ A: "up==0" });

/** Each of `main`, `release` and `feature` adds a file to the one before. */
function threeBranches() {
  const origin = repository({ "main.yml": UNTIDY });
  origin.commit({ "release.yml": UNTIDY });
  origin.git("branch", "release");
  origin.commit({ "feature.yml": UNTIDY });
  origin.git("switch", "--quiet", "main");
  return origin;
}

function cloneOf(origin, ...flags) {
  const clone = gitFolder();
  clone.git("clone", "--quiet", "--branch=feature", ...flags, pathToFileURL(origin.root).href, ".");
  return clone;
}

async function listed(folder, args = [], variables = {}) {
  const { stdout, stderr } = await folder.rulefmt(["--changed", "-l", ...args], variables);
  return stdout.trim().replaceAll("\n", " ") || stderr;
}

const SINCE_MAIN = "feature.yml release.yml";
const SINCE_RELEASE = "feature.yml";

test("the base is --base, then the host's, then pint's, then the remote's default", async (t) => {
  const clone = cloneOf(threeBranches());
  t.is(await listed(clone), SINCE_MAIN);
  clone.write(".pint.hcl", 'ci {\n  baseBranch = "release"\n}\n');
  t.is(await listed(clone), SINCE_RELEASE);
  t.is(await listed(clone, [], { GITHUB_BASE_REF: "" }), SINCE_RELEASE);
  t.is(await listed(clone, [], { GITHUB_BASE_REF: "main" }), SINCE_MAIN);
  t.is(await listed(clone, [], { CI_MERGE_REQUEST_TARGET_BRANCH_NAME: "main" }), SINCE_MAIN);
  t.is(await listed(clone, ["--base", "release"], { GITHUB_BASE_REF: "main" }), SINCE_RELEASE);
  t.is(await listed(clone, ["--base", "HEAD~2"]), SINCE_MAIN);
});

test("GitLab's base commit serves where its branch was not fetched", async (t) => {
  const origin = threeBranches();
  const variables = {
    CI_MERGE_REQUEST_TARGET_BRANCH_NAME: "release",
    CI_MERGE_REQUEST_DIFF_BASE_SHA: origin.git("rev-parse", "release"),
  };
  t.is(await listed(cloneOf(origin, "--single-branch"), [], variables), SINCE_RELEASE);
});

test("what the base has gained since the branch began is no change", async (t) => {
  const repo = repository({ "old.yml": UNTIDY });
  repo.commit({ "feature.yml": UNTIDY });
  repo.git("switch", "--quiet", "main");
  repo.commit({ "old.yml": `# Edited.\n${UNTIDY}`, "later.yml": UNTIDY });
  repo.git("switch", "--quiet", "feature");
  t.is(await listed(repo, ["--base=main"]), "feature.yml");
  repo.git("merge", "--quiet", "--no-commit", "main");
  t.is(await listed(repo, ["--base=main"]), "feature.yml");
});

test("committed, staged, unstaged and untracked files count, and ignored ones do not", async (t) => {
  const repo = repository({ "same.yml": UNTIDY, "edited.yml": UNTIDY, ".gitignore": "out/\n" });
  repo.commit({ "committed.yml": UNTIDY });
  for (const name of ["staged.yml", "untracked.yml", "out/a.yml"]) repo.write(name, UNTIDY);
  repo.git("add", "staged.yml");
  repo.write("edited.yml", `# Edited.\n${UNTIDY}`);
  t.is(await listed(repo, ["--base=main"]), "committed.yml edited.yml staged.yml untracked.yml");
  t.is((await repo.rulefmt(["--changed", "--base=main", "--check"])).status, 1);
  t.is((await repo.rulefmt(["--changed", "--base=main", "--write"])).status, 0);
  t.is((await repo.rulefmt(["--changed", "--base=main", "--check"])).status, 0);
  t.is(repo.read("same.yml"), UNTIDY);
  t.is(repo.read("untracked.yml"), ruleFile({ A: "|\n          up == 0" }));
});

test("any name of a file works, in a worktree and from a subfolder", async (t) => {
  const names = ["--output=x.yml", ":(top)a.yml", "my rules/警報 é.yml", "my rules/правила.yml"];
  const repo = repository({ "my rules/старые.yml": UNTIDY });
  repo.commit(Object.fromEntries(names.map((name) => [name, UNTIDY])));
  t.is(await listed(repo, ["--base=main"]), names.toSorted().join(" "));
  t.is(await listed(repo, ["--base=main", "--", names[0]]), names[0]);

  const linked = gitFolder();
  repo.git("worktree", "add", "--quiet", "--detach", linked.root, "feature");
  const { stdout } = await rulefmtIn(linked.path("my rules"), ["--changed", "--base=main", "-l"]);
  t.is(stdout, "правила.yml\n警報 é.yml\n");
});

test("a ref is never one of git's options", async (t) => {
  const repo = repository({ "a.yml": UNTIDY });
  const before = repo.readAll();
  for (const ref of ["--output=written", "--all", "-h"]) {
    const results = [
      await repo.rulefmt(["--changed", `--base=${ref}`]),
      await repo.rulefmt(["--changed"], { GITHUB_BASE_REF: ref }),
    ];
    for (const { status, stderr } of results) {
      t.is(status, 2);
      t.true(stderr.includes(`the base "${ref}"`), stderr);
    }
  }
  t.deepEqual(repo.readAll(), before);
});

for (const command of [["--check"], ["lint"]]) {
  test(`${command[0]} --changed says what to do when it cannot compare`, async (t) => {
    const fails = async (folder, args, message, variables) => {
      const { status, stderr } = await folder.rulefmt(
        [...command, "--changed", ...args],
        variables,
      );
      t.is(status, 2);
      t.regex(stderr, message);
    };
    const origin = threeBranches();
    await fails(origin, ["--base=nowhere"], /"nowhere" \(from --base\) is not in .*fetch it/);
    await fails(origin, [], /no base to compare with.*--base main/);
    await fails(origin, ["--base=main", "-"], /not standard input/);
    await fails(origin, ["--base=main", gitFolder({ "a.yml": UNTIDY }).root], /outside this git/);
    await fails(origin, ["--base=main"], /git was not found/, { PATH: origin.root });
    await fails(gitFolder({ "a.yml": UNTIDY }), [], /needs a git repository.*run it in a clone/);

    const shallow = /shallow.*git fetch --unshallow.*fetch-depth: 0/;
    await fails(cloneOf(origin, "--depth=1"), [], shallow, { GITHUB_BASE_REF: "main" });
    await fails(cloneOf(origin, "--depth=1", "--no-single-branch"), ["--base=main"], shallow);

    const empty = gitFolder();
    empty.git("init", "--quiet");
    await fails(empty, ["--base=main"], /no commit yet/);
  });
}

test("a shallow clone that holds the merge base is enough", async (t) => {
  const clone = cloneOf(threeBranches(), "--depth=2", "--no-single-branch");
  t.is(await listed(clone, ["--base=release"]), SINCE_RELEASE);
});

test("pint's ci block at the root also serves a subfolder", async (t) => {
  const repo = repository({ ".pint.hcl": 'ci {\n  baseBranch = "main"\n}\n' });
  mkdirSync(repo.path("sub"));
  repo.commit({ "sub/a.yml": UNTIDY });
  t.is((await rulefmtIn(repo.path("sub"), ["--changed", "-l"])).stdout, "a.yml\n");
});

test("--base alone is a mistake", async (t) => {
  const { status, stderr } = await repository({}).rulefmt(["--base=main", "."]);
  t.is(status, 2);
  t.regex(stderr, /--base needs --changed/);
});

test("GitHub's event names the base where GITHUB_BASE_REF is not set", async (t) => {
  const clone = cloneOf(threeBranches());
  const event = { pull_request: { number: 7, base: { ref: "release" } } };
  const path = gitFolder({ "event.json": JSON.stringify(event) }).path("event.json");
  t.is(await listed(clone, [], { GITHUB_EVENT_PATH: path }), SINCE_RELEASE);
});
