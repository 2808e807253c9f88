export type MaybePromise<T> = T | Promise<T>;

/** Any library's promise will do. */
export function isPromise<T>(result: MaybePromise<T>): result is Promise<T> {
  return typeof result === 'object' && typeof (result as Promise<T> | null)?.then === 'function';
}
