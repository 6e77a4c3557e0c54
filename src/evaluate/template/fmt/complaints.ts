/** Go's `printf` never fails. It writes a complaint such as `%!d(float64=1.5)` into its result. */
export interface Complaint {
  readonly text: string;
  /** The verb is empty when the complaint is about the whole format, as in `%!(NOVERB)`. */
  readonly verb: string;
  /** This field is the argument's Go type, and is undefined if the complaint shows no argument. */
  readonly type: string | undefined;
}

export const writeComplaint = (verb: string, detail: string): string => `%!${verb}(${detail})`;

/** Finds the first complaint in a text, which variables and functions may have passed along. */
export function findComplaint(output: string): Complaint | undefined {
  const [text, verb = "", type] = /%!([^(]?)\((?:([^()=]*)=)?[^()]*\)/.exec(output) ?? [];
  return text === undefined ? undefined : { text, verb, type };
}
