/** Node ends a longer timer at once. */
const LONGEST_MS = 2 ** 31 - 1;

/** The promise's result, or undefined if it takes longer than this. No timer outlives the wait. */
export function within<T>(seconds: number, promise: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, Math.min(seconds * 1000, LONGEST_MS), undefined);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
