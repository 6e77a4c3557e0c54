/** This error means that rulefmt reached a limit of its own. Prometheus might well succeed. */
export class LimitError extends Error {}
