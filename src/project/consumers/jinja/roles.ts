import { basename } from "node:path";
import { withSlashes } from "../../files/paths.js";
import { pathMatcherOf, type Pattern } from "../tracing/patterns.js";

const IN_ROLE = /^(.*\/roles\/.+?)\/(defaults|vars|tasks|handlers|templates|files|meta)\//;

/** Returns the folder of the Ansible role that holds a file, and the role's subfolder, such as `vars`. */
export function roleOf(path: string): { role: string; part: string } | undefined {
  const [, role, part] = IN_ROLE.exec(withSlashes(path)) ?? [];
  return role && part ? { role, part } : undefined;
}

export const withoutSaltRoot = (path: Pattern): Pattern =>
  path.replace(/^salt:\/\/|^\/srv\/(?:salt|pillar)\//, "");

/** Returns a test for the files that `path` can name in `reader`. A role does not search other roles. */
export function fileMatcherOf(path: Pattern, reader: string): (file: string) => boolean {
  const matches = pathMatcherOf(withoutSaltRoot(path));
  const ownRole = roleOf(reader)?.role;
  return (file) => {
    if (!matches(file)) return false;
    const role = roleOf(file)?.role;
    return !ownRole || !role || role === ownRole || path.includes(`${basename(role)}/`);
  };
}
