// From GitLab's REST reference: merge requests, discussions and notes.
import { currentLineOf, filesOf, linkedPage, startMock, TOKEN } from "./mock.js";

const REQUESTS = "/api/v4/projects/42/merge_requests";
const USER_IDS = { us: 1, reviewer: 2 };

const refused = (message) => ({ status: 400, body: { message: `400 Bad request - ${message}` } });

/** A role below Developer may comment, but may not resolve a thread. */
export async function gitlab(t, repository, { isDeveloper = true } = {}) {
  const version = () => ({
    base_commit_sha: repository.git("merge-base", "main", "feature"),
    start_commit_sha: repository.git("rev-parse", "main"),
    head_commit_sha: repository.git("rev-parse", "feature"),
  });
  /** A push moves a position to the new commit, and leaves an outdated position as it was. */
  const positionOf = (comment) => {
    const { path, line, commit } = comment;
    const current = currentLineOf(repository, comment);
    const head = current === null ? commit : repository.git("rev-parse", "feature");
    return { new_path: path, new_line: current ?? line, head_sha: head };
  };
  const noteOf = ({ id, body, author, path, line, commit, isResolved = false }) => ({
    id,
    body,
    author: { id: USER_IDS[author] },
    system: false,
    resolvable: !!path,
    ...(path && { resolved: isResolved, position: positionOf({ path, line, commit }) }),
  });
  const discussionOf = (comment) => ({
    id: `d${comment.id}`,
    individual_note: !comment.path,
    notes: [
      noteOf(comment),
      ...comment.replies.map((body) => noteOf({ ...comment, id: 0, author: "reviewer", body })),
      ...(comment.path ? [{ ...noteOf(comment), body: "changed this line", system: true }] : []),
    ],
  });

  function refusalOf(position) {
    const latest = version();
    const isLatest = ["base", "start", "head"].every(
      (name) => position[`${name}_sha`] === latest[`${name}_commit_sha`],
    );
    if (!isLatest || position.position_type !== "text") return refused("position is incomplete");
    const file = filesOf(repository).find(
      ({ path, oldPath }) => path === position.new_path && oldPath === position.old_path,
    );
    // An added line takes only its new number, and an unchanged line both.
    const isMeant = ({ oldLine, newLine }) =>
      oldLine === position.old_line && newLine === position.new_line;
    return file?.hunks.flat().some(isMeant) ? undefined : refused("line_code must be valid");
  }

  const routes = (mock) => ({
    "GET /api/v4/user": () => ({ body: { id: USER_IDS.us } }),
    [`GET ${REQUESTS}`]: (request) => {
      const { state, source_branch: branch } = Object.fromEntries(request.url.searchParams);
      const fromFork = { iid: 9, source_project_id: 43, target_project_id: 42 };
      const ours = { iid: 7, source_project_id: 42, target_project_id: 42 };
      return linkedPage(
        request,
        state === "opened" && branch === "feature" ? [fromFork, ours] : [],
      );
    },
    [`GET ${REQUESTS}/7/versions`]: () => ({ body: [version(), { head_commit_sha: "older" }] }),
    [`GET ${REQUESTS}/7/diffs`]: (request) =>
      linkedPage(
        request,
        filesOf(repository).map(({ path, oldPath, patch }) => {
          return { new_path: path, old_path: oldPath, diff: patch && `${patch}\n` };
        }),
      ),
    [`GET ${REQUESTS}/7/discussions`]: (request) =>
      linkedPage(request, mock.comments.map(discussionOf)),
    [`POST ${REQUESTS}/7/discussions`]: ({ json: { body, position } }) => {
      const refusal = body ? refusalOf(position) : refused("body is missing");
      if (refusal) return refusal;
      const { new_path: path, new_line: line, head_sha: commit } = position;
      const firstLine = line - Number(/^```suggestion:-(\d+)\+0$/m.exec(body)?.[1] ?? 0);
      return { status: 201, body: discussionOf(mock.add({ body, path, line, firstLine, commit })) };
    },
    [`POST ${REQUESTS}/7/notes`]: ({ json: { body } }) =>
      body ? { status: 201, body: noteOf(mock.add({ body })) } : refused("body is missing"),
    [`PUT ${REQUESTS}/7/discussions/d(\\d+)`]: ({ json }, id) => {
      const comment = mock.find(id);
      if (!comment?.path || !isDeveloper)
        return { status: 403, body: { message: "403 Forbidden" } };
      return { body: discussionOf(Object.assign(comment, { isResolved: json.resolved })) };
    },
    [`(?:PUT|DELETE) ${REQUESTS}/7/notes/(\\d+)`]: ({ json }, id) => {
      const comment = mock.find(id);
      if (!comment) return { status: 404 };
      return json ? { body: noteOf(Object.assign(comment, json)) } : mock.remove(comment);
    },
  });

  const isAuthorised = (headers) => headers["private-token"] === TOKEN;
  const mock = await startMock(t, { routes, isAuthorised });
  return Object.assign(mock, {
    variables: {
      CI_API_V4_URL: `${mock.origin}/api/v4`,
      CI_PROJECT_ID: "43",
      CI_MERGE_REQUEST_PROJECT_ID: "42",
      CI_MERGE_REQUEST_IID: "7",
      GITLAB_AUTH_TOKEN: TOKEN,
    },
    block: `uri = "${mock.origin}"\nproject = 42`,
    variablesForBlock: { GITLAB_AUTH_TOKEN: TOKEN },
  });
}
