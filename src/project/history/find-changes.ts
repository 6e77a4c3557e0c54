import type { RequestContext } from "../context.js";
import { findBase } from "./base.js";
import type { ChangeRequest } from "./change-request.js";
import { Changes } from "./changes.js";
import { GitError } from "./git.js";
import { readEventPullRequest } from "./github-event.js";

/** Returns undefined unless the request is for changed files. Throws a `GitError` with advice. */
export async function findChanges(
  { snapshot: { files }, environment }: RequestContext,
  { changed, base, policy = [] }: ChangeRequest,
): Promise<Changes | undefined> {
  if (!changed) return undefined;
  const git = await environment.openGit();
  if (!git) {
    throw new GitError(
      "--changed needs a git repository, and this folder is in none; run it in a clone, or leave out --changed",
    );
  }
  const { variables } = environment;
  const found = await findBase(git, base, variables, {
    inGithubEvent: () => readEventPullRequest(files, variables)?.baseBranch,
    inPint: async () =>
      (await import("../lint/ci-settings.js")).readConfiguredBase(files, variables, policy),
  });
  return new Changes(files, git, found);
}
