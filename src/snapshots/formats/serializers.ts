// deno-lint-ignore-file no-explicit-any

import { TypeError } from "../../runtime/globals.ts";
import { format } from "../../values/format.ts";
import { isObject } from "../../values/kinds.ts";

/** A plugin for Jest's `pretty-format`, in either of its two forms. */
export interface SnapshotSerializer {
  /** Whether it prints this value. */
  test(value: any): unknown;
  /** Prints it, with the help of `printer`. */
  serialize?(
    value: any,
    config: any,
    indentation: string,
    depth: number,
    refs: any[],
    printer: (
      value: unknown,
      config: any,
      indentation: string,
      depth: number,
      refs: any[],
    ) => string,
  ): string;
  /** Prints it, in the older form. */
  print?(
    value: any,
    print: (value: unknown) => string,
    indent: (text: string) => string,
    options: any,
    colors: any,
  ): string;
}

/** The user's serializers, newest first. */
export const serializers: SnapshotSerializer[] = [];

/** `expect.addSnapshotSerializer`. */
export function addSnapshotSerializer(serializer: SnapshotSerializer): void {
  const isValid = isObject(serializer) && typeof serializer.test === "function" &&
    typeof (serializer.serialize ?? serializer.print) === "function";
  if (!isValid) {
    throw new TypeError(
      `Cannot add the serializer ${
        format(serializer, 80)
      }: pass { test, serialize } or { test, print }.`,
    );
  }
  serializers.unshift(serializer);
}
