// A debugger's side of the inspector protocol, for a command that it starts on loopback.

import assert from "node:assert/strict";
import { CLI, type Project } from "./project.ts";

/** Starts the command with an `--inspect` flag, and attaches once it has printed its address. */
export async function debug(project: Project, flag: string, args: string[]) {
  const words = ["run", "-A", CLI, `${flag}=127.0.0.1:0`, "--no-check", ...args];
  const child = project.command(Deno.execPath(), words).spawn();
  let [output, hasEnded] = ["", false];
  let wake = () => {};
  const deadline = setTimeout(() => child.kill(), 90_000);
  const ended = Promise.all([child.stdout, child.stderr].map(async (pipe) => {
    for await (const text of pipe.pipeThrough(new TextDecoderStream())) (output += text), wake();
  })).then(() => child.status).finally(() => (clearTimeout(deadline), hasEnded = true, wake()));
  const until = async <T>(find: () => T): Promise<NonNullable<T>> => {
    for (;;) {
      const found = find();
      if (found) return found;
      assert.ok(!hasEnded, `The run ended too soon:\n${output}`);
      await new Promise<void>((resolve) => wake = resolve);
    }
  };
  const printed = (pattern: RegExp) => until(() => pattern.exec(output));

  const socket = new WebSocket((await printed(/listening on (ws:\/\/127\.0\.0\.1:\S+)\s/))[1]);
  const [scripts, answers, pauses] = [new Map(), new Map(), [] as { callFrames: never[] }[]];
  socket.onopen = () => wake();
  socket.onmessage = ({ data }) => {
    const { id, method, params, result, error } = JSON.parse(data);
    if (id) answers.set(id, result ?? error);
    if (method === "Debugger.scriptParsed") scripts.set(params.scriptId, params);
    if (method === "Debugger.paused") pauses.push(params);
    wake();
  };
  await until(() => socket.readyState === WebSocket.OPEN);
  let calls = 0;
  const call = (method: string, params = {}) => {
    const id = ++calls;
    socket.send(JSON.stringify({ id, method, params }));
    return until(() => answers.get(id));
  };
  await call("Runtime.enable");
  await call("Debugger.enable");

  return {
    call,
    printed,
    /** Waits for a pause, and gives its place in the source, as an editor would show it. */
    async paused() {
      const [{ location }] = (await until(() => pauses.shift())).callFrames as {
        location: { scriptId: string; lineNumber: number; columnNumber: number };
      }[];
      const { url, sourceMapURL } = scripts.get(location.scriptId);
      const { SourceMap } = await import("node:module");
      const map = sourceMapURL && new SourceMap(JSON.parse(atob(sourceMapURL.split(",")[1])));
      const entry = map && map.findEntry(location.lineNumber, location.columnNumber);
      return `${url.split("/").at(-1)}:${(entry?.originalLine ?? location.lineNumber) + 1}`;
    },
    async detach() {
      socket.close();
      const { code } = await ended;
      return { code, output };
    },
  };
}
