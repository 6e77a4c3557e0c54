import { escapeXml } from "./xml.js";

export interface CaseReport {
  readonly name: string;
  readonly failures: readonly string[];
  /** This says why the test could not run to a verdict, for example because it passed a limit. */
  readonly error?: string | undefined;
}

export interface SuiteReport {
  readonly path: string;
  readonly startedAt: Date;
  readonly cases: readonly CaseReport[];
}

function renderCase({ name, failures, error }: CaseReport): string {
  const elements = [
    ...failures.map((text) => `<failure>${escapeXml(text)}</failure>`),
    ...(error === undefined ? [] : [`<error>${escapeXml(error)}</error>`]),
  ];
  return `    <testcase name="${escapeXml(name)}">${elements.join("")}</testcase>`;
}

/** Renders JUnit XML with the same elements and attributes as promtool's report. */
export function renderJunit(suites: readonly SuiteReport[]): string {
  const lines = suites.flatMap(({ path, startedAt, cases }) => {
    const attributes = Object.entries({
      name: escapeXml(path),
      tests: cases.length,
      failures: cases.filter(({ failures }) => failures.length > 0).length,
      errors: cases.filter(({ error }) => error !== undefined).length,
      skipped: 0,
      timestamp: startedAt.toISOString().replace(/\..*/, ""),
    }).map(([name, value]) => `${name}="${value}"`);
    return [`  <testsuite ${attributes.join(" ")}>`, ...cases.map(renderCase), "  </testsuite>"];
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    "<testsuites>",
    ...lines,
    "</testsuites>\n",
  ].join("\n");
}
