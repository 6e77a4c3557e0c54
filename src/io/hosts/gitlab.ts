import { Api } from "./api.js";
import { hunksOf } from "./hunks.js";
import { HostError, type Access, type Comment, type PullRequest } from "./pull-request.js";

interface GitlabTarget {
  /** This is the project's numeric id, or its full path such as `group/name`. */
  readonly project: string;
  /** If the number is undefined, the open merge request whose source is `branch` is used. */
  readonly number?: number;
  readonly branch?: string | undefined;
}

interface MergeRequest {
  readonly iid: number;
  readonly source_project_id: number;
  readonly target_project_id: number;
}

interface Version {
  readonly base_commit_sha: string;
  readonly start_commit_sha: string;
  readonly head_commit_sha: string;
}

interface ChangedFile {
  readonly new_path: string;
  readonly old_path: string;
  readonly diff?: string;
}

interface Note {
  readonly id: number;
  readonly body: string;
  readonly author: { readonly id: number };
  readonly system: boolean;
  readonly resolvable: boolean;
  readonly position?: { readonly new_path: string; readonly head_sha?: string } | null;
}

interface Discussion {
  readonly id: string;
  readonly notes: readonly Note[];
}

const PAGE = { per_page: "100" };
/** Some releases of GitLab answer a request for more diffs per page with status 500. */
const PAGE_OF_DIFFS = { per_page: "30" };
/** GitLab truncates the range of a longer suggestion, and would then replace the wrong lines. */
const MAX_SUGGESTED_LINES = 100;

/** Finds the merge request. Returns undefined if no number is given and the branch has none open. */
export async function openOnGitlab(
  access: Access,
  target: GitlabTarget,
): Promise<PullRequest | undefined> {
  const api = new Api(access, { accept: "application/json", "private-token": access.token });
  const requests = `/projects/${encodeURIComponent(target.project)}/merge_requests`;
  const number = target.number ?? (await findByBranch(api, requests, target.branch));
  if (number === undefined) return undefined;
  const request = `${requests}/${number}`;
  const fetchVersion = async (): Promise<Version> => {
    const [latest] = await api.get<Version[]>(`${request}/versions`);
    if (!latest) throw new HostError(`GitLab has no diff of merge request !${number} yet`);
    return latest;
  };
  const version = await fetchVersion();
  const lastCommit = version.head_commit_sha;

  const toComment = (discussion: Discussion, note: Note): Comment => {
    const address = `${request}/notes/${note.id}`;
    const edit: Comment["edit"] = (body) => api.send("PUT", address, { body });
    return {
      body: note.body,
      path: note.position?.new_path,
      // On a push, GitLab moves each position to the new commit, unless its line has changed.
      isOutdated: (note.position?.head_sha ?? lastCommit) !== lastCommit,
      // System notes are not replies. GitLab adds such a note when a commit changes the line.
      hasReplies: discussion.notes.some((other) => other !== note && !other.system),
      edit,
      async close(body) {
        await edit(body);
        // Resolving the thread comes last, since it needs a higher role than editing a comment does.
        if (note.resolvable)
          await api.send("PUT", `${request}/discussions/${discussion.id}`, { resolved: true });
      },
      remove: () => api.remove(address),
    };
  };

  return {
    name: `merge request !${number}`,
    lastCommit,
    fetchLastCommit: async () => (await fetchVersion()).head_commit_sha,
    suggestionTag: (lines) =>
      lines <= MAX_SUGGESTED_LINES ? `suggestion:-${lines - 1}+0` : undefined,

    async diffsOf(paths) {
      const files = await api.list<ChangedFile>(`${request}/diffs`, PAGE_OF_DIFFS);
      return files.flatMap(({ new_path: path, old_path: oldPath, diff }) =>
        paths.has(path) ? { path, oldPath, hunks: hunksOf(diff) } : [],
      );
    },

    async ownComments() {
      const user = await api.get<{ id: number }>("/user");
      const discussions = await api.list<Discussion>(`${request}/discussions`, PAGE);
      return discussions.flatMap((discussion) => {
        const [note] = discussion.notes;
        return note?.author.id === user.id && !note.system ? toComment(discussion, note) : [];
      });
    },

    async commentOn({ file, lastLine }, body) {
      const position = {
        position_type: "text",
        base_sha: version.base_commit_sha,
        start_sha: version.start_commit_sha,
        head_sha: version.head_commit_sha,
        old_path: file.oldPath,
        new_path: file.path,
        new_line: lastLine,
      };
      await api.send("POST", `${request}/discussions`, { body, position });
    },

    commentOnWhole: (body) => api.send("POST", `${request}/notes`, { body }),
  };
}

async function findByBranch(api: Api, path: string, branch?: string): Promise<number | undefined> {
  if (branch === undefined) return undefined;
  const query = { state: "opened", source_branch: branch, ...PAGE };
  const open = await api.list<MergeRequest>(path, query);
  // A fork can have a branch of the same name, so merge requests from forks are skipped.
  return open.find((request) => request.source_project_id === request.target_project_id)?.iid;
}
