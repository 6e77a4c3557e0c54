// Which checkouts may change the comments of a pull request. Every run gets the address of its own mock.
import { pathToFileURL } from "node:url";
import test from "ava";
import { bitbucket } from "../support/hosts/bitbucket.js";
import { github } from "../support/hosts/github.js";
import { gitlab } from "../support/hosts/gitlab.js";
import { broken, gitFolder, repository, ruleFile } from "../support/repository.js";

const COMMENT = ["lint", "--comment", "--edition=2", "."];
const [RULE_A, RULE_B] = [ruleFile({ A: broken("a") }), ruleFile({ B: broken("b") })];

const placesOf = (mock) =>
  mock.comments.map(({ path, line }) => (path ? `${path}:${line}` : "summary"));

function cloneOf(repo, branch, ...flags) {
  const job = gitFolder();
  job.git("clone", "--quiet", `--branch=${branch}`, ...flags, pathToFileURL(repo.root).href, ".");
  return job;
}

/** Makes a shallow clone of the merge of `feature` into `main`, as GitHub Actions does. */
function cloneOfMerge(repo) {
  repo.git("switch", "--quiet", "--force-create", "merge", "main");
  repo.git("merge", "--quiet", "--no-ff", "--no-edit", "feature");
  repo.git("switch", "--quiet", "feature");
  return cloneOf(repo, "merge", "--depth=1");
}

function eventVariables(mock, payload) {
  const folder = gitFolder({ "event.json": JSON.stringify(payload) });
  const path = folder.path("event.json");
  return { ...mock.variables, GITHUB_REF: "refs/heads/main", GITHUB_EVENT_PATH: path };
}

for (const host of [github, gitlab, bitbucket]) {
  test.serial(`${host.name}: a late job leaves the newer job's comments alone`, async (t) => {
    const repo = repository({ "old.yml": ruleFile({ Old: broken("old") }) });
    const mock = await host(t, repo);
    repo.commit({ "a.yml": RULE_A });
    const lateJobs = [cloneOf(repo, "feature"), cloneOfMerge(repo)];
    repo.commit({ "a.yml": RULE_B });
    await cloneOfMerge(repo).rulefmt(COMMENT, mock.variables);
    t.deepEqual(placesOf(mock), ["a.yml:5", "summary"]);
    mock.takeWrites();
    for (const job of lateJobs) {
      const { status, stderr } = await job.rulefmt(COMMENT, mock.variables);
      t.is(status, 1);
      t.regex(stderr, /nothing was posted/);
      t.deepEqual(mock.takeWrites(), []);
    }
  });

  test.serial(`${host.name}: a push while the comments are read ends the update`, async (t) => {
    const repo = repository({});
    const mock = await host(t, repo);
    repo.commit({ "a.yml": RULE_A });
    const job = cloneOf(repo, "feature");
    mock.intercept = ({ url }) => {
      if (/comments|discussions|activities/.test(url.pathname)) repo.commit();
    };
    t.regex((await job.rulefmt(COMMENT, mock.variables)).stderr, /a newer commit was pushed/);
    t.deepEqual(mock.takeWrites(), []);
  });

  test.serial(`${host.name}: jobs in sparse checkouts keep to their own comments`, async (t) => {
    const repo = repository({ "a/old.yml": ruleFile({ Old: broken("old") }) });
    const mock = await host(t, repo);
    repo.commit({ "a/a.yml": RULE_A, "b/b.yml": RULE_B });
    const lintIn = (folder) => {
      const job = cloneOf(repo, "feature", "--sparse");
      job.git("sparse-checkout", "set", folder);
      return job.rulefmt(COMMENT, mock.variables);
    };
    await lintIn("a");
    await lintIn("b");
    t.deepEqual(placesOf(mock), ["a/a.yml:5", "summary", "b/b.yml:5"]);
    repo.git("rm", "--quiet", "b/b.yml");
    repo.commit();
    await lintIn("b");
    t.deepEqual(placesOf(mock), ["a/a.yml:5", "summary"]);
  });

  test.serial(`${host.name}: an outdated comment is posted again`, async (t) => {
    const repo = repository({});
    const mock = await host(t, repo);
    const text = ruleFile({ A: broken("a"), B: broken("b") });
    repo.commit({ "a.yml": text });
    await repo.rulefmt(COMMENT, mock.variables);
    const [, answered] = mock.comments;
    answered.replies.push("Why?");
    repo.commit({ "a.yml": text.replaceAll("> 1", "> 2") });
    t.regex((await repo.rulefmt(COMMENT, mock.variables)).stderr, /2 new comments, 2 removed or/);
    t.deepEqual(placesOf(mock), ["a.yml:7", "a.yml:5", "a.yml:7"]);
    t.regex(answered.body, /^\*\*No longer reported/);
    t.regex((await repo.rulefmt(COMMENT, mock.variables)).stderr, /0 new comments, 2 already/);
  });
}

