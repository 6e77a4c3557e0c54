import { parseJson } from "../json.js";
import { Api, ignoringStatus } from "./api.js";
import { hunksOf } from "./hunks.js";
import type { Access, Comment, PullRequest } from "./pull-request.js";
import type { Pace } from "./rate-limit.js";

interface GithubTarget {
  readonly owner: string;
  readonly repository: string;
  readonly number: number;
}

interface ChangedFile {
  readonly filename: string;
  readonly previous_filename?: string;
  readonly patch?: string;
}

type User = { readonly login: string };

interface GithubComment {
  readonly id: number;
  readonly body?: string;
  readonly user: User | null;
  readonly path?: string;
  /** The line is null once the comment is outdated. */
  readonly line?: number | null;
  readonly in_reply_to_id?: number;
}

const PAGE = { per_page: "100" };
const FORBIDDEN = [403, 404];
const WORKFLOW_USER = "github-actions[bot]";
/** GitHub asks clients to wait a minute after a rate limit, and to pause between many writes. */
const PACE: Pace = { firstWaitSeconds: 60, quickWrites: 20 };

const headersFor = ({ token }: Access): Record<string, string> => ({
  accept: "application/vnd.github+json",
  authorization: `Bearer ${token}`,
});

export async function openOnGithub(access: Access, target: GithubTarget): Promise<PullRequest> {
  const api = new Api(access, headersFor(access), PACE);
  const repository = `/repos/${encodeURIComponent(target.owner)}/${encodeURIComponent(target.repository)}`;
  const pull = `${repository}/pulls/${target.number}`;
  const issue = `${repository}/issues/${target.number}`;
  const fetchLastCommit = async (): Promise<string> =>
    (await api.get<{ head: { sha: string } }>(pull)).head.sha;
  const lastCommit = await fetchLastCommit();

  /** Lists a user's threads. GitHub has line comments under `pulls`, and the others under `issues`. */
  const commentsOf = async (login: string, kind: "pulls" | "issues"): Promise<Comment[]> => {
    const all = await api.list<GithubComment>(`${kind === "pulls" ? pull : issue}/comments`, PAGE);
    const answered = new Set(all.map((comment) => comment.in_reply_to_id));
    return all
      .filter((comment) => comment.user?.login === login && !comment.in_reply_to_id)
      .map(({ id, body = "", path, line }) => {
        const address = `${repository}/${kind}/comments/${id}`;
        const edit: Comment["edit"] = (text) => api.send("PATCH", address, { body: text });
        const remove: Comment["remove"] = () => api.remove(address);
        const isOutdated = line === null;
        // GitHub's REST API cannot resolve a thread, so closing a comment only edits it.
        return { body, path, isOutdated, hasReplies: answered.has(id), edit, close: edit, remove };
      });
  };

  return {
    name: `pull request #${target.number}`,
    lastCommit,
    fetchLastCommit,
    suggestionTag: () => "suggestion",

    async diffsOf(paths) {
      const files = await api.list<ChangedFile>(`${pull}/files`, PAGE);
      return files.flatMap(({ filename: path, previous_filename: oldPath = path, patch }) =>
        paths.has(path) ? { path, oldPath, hunks: hunksOf(patch) } : [],
      );
    },

    async ownComments() {
      const login = await loginOf(api, access);
      return [...(await commentsOf(login, "pulls")), ...(await commentsOf(login, "issues"))];
    },

    async commentOn({ file, firstLine, lastLine }, body) {
      await api.send("POST", `${pull}/comments`, {
        body,
        commit_id: lastCommit,
        path: file.path,
        line: lastLine,
        side: "RIGHT",
        ...(firstLine < lastLine && { start_line: firstLine, start_side: "RIGHT" }),
      });
    },

    commentOnWhole: (body) => api.send("POST", `${issue}/comments`, { body }),
  };
}

/** Returns the token's login. An app's token may not read `/user`, so GraphQL is the fallback. */
async function loginOf(api: Api, access: Access): Promise<string> {
  const user = await ignoringStatus(FORBIDDEN, api.get<User>("/user"));
  if (user) return user.login;
  const address = access.address.replace(/\/api\/v3$/, "/api");
  const graphql = new Api({ ...access, address }, headersFor(access), PACE);
  const query = "query { viewer { login } }";
  const reply = await ignoringStatus(FORBIDDEN, graphql.send("POST", "/graphql", { query }));
  const answer = parseJson(reply?.text ?? "") as { data?: { viewer?: User } } | undefined;
  return answer?.data?.viewer?.login ?? WORKFLOW_USER;
}
