import { live } from "../../runtime/globals.ts";
import { format } from "../../values/format.ts";
import { isError } from "../../values/kinds.ts";
import { host } from "./host_link.ts";
import { describeThrown } from "./thrown.ts";

const METHODS = [
  "log",
  "info",
  "debug",
  "warn",
  "error",
  "dir",
  "table",
  "trace",
  "group",
] as const;
const MAX_LENGTH = 10_000;

function show(value: unknown): string {
  if (!isError(value)) return typeof value === "string" ? value : format(value, MAX_LENGTH);
  const { name, message, frames } = describeThrown(value);
  return [`${name}: ${message}`, ...frames.map(({ place }) => place)].join("\n    at ");
}

function print([first, ...rest]: unknown[]): string {
  const lead = typeof first !== "string" || rest.length === 0 ? show(first) : first.replace(
    /%[sdifoOc%]/g,
    (token) => {
      if (token === "%%") return "%";
      if (rest.length === 0) return token;
      const value = rest.shift();
      return token === "%c" ? "" : show(value);
    },
  );
  return [lead, ...rest.map(show)].join(" ");
}

/** Sends the page's console output to the test's isolate, to be printed there. */
export function forwardConsole(): void {
  for (const name of METHODS) {
    live.console[name] = (...args: unknown[]): void =>
      host.tell("log", args.length ? print(args) : "");
  }
  live.console.assert = (holds, ...args): void => {
    if (!holds) host.tell("log", `Assertion failed${args.length ? `: ${print(args)}` : ""}`);
  };
}
