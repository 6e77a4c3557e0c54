import type { Rule } from "../../rules/model.js";
import { ServerError } from "./api.js";
import type { Server } from "./live-check.js";

/** Mimir allows these characters in a tenant's ID, and puts `|` between several IDs. */
const TENANT_IDS = /^[\w!.*'()|-]+$/;

/**
 * Returns the server as the rule sees it. Mimir evaluates a group with `source_tenants` on the data
 * of those tenants only. Throws a `ServerError` if a tenant is not known, as in `{{ .tenant }}`.
 */
export function asSeenBy({ group }: Rule, server: Server): Server {
  const tenants = group?.sourceTenants.map(({ name }) => name ?? "") ?? [];
  if (tenants.length === 0) return server;
  if (!tenants.every((tenant) => TENANT_IDS.test(tenant)))
    throw new ServerError("unsupported", "is not asked for source_tenants that are no plain IDs");
  return { ...server, api: server.api.forTenants(tenants) };
}
