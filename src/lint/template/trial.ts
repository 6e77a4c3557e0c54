import { runAlertTemplate, type AlertContext } from "../../evaluate/template/alert-template.js";
import { ExecutionError } from "../../evaluate/template/errors.js";
import { findComplaint, type Complaint } from "../../evaluate/template/fmt/complaints.js";
import { TemplateLimitError } from "../../evaluate/template/limits.js";
import { pipelineSpan } from "../../evaluate/template/place.js";
import type { Pipeline, Template } from "../../languages/go-template/tree.js";
import type { Finding } from "../../text/diagnostic.js";
import { problem } from "../check.js";
import { adviceOnComplaint, adviceOnFault } from "./advice.js";

// This file runs a template on made-up alerts, to find errors that every real alert would hit.

/** This map of labels returns the same placeholder value for every label name. */
class PlaceholderLabels extends Map<string, string> {
  constructor(private readonly placeholder: string) {
    super([["instance", placeholder]]);
  }

  override get(): string {
    return this.placeholder;
  }
}

/**
 * The made-up alerts use these values: "0" parses as a number or a duration, and the long label can
 * be sliced.
 */
const PLACEHOLDERS = [
  { label: "0", value: 1 },
  { label: "1".padStart(200, "0"), value: 12.5 },
] as const;

const SERVER = new URL("http://prometheus.invalid");

export const READS_HISTOGRAM = /(?:\$value|\.Value)\.(?:Count|Sum|String)\b/;
/**
 * This pattern finds `$x = …`, after which a variable's type may depend on the branches that ran.
 */
const ASSIGNS = /\$\w*\s*=/;

function alertWith({ label, value }: (typeof PLACEHOLDERS)[number], source: string): AlertContext {
  const labels = new PlaceholderLabels(label);
  const histogram = { text: "{}", count: value, sum: value };
  const sample = { labels, value: READS_HISTOGRAM.test(source) ? histogram : value };
  return {
    name: "",
    sample,
    externalLabels: labels,
    externalUrl: SERVER.origin,
    webUrl: SERVER,
    target: 3,
    time: 0,
    query: () => [sample, sample, sample],
  };
}

interface Trial {
  readonly error?: ExecutionError;
  /** This map holds each action whose output has a printf complaint, such as `%!d(float64=1)`. */
  readonly complaints: ReadonlyMap<Pipeline, Complaint>;
}

function attemptRun(template: Template, source: string, alert: AlertContext): Trial {
  const complaints = new Map<Pipeline, Complaint>();
  const onOutput = (pipeline: Pipeline, text: string): void => {
    const complaint = findComplaint(text);
    if (complaint && !source.includes(complaint.text)) complaints.set(pipeline, complaint);
  };
  try {
    runAlertTemplate(template, alert, { takesEveryBranch: !ASSIGNS.test(source), onOutput });
  } catch (error) {
    if (error instanceof ExecutionError) return { error, complaints };
    if (!(error instanceof TemplateLimitError)) throw error;
  }
  return { complaints };
}

/** These functions cut text, so their result for a placeholder says nothing about a real label. */
const CUTS_TEXT = /\b(?:reReplaceAll|slice|stripDomain|stripPort)\b/;

/**
 * Returns an error that any real alert would hit: a type error, or an error about a value that
 * every trial hit at the same place and that another value could not avoid.
 */
function findCertainError(trials: readonly Trial[], source: string): ExecutionError | undefined {
  const errors = trials.map(({ error }) => error);
  const ofType = errors.find((error) => error?.dependsOnData === false);
  const [first] = errors;
  if (ofType || !first) return ofType;
  const isEverywhere = errors.every((error) => error?.place.offset === first.place.offset);
  const { kind } = first.fault;
  const mayBeAvoidable =
    kind === "indexOutOfRange" || (CUTS_TEXT.test(source) && kind !== "invalidRegexp");
  return isEverywhere && !mayBeAvoidable ? first : undefined;
}

const trialsOf = (template: Template, source: string): Trial[] =>
  PLACEHOLDERS.map((each) => attemptRun(template, source, alertWith(each, source)));

export const runsWithoutFault = (template: Template, source: string): boolean =>
  trialsOf(template, source).every(({ error, complaints }) => !error && complaints.size === 0);

export function checkByRunning(template: Template, source: string): Finding[] {
  const trials = trialsOf(template, source);
  const problems = [...(trials[0]?.complaints ?? [])].map(([pipeline, complaint]) => {
    const message = `this prints "${complaint.text.replace(/=[^,)]*/g, "=…")}"; ${adviceOnComplaint(complaint)}`;
    return problem("warning", pipelineSpan(pipeline), message, "failing-template");
  });
  const error = findCertainError(trials, source);
  if (!error) return problems;
  const message = `the alert sends an error in place of this text: ${error.message}; ${adviceOnFault(error.fault)}`;
  return [...problems, problem("bug", error.place.span, message, "failing-template")];
}
