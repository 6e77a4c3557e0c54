import { spanAt, type Finding } from "../text/diagnostic.js";

/** A reason why a query or a file cannot be read or rewritten safely. */
export interface Obstacle {
  readonly code: string;
  readonly why: string;
}

/** Builds the note which tells the user that an obstacle made rulefmt skip a query or a file. */
export function leftAlone({ code, why }: Obstacle, at = spanAt(0)): Finding {
  return { severity: "note", code, at, message: `left alone: ${why}`, skipReason: why };
}
