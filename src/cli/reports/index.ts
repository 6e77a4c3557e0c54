import { renderCheckstyle } from "./checkstyle.js";
import { renderGithub } from "./github.js";
import { toJson, type Report } from "./report.js";
import { renderSarif } from "./sarif.js";

/** The reports for programs, which go to standard output. `text` is the usual diagnostics. */
export const REPORTS: Readonly<Record<string, ((report: Report) => string) | undefined>> = {
  json: ({ entries, notRun }) => toJson({ diagnostics: entries, notRun }),
  github: renderGithub,
  sarif: renderSarif,
  checkstyle: renderCheckstyle,
};
