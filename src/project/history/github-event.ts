import type { Variables } from "../environment.js";
import type { Files } from "../files/files.js";

/** The pull request for which a GitHub Actions job was started. */
export interface EventPullRequest {
  readonly number: number;
  /** This was the pull request's last commit when the job was started. `issue_comment` names none. */
  readonly headCommit: string | undefined;
  readonly baseBranch: string | undefined;
}

interface PullRequestPayload {
  readonly number?: unknown;
  readonly head?: { readonly sha?: unknown };
  readonly base?: { readonly ref?: unknown; readonly repo?: { readonly id?: unknown } };
}

interface RunPayload {
  readonly head_sha?: unknown;
  readonly pull_requests?: unknown;
}

interface Payload {
  readonly repository?: { readonly id?: unknown };
  readonly pull_request?: PullRequestPayload;
  readonly issue?: PullRequestPayload & { readonly pull_request?: unknown };
  readonly workflow_run?: RunPayload;
  readonly check_run?: RunPayload;
  readonly check_suite?: RunPayload;
}

const asString = (value: unknown): string | undefined =>
  typeof value === "string" ? value : undefined;

/** Reads the webhook payload at `GITHUB_EVENT_PATH`. Returns undefined if it has no pull request. */
export function readEventPullRequest(
  files: Files,
  variables: Variables,
): EventPullRequest | undefined {
  const event = readPayload(files, variables.GITHUB_EVENT_PATH);
  const run = event.workflow_run ?? event.check_run ?? event.check_suite;
  // GitHub describes a comment on a pull request as a comment on an issue of the same number.
  const asIssue = event.issue?.pull_request ? event.issue : undefined;
  const found = event.pull_request ?? asIssue ?? onlyPullRequestOf(run, event.repository?.id);
  if (typeof found?.number !== "number") return undefined;
  return {
    number: found.number,
    headCommit: asString(run?.head_sha ?? found.head?.sha),
    baseBranch: asString(found.base?.ref),
  };
}

function readPayload(files: Files, path: string | undefined): Payload {
  const text = path && files.readIfPossible(path);
  try {
    return (JSON.parse(text ?? "") as Payload | null) ?? {};
  } catch {
    return {};
  }
}

/** A run lists every pull request from its branch, including pull requests into other repositories. */
function onlyPullRequestOf(
  run: RunPayload | undefined,
  repositoryId: unknown,
): PullRequestPayload | undefined {
  if (!Array.isArray(run?.pull_requests)) return undefined;
  const all = run.pull_requests as (PullRequestPayload | null)[];
  const ours = all.filter((each) => each?.base?.repo?.id === repositoryId);
  return ours.length === 1 ? (ours[0] ?? undefined) : undefined;
}
