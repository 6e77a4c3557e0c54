import type { LiveCheck } from "../../lint/live/live-check.js";
import type { NotRun } from "../../lint/not-run.js";
import type { GroupRequirement, Requirement } from "../requirements/requirement.js";
import { table, type Fields, type Parser, type Values } from "../settings.js";

export const SCOPES = ["Alert", "Recording rule", "All rules", "Group"] as const;
export type Scope = (typeof SCOPES)[number];

/** A configured promruval validation. Without `rule` or `group`, it cannot run offline. */
export interface Validation {
  readonly rule?: Requirement;
  readonly group?: GroupRequirement;
  readonly notRun?: NotRun | undefined;
  /** Builds the part of the validation that needs the network. An offline run never calls this. */
  readonly readLive?: (() => Pick<LiveCheck, "withServer" | "withLinks">) | undefined;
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

export const noParams = (rule: Requirement): Definition => define({}, () => ({ rule }));
