/** Matches a position that a message names, such as `at my rules/a.yml:12`. A path can hold spaces. */
const OTHER_PLACE = /\bat .+?:\d+(?=[\s,;]|$)/g;

/**
 * Reduces a message to its lower-case letters, so that the same problem gives the same text after a
 * query is reformatted, a position that the message names moves, or a measured number changes.
 */
export const gistOf = (message: string): string =>
  message
    .replace(OTHER_PLACE, "")
    .replace(/[^\p{L}_]/gu, "")
    .toLowerCase();
