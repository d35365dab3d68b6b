// These must compile. Each line after a @ts-expect-error must not.

import { type GlobalSetupContext, inject } from "rhum";

declare module "rhum" {
  interface ProvidedContext {
    databaseUrl: string;
    ports: number[];
  }
}

export function injected(): [string, number[]] {
  // @ts-expect-error it is not declared
  inject("databaseUri");
  // @ts-expect-error it is a string
  inject("databaseUrl") satisfies number;
  return [inject("databaseUrl"), inject("ports")];
}

export function provided({ provide }: GlobalSetupContext): void {
  provide("ports", [1]);
  // @ts-expect-error it is a list
  provide("ports", 1);
  // @ts-expect-error it is not declared
  provide("port", 1);
}