test.serial("github: each event that carries a pull request names it", async (t) => {
  const repo = repository({});
  const mock = await github(t, repo);
  repo.commit({ "a.yml": RULE_A });
  const sha = repo.git("rev-parse", "feature");
  const into = (id, number) => ({ number, base: { repo: { id } } });
  const run = { head_sha: sha, pull_requests: [into(2, 9), into(1, 7)] };
  const payloads = [
    { pull_request: { number: 7, head: { sha } } },
    { issue: { number: 7, pull_request: {} } },
    { repository: { id: 1 }, workflow_run: run },
    { repository: { id: 1 }, check_suite: run },
  ];
  const onBase = cloneOf(repo, "main");
  for (const payload of payloads) {
    const variables = eventVariables(mock, payload);
    mock.comments.length = 0;
    await repo.rulefmt(COMMENT, variables);
    t.regex((await onBase.rulefmt(COMMENT, variables)).stderr, /warning: .*check out that commit/);
    t.deepEqual(placesOf(mock), ["a.yml:5"]);
  }
  for (const payload of [{ issue: { number: 7 } }, { workflow_run: {} }, null, "text"])
    t.regex((await repo.rulefmt(COMMENT, eventVariables(mock, payload))).stderr, /no pull request/);
});

test.serial(
  "github: the event decides for a job without git, or with its own commit",
  async (t) => {
    const repo = repository({});
    const mock = await github(t, repo);
    repo.commit({ "a.yml": RULE_A });
    const head = { sha: repo.git("rev-parse", "feature") };
    const onTarget = eventVariables(mock, { pull_request: { number: 7, head } });
    const onMerge = { ...onTarget, GITHUB_REF: "refs/pull/7/merge" };
    const archive = gitFolder({ "a.yml": RULE_A });
    const job = cloneOf(repo, "feature");
    job.commit({ "notes.txt": "" });
    t.regex((await archive.rulefmt(COMMENT, onTarget)).stderr, /nothing was posted/);
    t.regex((await archive.rulefmt(COMMENT, onMerge)).stderr, /1 new comment/);
    t.regex((await job.rulefmt(COMMENT, onMerge)).stderr, /1 already there/);
    repo.commit();
    for (const late of [archive, job])
      t.regex((await late.rulefmt(COMMENT, onMerge)).stderr, /for an older commit/);
  },
);

test.serial("gitlab: a squashed merged result belongs to its source commit", async (t) => {
  const repo = repository({});
  const mock = await gitlab(t, repo);
  repo.commit({ "a.yml": RULE_A });
  const job = cloneOf(repo, "main");
  job.git("merge", "--quiet", "--squash", "origin/feature");
  job.git("commit", "--quiet", "--message=squashed");
  const variables = {
    ...mock.variables,
    CI_COMMIT_SHA: job.git("rev-parse", "HEAD"),
    CI_MERGE_REQUEST_SOURCE_BRANCH_SHA: repo.git("rev-parse", "feature"),
  };
  t.regex((await job.rulefmt(COMMENT, variables)).stderr, /1 new comment/);
  repo.commit();
  t.regex((await job.rulefmt(COMMENT, variables)).stderr, /for an older commit/);
});
