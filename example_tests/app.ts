/** Starts the app that the quick start tests. */
export function run(): boolean {
  return true;
}

/** Stops it. */
export function close(): Promise<boolean> {
  return Promise.resolve(true);
}
