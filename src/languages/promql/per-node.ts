import type { Expr } from "./tree.js";

/** Caches a function's result for each tree node, so repeated calls do not walk it again. */
export function perNode<T, Key extends object = Expr>(derive: (key: Key) => T): (key: Key) => T {
  const cache = new WeakMap<Key, T>();
  return (key) => {
    let result = cache.get(key);
    if (result === undefined) cache.set(key, (result = derive(key)));
    return result;
  };
}
