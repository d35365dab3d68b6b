// Preloaded by `deno test` before each browser test file. It keeps Deno from running that file, and
// registers in its place one test for each that the page found. The file stays Deno's main module,
// so that Deno itself decides its name, its shard and its snapshot file.

import { TREE_SEPARATOR } from "../../runner/names.ts";
import { TEST_LOCATION } from "../../runtime/deno_core.ts";
import { frameOfUrl } from "../../runtime/paths.ts";
import {
  commandSettings,
  HOST_VARIABLE,
  INLINE_SNAPSHOTS_KEY,
  NOTE_KEY,
  OWN_HOOK_KEY,
  registry,
} from "../../runtime/protocol.ts";
import { withFrames } from "../../runtime/stack.ts";
import { stepperAt } from "../../runtime/stepper.ts";
import { readSnapshotsToUpdate } from "../../snapshots/stored_snapshots.ts";
import { Peer } from "../peer.ts";
import type { HostMethods, IsolateMethods, Thrown } from "../protocol.ts";
import { blankMainModule } from "./blank_main.ts";
import { linesOf, lineWriter } from "./connection.ts";

const NO_SANITIZERS = { sanitizeOps: false, sanitizeResources: false, sanitizeExit: false };

/** The running test's context, and its steps'. */
const contexts = new Map<number, Promise<Deno.TestContext>>();
const steps = new Map<number, (errors: Thrown[]) => Promise<boolean>>();
const counters = new Map<string, unknown>();
const inlineSnapshots: unknown[] | undefined = Reflect.get(
  globalThis,
  Symbol.for(INLINE_SNAPSHOTS_KEY),
);

function revive({ name, message, frames, cause, errors }: Thrown): Error {
  const options = cause && { cause: revive(cause) };
  const error = withFrames(
    0,
    () =>
      errors
        ? new AggregateError(errors.map(revive), message, options)
        : new Error(message, options),
  );
  // Deno prints the message, and then all of the stack but its first line.
  const lines = frames.map(({ name, place }) =>
    name ? `${name} (${frameOfUrl(place)})` : frameOfUrl(place)
  );
  const stack = [`${name}: ${message.split("\n", 1)[0]}`, ...lines].join("\n    at ");
  return Object.assign(error, { name, stack });
}

function throwAll(errors: Thrown[], screenshot?: string): void {
  if (errors.length === 0) return;
  const whole = errors.length === 1
    ? errors[0]!
    : { name: "AggregateError", message: `${errors.length} errors`, frames: [], errors };
  const message = `${whole.message.trimEnd()}\n\nScreenshot: ${screenshot}`;
  throw revive(screenshot ? { ...whole, message } : whole);
}

/** One promise, since two imports may end in either order, and snapshots are numbered by theirs. */
let unpacker: Promise<typeof import("./unpack_value.ts")> | undefined;

const methods: IsolateMethods = {
  log: (text) => console.log("%s", text),
  print: async (value) => (await (unpacker ??= import("./unpack_value.ts"))).printPacked(value),
  async matchSnapshot(name, counter, text) {
    if (!counters.has(counter)) counters.set(counter, new String(name));
    const serializer = (): string => text as string;
    // Given null, Deno rejects the serializer's result, but still advances the snapshot counter.
    return await (await contexts.get(0)!)
      .assertSnapshot(0, { name: counters.get(counter) as string, serializer })
      .then(() => null, ({ message }) => message);
  },
  inlineSnapshots(snapshots) {
    // Under `compat`, changes to a `.snap` file come this way too. A page cannot choose which file.
    for (const each of snapshots) {
      inlineSnapshots?.push("url" in each ? { ...each, url: Deno.mainModule } : each);
    }
  },
  startStep(id, parent, name, place, ignore) {
    const start = Promise.withResolvers<Deno.TestContext>();
    const end = Promise.withResolvers<Thrown[]>();
    const fn = async (t: Deno.TestContext): Promise<void> => {
      start.resolve(t);
      throwAll(await end.promise);
    };
    const verdict = contexts.get(parent)!
      .then((t) => stepperAt(place)(t, { name, ignore, fn, ...NO_SANITIZERS }));
    contexts.set(id, start.promise);
    steps.set(id, (errors) => (end.resolve(errors), verdict));
  },
  endStep: (id, errors) => steps.get(id)!(errors),
};

await blankMainModule();

const [port, secret] = Deno.env.get(HOST_VARIABLE)!.split(" ");
const socket = await Deno.connect({ hostname: "127.0.0.1", port: Number(port) });
socket.setNoDelay(true);
const host = new Peer<HostMethods>(lineWriter(socket), methods);
host.send(secret!);
(async (): Promise<void> => {
  for await (const line of linesOf(socket)) host.receive(line);
  host.close(new Error("The rhum command has ended."));
})();

/** Refs the socket only for a call, since a preload ends only once the event loop is empty. */
function whileWaiting<T>(answer: Promise<T>): Promise<T> {
  socket.ref();
  return answer.finally(() => socket.unref());
}

const { tests, errors } = await whileWaiting(host.call("open", Deno.mainModule, {
  settings: { separator: TREE_SEPARATOR, ...commandSettings() },
  writesSnapshots: inlineSnapshots !== undefined,
  isListing: registry()?.isListing,
  storedSnapshots: readSnapshotsToUpdate(),
  deno: { args: Deno.args, noColor: Deno.noColor, version: Deno.version },
}));
throwAll(errors);

/** Deno retries no test whose hook fails, so failures that must stand are thrown from a hook. */
const finalFailures = new Map<number, () => void>();
let latest = -1;

tests.forEach(({ name, place, options, note }, index) => {
  if (!registry()?.stackFor(place)) note.stacks = undefined;
  const fn = async (t: Deno.TestContext): Promise<void> => {
    latest = index;
    contexts.set(0, Promise.resolve(t));
    const { errors, isFinal, screenshot } = await whileWaiting(host.call("run", index));
    if (screenshot && errors.length === 0) console.log("Screenshot: %s", screenshot);
    if (isFinal) finalFailures.set(index, () => throwAll(errors, screenshot));
    else throwAll(errors, screenshot);
  };
  Deno.test({
    ...options,
    ...NO_SANITIZERS,
    name,
    fn: Object.assign(fn, { [TEST_LOCATION]: place, [Symbol.for(NOTE_KEY)]: note }),
  });
});
const leftOut = tests.flatMap(({ note }, index) => note.isLeftOut ? [index] : []);
if (leftOut.length > 0) await whileWaiting(host.call("leaveOut", leftOut));
Deno.test.afterEach(() => finalFailures.get(latest)?.());
const end = async (): Promise<void> => throwAll(await whileWaiting(host.call("end")));
Deno.test.afterAll(Object.assign(end, { [Symbol.for(OWN_HOOK_KEY)]: true }));
