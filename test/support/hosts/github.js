// From GitHub's REST reference: pull requests, review comments and issue comments.
import { currentLineOf, filesOf, linkedPage, startMock, TOKEN } from "./mock.js";

const REPOSITORY = "/api/v3/repos/acme/rules";
const MAX_BODY = 65_536;

const invalid = (field, message) => ({
  status: 422,
  body: { message: "Validation Failed", errors: [{ code: "custom", field, message }] },
});

/** `isApp` makes the token an app's, as a workflow's is. */
export async function github(t, repository, { isApp = true } = {}) {
  const login = isApp ? "checker[bot]" : "checker";
  const head = () => repository.git("rev-parse", "feature");
  const shown = (comment) => {
    const { id, body, author, path, line } = comment;
    const place = path && { path, line: currentLineOf(repository, comment), original_line: line };
    return { id, body, ...place, user: { login: author === "us" ? login : author } };
  };
  const withReplies = (comment) => [
    shown(comment),
    ...comment.replies.map((body, index) => {
      const reply = { ...comment, id: comment.id * 100 + index, author: "reviewer", body };
      return { ...shown(reply), in_reply_to_id: comment.id };
    }),
  ];

  function refusalOf({ body, commit_id, path, line, side, start_line, start_side }) {
    if (!body || body.length > MAX_BODY) return invalid("body", "is missing or too long");
    if (commit_id !== head()) return invalid("commit_id", "is not part of the pull request");
    const file = filesOf(repository).find((each) => each.path === path);
    if (!file) return invalid("path", "could not be resolved");
    const hunk = file.hunks.find((lines) => lines.some(({ newLine }) => newLine === line));
    if (!hunk || side !== "RIGHT") return invalid("line", "must be part of the diff");
    if (start_line === undefined) return undefined;
    if (start_line >= line) return invalid("start_line", "must precede the end line");
    if (start_side !== "RIGHT" || !hunk.some(({ newLine }) => newLine === start_line))
      return invalid("start_line", "must be part of the same hunk as the line");
    return undefined;
  }

  const routes = (mock) => ({
    "GET /api/v3/user": () =>
      isApp
        ? { status: 403, body: { message: "Resource not accessible by integration" } }
        : { body: { login } },
    "POST /api/graphql": () => ({ body: { data: { viewer: { login } } } }),
    [`GET ${REPOSITORY}/pulls/7`]: () => ({ body: { number: 7, head: { sha: head() } } }),
    [`GET ${REPOSITORY}/pulls/7/files`]: (request) =>
      linkedPage(
        request,
        filesOf(repository).map(({ path, oldPath, patch }) => ({
          filename: path,
          previous_filename: oldPath === path ? undefined : oldPath,
          patch: patch || undefined,
        })),
      ),
    [`GET ${REPOSITORY}/pulls/7/comments`]: (request) =>
      linkedPage(request, mock.comments.filter(({ path }) => path).flatMap(withReplies)),
    [`GET ${REPOSITORY}/issues/7/comments`]: (request) =>
      linkedPage(request, mock.comments.filter(({ path }) => !path).map(shown)),
    [`POST ${REPOSITORY}/pulls/7/comments`]: ({ json }) => {
      const { body, path, line, start_line: firstLine = line, commit_id: commit } = json;
      return (
        refusalOf(json) ?? {
          status: 201,
          body: shown(mock.add({ body, path, line, firstLine, commit })),
        }
      );
    },
    [`POST ${REPOSITORY}/issues/7/comments`]: ({ json: { body } }) =>
      !body || body.length > MAX_BODY
        ? invalid("body", "is missing or too long")
        : { status: 201, body: shown(mock.add({ body })) },
    // Whoever may write to a repository may also change other people's comments.
    [`(?:PATCH|DELETE) ${REPOSITORY}/(pulls|issues)/comments/(\\d+)`]: ({ json }, kind, id) => {
      const comment = mock.find(id);
      if (!comment || (kind === "pulls") !== !!comment.path) return { status: 404 };
      return json ? { body: shown(Object.assign(comment, json)) } : mock.remove(comment);
    },
  });

  const isAuthorised = (headers) =>
    headers.authorization === `Bearer ${TOKEN}` && !!headers["user-agent"];
  const mock = await startMock(t, { routes, isAuthorised });
  return Object.assign(mock, {
    variables: {
      GITHUB_API_URL: `${mock.origin}/api/v3`,
      GITHUB_REPOSITORY: "acme/rules",
      GITHUB_REF: "refs/pull/7/merge",
      GITHUB_TOKEN: TOKEN,
    },
    block: `baseuri = "${mock.origin}"\nowner = "acme"\nrepo = "rules"`,
    variablesForBlock: { GITHUB_AUTH_TOKEN: TOKEN, GITHUB_PULL_REQUEST_NUMBER: "7" },
  });
}
