import {
  duration,
  number,
  optional,
  refuse,
  table,
  text,
  unlessEmpty,
  unused,
  type Field,
  type Fields,
  type Parser,
  type Values,
} from "../settings.js";
import { parseHcl, type Environment } from "./hcl.js";
import { patterns } from "./paths.js";

// pint's `ci` and `repository` blocks may name environment variables that are set only in CI. So a
// plain lint checks their keys, and only `--changed` and `--comment` read the branch and the hosts.

const withKeys = (...keys: string[]): Field<unknown> => optional(table("setting", unused(...keys)));

export const ciBlock = table("setting", {
  ...unused("baseBranch", "maxCommits"),
  include: patterns,
  exclude: patterns,
});

export const repositoryBlock = table("setting", {
  bitbucket: withKeys("uri", "timeout", "project", "repository", "maxComments"),
  github: withKeys("baseuri", "uploaduri", "timeout", "owner", "repo", "maxComments"),
  gitlab: withKeys("uri", "timeout", "project", "maxComments"),
});

/** Makes a parser that reads only the listed keys of a table, and ignores all other keys. */
const pickKeys =
  <F extends Fields>(fields: F): Parser<Values<F>> =>
  (setting) => {
    const parse = table("setting", fields);
    if (setting.kind !== "table") return parse(setting);
    const entries = setting.entries.filter(({ key }) => Object.hasOwn(fields, key.text));
    return parse({ ...setting, entries });
  };

const optionalText = unlessEmpty((setting) => text(setting).text);

const wholeNumber: Parser<number> = (setting) => {
  const value = number(setting);
  return Number.isInteger(value) ? value : refuse(setting, "expected a whole number");
};

const limits = { timeout: unlessEmpty(duration), maxComments: unlessEmpty(wholeNumber) };
const uriAndProject = { uri: optionalText, project: optionalText };
const github = { baseuri: optionalText, owner: optionalText, repo: optionalText };

const hosts = pickKeys({
  github: optional(pickKeys({ ...github, ...limits })),
  gitlab: optional(pickKeys({ ...uriAndProject, ...limits })),
  bitbucket: optional(pickKeys({ ...uriAndProject, repository: optionalText, ...limits })),
});

export type HostBlocks = Partial<ReturnType<typeof hosts>>;

export function readHostBlocks(source: string, environment: Environment): HostBlocks | undefined {
  return pickKeys({ repository: optional(hosts) })(parseHcl(source, environment)).repository;
}

export function readBaseBranch(source: string, environment: Environment): string | undefined {
  const file = pickKeys({ ci: optional(pickKeys({ baseBranch: optionalText })) });
  return file(parseHcl(source, environment)).ci?.baseBranch;
}
