/**
 * Fakes for time, `fetch`, subprocesses, the environment and modules. Each is undone when its case
 * or group ends.
 *
 * @module
 */

export { type FakeTime, fakeTime } from "./time/fake_time.ts";
export { type FakeFetch, fakeFetch } from "./http/fake_fetch.ts";
export { type FakeCommand, fakeCommand } from "./process/fake_command.ts";
export { fakeEnv } from "./process/fake_env.ts";
export { importWith } from "./modules/import_with.ts";
export { hoisted, mockModule, resetModules } from "./modules/mock_module.ts";
