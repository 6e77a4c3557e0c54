import type { RequestContext } from "../context.js";
import { findBase } from "./base.js";
import type { ChangeRequest } from "./change-request.js";
import { Changes } from "./changes.js";
import { GitError } from "./git.js";

/** Returns undefined unless the request is for changed files. Throws a `GitError` with advice. */
export async function findChanges(
  context: RequestContext,
  { changed, base, policy = [] }: ChangeRequest,
): Promise<Changes | undefined> {
  if (!changed) return undefined;
  const { snapshot, environment } = context;
  const git = await environment.openGit();
  if (!git) {
    throw new GitError(
      "--changed needs a git repository, and this folder is in none; run it in a clone, or leave out --changed",
    );
  }
  const { variables } = environment;
  const readConfigured = async (): Promise<string | undefined> =>
    (await import("../lint/ci-settings.js")).readConfiguredBase(snapshot.files, variables, policy);
  return new Changes(
    snapshot.files,
    git,
    await findBase(git, { given: base, variables, readConfigured }),
  );
}
