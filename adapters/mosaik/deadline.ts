/** The promise's result, or undefined if it takes longer than this. No timer outlives the wait. */
export function within<T>(seconds: number, promise: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, seconds * 1000, undefined);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
