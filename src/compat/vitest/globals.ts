import * as vitest from "./mod.ts";

const {
  bench: _bench,
  inject: _inject,
  createExpect: _create,
  recordArtifact: _record,
  should: _should,
  ...names
} = vitest;

/** What the `globals` setting makes global. */
export const globals: object = names;
