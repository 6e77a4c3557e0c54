import { GitCommand } from "../io/git.js";
import { openOnBitbucket } from "../io/hosts/bitbucket.js";
import { openOnGithub } from "../io/hosts/github.js";
import { openOnGitlab } from "../io/hosts/gitlab.js";
import type { Access, PullRequest } from "../io/hosts/pull-request.js";
import type { HostBlocks } from "../policies/pint/ci.js";
import { UsageError } from "../project/errors.js";
import type { Files } from "../project/files/files.js";
import { readEventPullRequest } from "../project/history/github-event.js";
import { listOf } from "../text/words.js";
import type { Job } from "./checkout.js";

/** The settings of a code host, from pint's `repository` block and the CI system's variables. */
interface Description {
  readonly name: string;
  readonly address: string;
  /** The API token is taken from the first of these environment variables that is set. */
  readonly tokenVariables: readonly string[];
  readonly block: HostBlocks["github" | "gitlab" | "bitbucket"];
  readonly job: Job;
  /** Resolves to undefined if this CI job is not running for a pull request. */
  readonly open: (access: Access) => Promise<PullRequest | undefined>;
}

export interface Host {
  readonly name: string;
  readonly maxComments: number;
  readonly job: Job;
  readonly open: (onWait: Access["onWait"]) => Promise<PullRequest | undefined>;
}

const DEFAULT_MAX_COMMENTS = 50;
const DEFAULT_TIMEOUT_SECONDS = 60;

/** An empty variable counts as unset, because CI systems pass a withheld secret as an empty string. */
const variable = (name: string): string | undefined => process.env[name]?.trim() || undefined;

/** Returns the code hosts that are configured and have a token, or throws a `UsageError` if none is. */
export function findHosts(blocks: HostBlocks, files: Files): Host[] {
  const described = [github(blocks, files), gitlab(blocks), bitbucket(blocks)].filter(
    (each) => !!each,
  );
  if (described.length === 0) {
    throw new UsageError(
      "--comment found no code host; run it in GitHub Actions or GitLab CI, or add a repository block to .pint.hcl",
    );
  }
  const hosts = described.flatMap(({ name, address, tokenVariables, block, job, open }): Host[] => {
    const token = tokenVariables.map(variable).find(Boolean);
    if (token === undefined) return [];
    // As in pint, a setting of 0 means the default.
    const timeoutMs = (block?.timeout?.seconds || DEFAULT_TIMEOUT_SECONDS) * 1000;
    const maxComments = block?.maxComments || DEFAULT_MAX_COMMENTS;
    return [
      { name, maxComments, job, open: (onWait) => open({ address, token, timeoutMs, onWait }) },
    ];
  });
  if (hosts.length > 0) return hosts;
  const variables = described.flatMap(({ tokenVariables }) => tokenVariables);
  throw new UsageError(`--comment needs a token in ${listOf(variables)}`);
}

function github({ github: block }: HostBlocks, files: Files): Description | undefined {
  const [ownerByHost, repositoryByHost] = variable("GITHUB_REPOSITORY")?.split("/") ?? [];
  if (!block && !repositoryByHost) return undefined;
  const usual = withoutLastSlash(variable("GITHUB_API_URL") ?? "https://api.github.com");
  const address = block?.baseuri ? githubApiAt(withoutLastSlash(block.baseuri), usual) : usual;
  const event = readEventPullRequest(files, process.env);
  const ref = variable("GITHUB_REF");
  const inRef = /^refs\/pull\/(\d+)\//.exec(ref ?? "")?.[1];
  return {
    name: "GitHub",
    job: { headCommit: event?.headCommit, startsOnBase: !!event && !inRef },
    address,
    block,
    // `GITHUB_TOKEN` is never sent to an address from the policy file, which a pull request can
    // change.
    tokenVariables: ["GITHUB_AUTH_TOKEN", ...(address === usual ? ["GITHUB_TOKEN"] : [])],
    async open(access) {
      const owner = block?.owner ?? ownerByHost ?? missing("github", "owner");
      const repository = block?.repo ?? repositoryByHost ?? missing("github", "repo");
      const number =
        numberIn("GITHUB_PULL_REQUEST_NUMBER") ?? (inRef ? Number(inRef) : event?.number);
      if (number !== undefined) return openOnGithub(access, { owner, repository, number });
      if (ref) return undefined;
      throw new UsageError("--comment needs the pull request in GITHUB_PULL_REQUEST_NUMBER");
    },
  };
}

