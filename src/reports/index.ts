import type { Report } from "../project/lint/report.js";

type Render = (report: Report) => string;

/** This loads the renderer for each `--reporter` except `text`, which prints plain diagnostics. */
export const REPORTS: Readonly<Record<string, (() => Promise<Render>) | undefined>> = {
  json: async () => (await import("./json.js")).renderJson,
  github: async () => (await import("./github.js")).renderGithub,
  sarif: async () => (await import("./sarif.js")).renderSarif,
  checkstyle: async () => (await import("./checkstyle.js")).renderCheckstyle,
  gitlab: async () => (await import("./gitlab.js")).renderGitlab,
  teamcity: async () => (await import("./teamcity.js")).renderTeamcity,
};
