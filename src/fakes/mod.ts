/**
 * Fakes for time, `fetch`, subprocesses, the environment and modules. Each is undone when its case
 * or group ends.
 *
 * @module
 */

export { type FakeTime, fakeTime } from "./time.ts";
export { type FakeFetch, fakeFetch } from "./fetch.ts";
export { type FakeCommand, fakeCommand } from "./command.ts";
export { fakeEnv } from "./env.ts";
export { importWith } from "./import_with.ts";
