import { attributes, textElement, xmlDocument } from "./xml.js";

export interface CaseReport {
  readonly name: string;
  readonly failure?: string;
  /** This says why the test could not run to a verdict, for example because it passed a limit. */
  readonly error?: string | undefined;
}

export interface SuiteReport {
  readonly path: string;
  readonly startedAt: Date;
  readonly cases: readonly CaseReport[];
}

function renderCase({ name, failure, error }: CaseReport): string {
  const content = textElement("failure", failure) + textElement("error", error);
  return `    <testcase ${attributes({ name })}>${content}</testcase>`;
}

/** Renders JUnit XML with the same elements and attributes as promtool's report. */
export function renderJunit(suites: readonly SuiteReport[]): string {
  const lines = suites.flatMap(({ path, startedAt, cases }) => {
    const totals = attributes({
      name: path,
      tests: cases.length,
      failures: cases.filter(({ failure }) => failure !== undefined).length,
      errors: cases.filter(({ error }) => error !== undefined).length,
      skipped: 0,
      timestamp: startedAt.toISOString().replace(/\..*/, ""),
    });
    return [`  <testsuite ${totals}>`, ...cases.map(renderCase), "  </testsuite>"];
  });
  return xmlDocument(["<testsuites>", ...lines, "</testsuites>"]);
}
