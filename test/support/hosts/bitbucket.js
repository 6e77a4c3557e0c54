// From the REST reference of Bitbucket Data Center 9.4: pull requests, their diffs and comments.
import { currentLineOf, filesOf, PAGE_SIZE, startMock, TOKEN } from "./mock.js";

const REPOSITORY = "/context/rest/api/1.0/projects/OPS/repos/rules";
const REQUEST = `${REPOSITORY}/pull-requests/7`;
const USERS = { us: "checker@example.com", reviewer: "reviewer" };
const MAX_TEXT = 32_768;

const refused = (status, message) => ({ status, body: { errors: [{ context: null, message }] } });
const pathOf = (path) => ({ components: path.split("/"), toString: path });

function page({ url }, items) {
  const start = Number(url.searchParams.get("start") ?? 0);
  const values = items.slice(start, start + PAGE_SIZE);
  const isLastPage = start + PAGE_SIZE >= items.length;
  const nextPageStart = isLastPage ? null : start + PAGE_SIZE;
  return { body: { values, start, size: values.length, isLastPage, nextPageStart } };
}

function hunkOf(lines) {
  const segments = [];
  for (const { type, text, oldLine = 0, newLine = 0 } of lines) {
    if (segments.at(-1)?.type !== type) segments.push({ type, lines: [] });
    segments.at(-1).lines.push({ source: oldLine, destination: newLine, line: text });
  }
  return { segments };
}

/** `maxChanges` is the server's own limit on the files that it lists. */
export async function bitbucket(t, repository, { maxChanges = 1000 } = {}) {
  const head = () => repository.git("rev-parse", "feature");
  const shown = ({ id, version, body, author, replies }) => ({
    id,
    version,
    text: body,
    author: { name: USERS[author] },
    comments: replies.map((text) => ({ text, author: { name: USERS.reviewer } })),
  });
  const activityOf = (comment) => ({
    action: "COMMENTED",
    commentAction: "ADDED",
    comment: shown(comment),
    commentAnchor: comment.path && {
      path: comment.path,
      line: comment.line,
      orphaned: currentLineOf(repository, comment) === null,
    },
  });
  /** A file that was moved is found only together with its old path. */
  const fileAt = (path, oldPath) =>
    filesOf(repository).find((file) => file.path === path && file.oldPath === (oldPath ?? path));
  const isInDiff = ({ diffType, path, srcPath, line, lineType, fileType }) =>
    diffType === "EFFECTIVE" &&
    fileType === "TO" &&
    fileAt(path, srcPath)
      ?.hunks.flat()
      .some(({ type, newLine }) => type === lineType && newLine === line);

  const routes = (mock) => ({
    [`GET ${REQUEST}`]: () => ({
      body: { id: 7, fromRef: { id: "refs/heads/feature", latestCommit: head() } },
      headers: { "X-AUSERNAME": encodeURIComponent(USERS.us) },
    }),
    "GET /context/plugins/servlet/applinks/whoami": () => ({ body: USERS.us }),
    [`GET ${REPOSITORY}/commits/(\\w+)/pull-requests`]: (request, commit) => {
      const latestCommit = head();
      const fromRef = { id: "refs/heads/feature", latestCommit };
      const all = [
        { id: 5, state: "DECLINED", fromRef },
        { id: 8, state: "OPEN", fromRef: { id: "refs/heads/stacked", latestCommit: "other" } },
        { id: 7, state: "OPEN", fromRef },
      ];
      return page(request, commit === latestCommit ? all : []);
    },
    // This list is cut short and not paged.
    [`GET ${REQUEST}/changes`]: ({ url }) => {
      const all = filesOf(repository).map(({ path, oldPath }) => {
        return { path: pathOf(path), srcPath: oldPath === path ? undefined : pathOf(oldPath) };
      });
      const limit = Math.min(Number(url.searchParams.get("limit") ?? 25), maxChanges);
      const isLastPage = all.length <= limit;
      const nextPageStart = isLastPage ? null : limit;
      return { body: { values: all.slice(0, limit), start: 0, isLastPage, nextPageStart } };
    },
    [`GET ${REQUEST}/diff/(.+)`]: ({ url }, path) => {
      const file = fileAt(path, url.searchParams.get("srcPath"));
      return { body: { diffs: file ? [{ hunks: file.hunks.map(hunkOf) }] : [] } };
    },
    [`GET ${REQUEST}/activities`]: (request) =>
      page(request, [...mock.comments.map(activityOf).reverse(), { action: "OPENED" }]),
    [`POST ${REQUEST}/comments`]: ({ json: { text, anchor } }) => {
      if (!text || text.length > MAX_TEXT) return refused(400, "The text is missing or too long.");
      if (anchor && !isInDiff(anchor)) return refused(400, "The line is not in the diff.");
      const { path, line } = anchor ?? {};
      const comment = mock.add({ body: text, path, line, firstLine: line, commit: path && head() });
      return { status: 201, body: shown(comment) };
    },
    [`(?:PUT|DELETE) ${REQUEST}/comments/(\\d+)`]: ({ json, url }, id) => {
      const comment = mock.find(id);
      if (!comment) return refused(404, "No such comment.");
      if (comment.author !== "us") return refused(401, "This is another user's comment.");
      if (String(json?.version ?? url.searchParams.get("version")) !== String(comment.version))
        return refused(409, "The version is out of date.");
      if (!json)
        return comment.replies.length > 0 ? refused(409, "It has replies.") : mock.remove(comment);
      Object.assign(comment, { body: json.text, isResolved: json.threadResolved });
      comment.version++;
      return { body: shown(comment) };
    },
  });

  const isAuthorised = (headers) => headers.authorization === `Bearer ${TOKEN}`;
  const mock = await startMock(t, { routes, isAuthorised });
  return Object.assign(mock, {
    variables: {
      CHANGE_URL: `${mock.origin}/context/projects/OPS/repos/rules/pull-requests/7/overview`,
      BITBUCKET_AUTH_TOKEN: TOKEN,
    },
    block: `uri = "${mock.origin}/context/"\nproject = "OPS"\nrepository = "rules"`,
    variablesForBlock: { BITBUCKET_AUTH_TOKEN: TOKEN },
  });
}
