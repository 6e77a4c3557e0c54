import type { HelmValue, Place, Text } from "./model.js";

/** One call of a template function, as the function's model sees it. */
export interface Call {
  /** The arguments in order. A piped value is the last one. */
  readonly args: readonly HelmValue[];
  readonly place: Place;
  /** Ends the analysis, because this call can depend on the layout of the queries. */
  readonly refuse: () => never;
  /** Describes the text that printing a value gives. */
  readonly print: (value: HelmValue) => Text;
  /** Ends the analysis unless the rules in this text stand where any layout is valid. */
  readonly checkPositions: (text: Text) => void;
  /** Reports that a collection has changed, so that code which has read it is analysed again. */
  readonly onChange: () => void;
}

/** Computes the abstract result of a function. Undefined means that nothing is known about the call. */
export type FunctionModel = (call: Call) => HelmValue | undefined;

/** Builds a table of models from entries whose keys list several names, such as "toJson toRawJson". */
export const byName = (models: Record<string, FunctionModel>): Map<string, FunctionModel> =>
  new Map(
    Object.entries(models).flatMap(([names, model]) =>
      names.split(" ").map((name) => [name, model] as const),
    ),
  );