/** Returns the API's URL. pint accepts a GitHub Enterprise address with or without `/api/v3`. */
function githubApiAt(address: string, usual: string): string {
  const isApi = /^\w+:\/\/(?:[^/]*\.)?api\.|\/api\/v3$/.test(address) || address === usual;
  return isApi ? address : `${address}/api/v3`;
}

function gitlab({ gitlab: block }: HostBlocks): Description | undefined {
  // A pipeline can run in a fork, and its merge request is then in another project.
  const projectByHost = variable("CI_MERGE_REQUEST_PROJECT_ID") ?? variable("CI_PROJECT_ID");
  if (!block && !projectByHost) return undefined;
  const apiAt = (server: string): string =>
    `${withoutLastSlash(server).replace(/\/api\/v4$/, "")}/api/v4`;
  const usual = withoutLastSlash(
    variable("CI_API_V4_URL") ?? apiAt(variable("CI_SERVER_URL") ?? "https://gitlab.com"),
  );
  const address = block?.uri ? apiAt(block.uri) : usual;
  const builtCommit = variable("CI_COMMIT_SHA");
  return {
    name: "GitLab",
    // GitLab names the source branch's commit only if the pipeline runs on a merged result.
    job: { headCommit: variable("CI_MERGE_REQUEST_SOURCE_BRANCH_SHA") ?? builtCommit, builtCommit },
    address,
    block,
    tokenVariables: ["GITLAB_AUTH_TOKEN", ...(address === usual ? ["GITLAB_TOKEN"] : [])],
    open(access) {
      const project = block?.project ?? projectByHost ?? missing("gitlab", "project");
      const number = numberIn("CI_MERGE_REQUEST_IID");
      if (number !== undefined) return openOnGitlab(access, { project, number });
      const branch =
        variable("CI_MERGE_REQUEST_SOURCE_BRANCH_NAME") ??
        variable("CI_COMMIT_BRANCH") ??
        checkedOut().branch;
      return openOnGitlab(access, { project, branch });
    },
  };
}

/** Bitbucket Server runs no jobs itself, so this reads the pull request from Jenkins's `CHANGE_URL`. */
const BITBUCKET_PAGE = /^(.+)\/(projects|users)\/([^/]+)\/repos\/([^/]+)\/pull-requests\/(\d+)/;

function bitbucket({ bitbucket: block }: HostBlocks): Description | undefined {
  const [, server, kind, owner, slug, id] = BITBUCKET_PAGE.exec(variable("CHANGE_URL") ?? "") ?? [];
  if (!block && !server) return undefined;
  const projectByHost = kind === "users" ? `~${owner ?? ""}` : owner;
  return {
    name: "Bitbucket",
    job: {},
    address: withoutLastSlash(block?.uri ?? server ?? missing("bitbucket", "uri")),
    block,
    tokenVariables: ["BITBUCKET_AUTH_TOKEN"],
    open: (access) =>
      openOnBitbucket(access, {
        project: block?.project ?? projectByHost ?? missing("bitbucket", "project"),
        repository: block?.repository ?? slug ?? missing("bitbucket", "repository"),
        ...(id ? { number: Number(id) } : checkedOut()),
      }),
  };
}

function checkedOut(): { commit: string | undefined; branch: string | undefined } {
  const git = GitCommand.open();
  if (!git) throw new UsageError("--comment finds the pull request by git; run it in a clone");
  const branch = git.targetOf("HEAD")?.replace(/^refs\/heads\//, "");
  return { commit: git.commitOf("HEAD"), branch };
}

function numberIn(name: string): number | undefined {
  const value = variable(name);
  if (value === undefined) return undefined;
  if (/^\d+$/.test(value)) return Number(value);
  throw new UsageError(`${name} must be a number`);
}

function missing(block: string, key: string): never {
  throw new UsageError(`--comment needs "${key}" in the policy's ${block} block`);
}

const withoutLastSlash = (address: string): string => address.replace(/\/+$/, "");
