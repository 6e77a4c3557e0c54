// What the mocks of the three hosts share. Each has one pull request, from `feature` into `main` of
// a real repository, and refuses what its host's API reference says is refused.
import { serve } from "../server.js";

export const TOKEN = "s3cret-t0ken";
/** A host may give fewer items than were asked for. So few make every list take several pages. */
export const PAGE_SIZE = 2;

/** The pull request's files. Each line of a hunk has its `type`, its `text` and its numbers. */
export function filesOf(repository) {
  const range = ["--find-renames", "main...feature"];
  const fields = repository.git("diff", "-z", "--name-status", ...range).split("\0");
  const files = [];
  while (fields.length > 1) {
    const [status, oldPath] = fields.splice(0, 2);
    const path = status.startsWith("R") ? fields.shift() : oldPath;
    const diff = repository.git("--literal-pathspecs", "diff", ...range, "--", oldPath, path);
    const patch = /^@@[^]*/m.exec(diff)?.[0] ?? "";
    files.push({ path, oldPath, patch, hunks: patch.split(/^(?=@@)/m).map(linesOf) });
  }
  return files;
}

function linesOf(hunk) {
  const [header, ...lines] = hunk.replace(/\n$/, "").split("\n");
  let [oldLine, newLine] = /-(\d+)\S* \+(\d+)/.exec(header)?.slice(1).map(Number) ?? [];
  return lines
    .filter((line) => !line.startsWith("\\"))
    .map((line) => ({
      type: { "+": "ADDED", "-": "REMOVED", " ": "CONTEXT" }[line[0]],
      text: line.slice(1),
      oldLine: line[0] === "+" ? undefined : oldLine++,
      newLine: line[0] === "-" ? undefined : newLine++,
    }));
}

/**
 * Returns the line of a comment in the pull request's last commit, or null if a push has changed that
 * line since the comment was made, which outdates the comment.
 */
export function currentLineOf(repository, { commit, path, line }) {
  if (!commit) return line;
  const diff = repository.git("--literal-pathspecs", "diff", "-U0", commit, "feature", "--", path);
  let shift = 0;
  for (const [, start, removed = 1, added = 1] of diff.matchAll(
    /^@@ -(\d+)(?:,(\d+))? \+\d+(?:,(\d+))?/gm,
  )) {
    if (line >= Number(start) && line < Number(start) + Number(removed)) return null;
    if (line > Number(start)) shift += added - removed;
  }
  return line + shift;
}

/** A page by `page` and `per_page`, with the `Link` header of GitHub and GitLab. */
export function linkedPage({ url }, items) {
  const page = Number(url.searchParams.get("page") ?? 1);
  const next = new URL(url);
  next.searchParams.set("page", page + 1);
  const links = [`<${url.origin}${url.pathname}?page=1>; rel="first"`];
  if (page * PAGE_SIZE < items.length) links.push(`<${next}>; rel="next"`);
  const body = items.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE);
  return { body, headers: { link: links.join(", ") } };
}

/**
 * `routes` maps "METHOD pattern" to a function of the request and the pattern's groups.
 * A test can set `intercept` to answer a request in the host's place.
 */
export async function startMock(t, { routes, isAuthorised }) {
  let lastId = 100;
  const mock = {
    /** Each has an `id`, a `body`, an `author`, `replies`, and on a line its `path`, `line` and `commit`. */
    comments: [],
    intercept: () => undefined,
    add(fields) {
      mock.comments.push({ id: ++lastId, author: "us", replies: [], version: 0, ...fields });
      return mock.comments.at(-1);
    },
    find: (id) => mock.comments.find((comment) => comment.id === Number(id)),
    remove(comment) {
      mock.comments.splice(mock.comments.indexOf(comment), 1);
      return { status: 204 };
    },
    /** The requests that change something, since the last call. */
    takeWrites: () =>
      requests.splice(0).filter(({ method, url }) => method !== "GET" && !/graphql/.test(url)),
  };
  const { origin, requests } = await serve(t, (request) => {
    const intercepted = mock.intercept(request);
    if (intercepted) return intercepted;
    if (!isAuthorised(request.headers)) return { status: 401, body: { message: "Unauthorized" } };
    if (request.body && request.headers["content-type"] !== "application/json")
      return { status: 415 };
    const json = request.body ? JSON.parse(request.body) : undefined;
    for (const [route, answer] of Object.entries(routes(mock))) {
      const match = new RegExp(`^${route}$`).exec(`${request.method} ${request.url.pathname}`);
      if (match) return answer({ ...request, json }, ...match.slice(1).map(decodeURIComponent));
    }
    return { status: 404, body: { message: "Not Found" } };
  });
  return Object.assign(mock, { origin, requests });
}
