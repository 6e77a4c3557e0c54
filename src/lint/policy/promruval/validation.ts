import type { NotRun } from "../../setup.js";
import type { GroupRequirement, Requirement } from "../require/requirement.js";
import { table, type Fields, type Parser, type Values } from "../settings.js";

export const SCOPES = ["Alert", "Recording rule", "All rules", "Group"] as const;
export type Scope = (typeof SCOPES)[number];

/** A validation with its parameters. One with neither requirement is not run at all. */
export interface Validation {
  readonly rule?: Requirement;
  readonly group?: GroupRequirement;
  readonly notRun?: NotRun | undefined;
}

export type Definition = Parser<Validation>;

export const define =
  <F extends Fields>(params: F, build: (values: Values<F>) => Validation): Definition =>
  (setting) =>
    build(table("parameter", params)(setting));

export const onRule = <F extends Fields>(
  params: F,
  build: (values: Values<F>) => Requirement,
): Definition => define(params, (values) => ({ rule: build(values) }));

export const onGroup = <F extends Fields>(
  params: F,
  build: (values: Values<F>) => GroupRequirement,
): Definition => define(params, (values) => ({ group: build(values) }));
