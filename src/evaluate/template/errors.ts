import type { Place } from "./place.js";

/** A fault describes an error as data, so that no caller needs to read the message. */
export interface Fault {
  /** The kind is undefined for the errors that no caller needs to tell apart. */
  readonly kind?: FaultKind;
  /** These are the Go types that the message names, with an expected type before a given type. */
  readonly types?: readonly string[];
}

export type FaultKind =
  | "argumentCount"
  | "argumentType"
  | "incompatibleTypes"
  | "indexOutOfRange"
  | "invalidNumber"
  | "invalidRegexp"
  | "notAFunction"
  | "unknownField"
  | "unknownTemplate";

/** A template function throws this error, with Go's message, where Go's function returns one. */
export class CallError extends Error {
  constructor(
    message: string,
    readonly fault: Fault = {},
  ) {
    super(message);
  }
}

/** This error is about an argument's value and not its type, so other data may not cause it. */
export class ContentError extends CallError {}

/** This error ends the execution of a template. Its message is the same as Go's. */
export class ExecutionError extends Error {
  constructor(
    message: string,
    readonly fault: Fault,
    readonly place: Place,
    /** This field names the `define` block that was running, if it was not the main template. */
    readonly template: string | undefined,
    /** This field is true if other labels, values or query results might avoid the error. */
    readonly dependsOnData: boolean,
  ) {
    super(message);
  }
}

/** Makes an error whose message ends with a Go type, such as "len of type float64". */
export const typeError = (prefix: string, type: string): CallError =>
  new CallError(`${prefix} ${type}`, { types: [type] });
