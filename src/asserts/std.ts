// The npm build of @std/assert ships no types, so this is the one place that imports it.
// @ts-types="./std_types.d.ts"
export * from "@std/assert";
