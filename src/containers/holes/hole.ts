import type { Action, Engine } from "../../languages/actions/tree.js";
import type { Query } from "../../languages/promql/tree.js";
import type { Span } from "../../text/edits.js";

/** A query of which a template fills in parts, as in `up > {{ .Values.limit }}`. */
export interface QueryWithHoles {
  /** The query as parsed after each hole was replaced by its stand-in. */
  readonly query: Query;
  readonly holes: readonly Hole[];
  readonly engine: Engine;
}

/** Adjacent template actions that write a part of a query. The span counts in the query. */
export interface Hole extends Span {
  readonly kind: HoleKind;
  readonly text: string;
  readonly actions: readonly Action[];
  /** Query text of the same length as `text`, which replaces the hole so that the query parses. */
  readonly standIn: string;
}

/** The syntactic position of a hole, which decides the shape of its stand-in. */
export type HoleKind =
  | "text" // In a string or a comment.
  | "number"
  | "name"
  | "stream" // In LogQL: `HOLE | json`.
  | "stage" // In LogQL: `{a="b"} HOLE | json`.
  | "matcher" // `{HOLE}`
  | "operator" // `{a HOLE "b"}`
  | "value" // `{a=HOLE}`, or `|= HOLE` in LogQL.
  | "moreMatchers"; // `{a="b"HOLE}`
