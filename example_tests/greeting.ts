import { hostname } from "node:os";

/** The code that modules_test.ts tests. */
export function greet(): string {
  return `Hello from ${hostname()}`;
}
