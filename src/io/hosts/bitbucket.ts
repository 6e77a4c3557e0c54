import { Api } from "./api.js";
import {
  HostError,
  type Access,
  type Comment,
  type Hunk,
  type PullRequest,
} from "./pull-request.js";

// This client is for Bitbucket Server, also called Data Center. Bitbucket Cloud has another API.

interface BitbucketTarget {
  /** This is the key of the project. The key of a personal project starts with `~`. */
  readonly project: string;
  readonly repository: string;
  /** If the number is undefined, the open pull request is looked up by `commit` and `branch`. */
  readonly number?: number;
  readonly commit?: string | undefined;
  readonly branch?: string | undefined;
}

interface Page {
  readonly values?: unknown;
  readonly isLastPage?: boolean;
  readonly nextPageStart?: number | null;
}

interface BitbucketPullRequest {
  readonly id: number;
  readonly state: string;
  readonly fromRef: { readonly id: string; readonly latestCommit: string };
}

type Path = string | { readonly components: readonly string[] };

interface Change {
  readonly path: Path;
  readonly srcPath?: Path;
}

interface Diff {
  /** Bitbucket's reference describes a single diff, but real servers reply with this list. */
  readonly diffs?: readonly Diff[];
  readonly hunks?: readonly {
    readonly segments: readonly {
      readonly type: "ADDED" | "CONTEXT" | "REMOVED";
      readonly lines: readonly { readonly destination: number; readonly line: string }[];
    }[];
  }[];
}

interface Anchor {
  readonly path: Path;
  /** An anchor is orphaned when its line is no longer in the pull request's diff. */
  readonly orphaned?: boolean;
}

interface BitbucketComment {
  readonly id: number;
  readonly version: number;
  readonly text: string;
  readonly author: { readonly name: string };
  readonly comments?: readonly unknown[];
  readonly anchor?: Anchor;
}

interface Activity {
  readonly action: string;
  readonly commentAction?: string;
  readonly comment?: BitbucketComment;
  readonly commentAnchor?: Anchor;
}

const PAGE = { limit: "1000" };

const pathOf = (path: Path): string =>
  typeof path === "string" ? path : path.components.join("/");

const encodePath = (path: string): string => path.split("/").map(encodeURIComponent).join("/");

/** Finds the pull request. Returns undefined if no number is given and no open one has the commit. */
export async function openOnBitbucket(
  access: Access,
  target: BitbucketTarget,
): Promise<PullRequest | undefined> {
  const api = new Api(access, {
    accept: "application/json, */*",
    authorization: `Bearer ${access.token}`,
  });
  const repository = `/rest/api/1.0/projects/${encodeURIComponent(target.project)}/repos/${encodeURIComponent(target.repository)}`;
  const number = target.number ?? (await findByCommit(api, repository, target));
  if (number === undefined) return undefined;
  const request = `${repository}/pull-requests/${number}`;
  const fetchLastCommit = async (): Promise<string> =>
    (await api.get<BitbucketPullRequest>(request)).fromRef.latestCommit;

  const toComment = (comment: BitbucketComment, { commentAnchor }: Activity): Comment => {
    const { id, version, text, comments = [], anchor = commentAnchor } = comment;
    const address = `${request}/comments/${id}`;
    return {
      body: text,
      path: anchor && pathOf(anchor.path),
      isOutdated: !!(anchor?.orphaned ?? commentAnchor?.orphaned),
      hasReplies: comments.length > 0,
      edit: (body) => api.send("PUT", address, { version, text: body }),
      close: (body) => api.send("PUT", address, { version, text: body, threadResolved: true }),
      remove: () => api.remove(`${address}?version=${version}`),
    };
  };

  return {
    name: `pull request #${number}`,
    lastCommit: await fetchLastCommit(),
    fetchLastCommit,
    // Before Bitbucket 9.3 a suggestion replaces only one line, so a longer one would garble a rule.
    suggestionTag: (lines) => (lines === 1 ? "suggestion" : undefined),

    async diffsOf(paths) {
      // Only the first page of changes can be read, because the server ignores `start` here.
      const { values: changes } = await api.get<{ values: Change[] }>(`${request}/changes`, PAGE);
      const files = [];
      for (const change of changes.filter(({ path }) => paths.has(pathOf(path)))) {
        const [path, oldPath] = [pathOf(change.path), pathOf(change.srcPath ?? change.path)];
        const query = { withComments: "false", ...(oldPath !== path && { srcPath: oldPath }) };
        const reply = await api.get<Diff>(`${request}/diff/${encodePath(path)}`, query);
        files.push({ path, oldPath, hunks: (reply.diffs ?? [reply]).flatMap(hunksIn) });
      }
      return files;
    },

    async ownComments() {
      const user = await userOf(api, request);
      const activities = await list<Activity>(api, `${request}/activities`);
      return activities.flatMap((activity) => {
        const { action, commentAction, comment } = activity;
        const startsThread = action === "COMMENTED" && commentAction === "ADDED";
        return startsThread && comment?.author.name === user ? toComment(comment, activity) : [];
      });
    },

    async commentOn({ file, lastLine }, text) {
      const anchor = {
        diffType: "EFFECTIVE",
        path: file.path,
        ...(file.oldPath !== file.path && { srcPath: file.oldPath }),
        line: lastLine,
        lineType: "ADDED",
        fileType: "TO",
      };
      await api.send("POST", `${request}/comments`, { text, anchor });
    },

    commentOnWhole: (text) => api.send("POST", `${request}/comments`, { text }),
  };
}

function list<Item>(api: Api, path: string): Promise<Item[]> {
  return api.collect(path, PAGE, (_, page) => {
    const { values, isLastPage = true, nextPageStart: start } = page as Page;
    return {
      items: values,
      next: isLastPage || !start ? undefined : { ...PAGE, start: String(start) },
    };
  });
}

async function findByCommit(
  api: Api,
  repository: string,
  { commit, branch }: BitbucketTarget,
): Promise<number | undefined> {
  if (commit === undefined) return undefined;
  const path = `${repository}/commits/${commit}/pull-requests`;
  const all = await list<BitbucketPullRequest>(api, path);
  // A pull request that is stacked on ours contains the commit too, so the source branch decides.
  const open = all.filter(({ state }) => state === "OPEN");
  const fromBranch = open.find(({ fromRef }) => branch && fromRef.id === `refs/heads/${branch}`);
  return (fromBranch ?? open.find(({ fromRef }) => fromRef.latestCommit === commit))?.id;
}

/** Returns the name of the token's user, from a reply header or else from the `whoami` servlet. */
async function userOf(api: Api, request: string): Promise<string> {
  const named = (await api.send("GET", request)).headers["x-ausername"];
  if (named) return decodeURIComponent(named.replaceAll("+", " "));
  const user = (await api.send("GET", "/plugins/servlet/applinks/whoami")).text.trim();
  if (/^[^\n<]+$/.test(user)) return user;
  throw new HostError("Bitbucket does not know the token's user; check that the token is valid");
}

const hunksIn = ({ hunks = [] }: Diff): Hunk[] =>
  hunks.map(({ segments }) =>
    segments
      .filter(({ type }) => type !== "REMOVED")
      .flatMap(({ type, lines }) =>
        lines.map(({ destination, line }) => {
          return { number: destination, text: line, isAdded: type === "ADDED" };
        }),
      ),
  );
