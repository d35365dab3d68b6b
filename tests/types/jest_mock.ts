// Checked, never run. types_test.ts checks it a second time, against jest-mock's types.

import { Buffer } from "node:buffer";
import cp from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { fn, spyOn } from "rhum";

export function builtIns(): void {
  spyOn(globalThis, "fetch").mockImplementation((url) =>
    Promise.resolve(new Response(String(url)))
  );
  spyOn(globalThis, "fetch").mockImplementationOnce((_, init) => Promise.reject(init?.method));
  spyOn(globalThis, "structuredClone").mockImplementation((value) => value);
  spyOn(globalThis, "queueMicrotask").mockImplementation((work) => work());
  spyOn(globalThis, "addEventListener").mockImplementation((type, _listener) => void type.length);
  spyOn(globalThis, "URL").mockImplementation((url) => new URL(url));
  spyOn([1, 2], "map").mockImplementation((each) => [each(1, 0, [])]);
  spyOn([1, 2], "reduce").mockReturnValue(1);
  spyOn([1, 2] as const, "includes").mockReturnValue(true);
  spyOn(new Uint8Array(), "slice").mockImplementation((start) => new Uint8Array(start ?? 0));
  spyOn(new Map<string, number>(), "get").mockImplementation((key) => key.length);
  spyOn(Array, "from").mockImplementation((items) => [items]);
  spyOn(Array.prototype, "push").mockReturnValue(1);
  spyOn(Object, "keys").mockImplementation((object) => [String(object)]);
  spyOn(Object, "assign").mockImplementation((target) => target);
  spyOn(Promise, "all").mockResolvedValue([]);
  spyOn(JSON, "stringify").mockImplementation((value, _replacer, space) => `${value}${space}`);
  spyOn(String.prototype, "replace").mockImplementation((_pattern, replacer) => replacer(""));
  spyOn(Date.prototype, "toLocaleString").mockImplementation((locale) => String(locale));
  spyOn(crypto, "getRandomValues").mockImplementation((array) => array);
  spyOn(crypto.subtle, "generateKey").mockImplementation((name) => Promise.reject(name));
  spyOn(Deno, "readTextFile").mockImplementation((file) => Promise.resolve(String(file)));
  spyOn(Deno, "resolveDns").mockImplementation((name) => Promise.resolve([name]));
  spyOn(fs, "readFileSync").mockImplementation((file) => String(file));
  spyOn(fs, "readFileSync").mockReturnValue("text");
  spyOn(fs, "readFile").mockImplementation((_file, done) => done(null, Buffer.from("")));
  spyOn(fs, "mkdirSync").mockImplementation((folder) => String(folder));
  spyOn(fs, "statSync").mockImplementation((_file, _options) => undefined);
  spyOn(fs.promises, "readFile").mockImplementation((file) => Promise.resolve(String(file)));
  spyOn(fs.promises, "readdir").mockResolvedValue([]);
  spyOn(cp, "execSync").mockImplementation((line) => line.trim());
  spyOn(cp, "spawn").mockImplementation((program, args) => cp.fork(program, args));
  spyOn(process, "exit").mockImplementation((code) => {
    throw code;
  });
  spyOn(process, "on").mockImplementation((_event, _listener) => process);
  spyOn(process.stdout, "write").mockImplementation((text) => text.length > 0);
  spyOn(process, "platform", "get").mockReturnValue("linux");
  spyOn(path, "join").withImplementation((...parts) => parts[0], () => {});
  spyOn(fs, "existsSync").withImplementation((file) => !file, () => Promise.resolve()).then();
  spyOn({} as { save?(id: number): void }, "save").mockImplementation((id) => void id.toFixed());
  fn<typeof fetch>().mockImplementation((url) => Promise.resolve(new Response(String(url))));
  fn<<T>(items: T[]) => T>().mockImplementation((items) => items[0]);
  fn<(this: Date) => number>().mockImplementation(function () {
    return this.getTime();
  });
  fn<() => Promise<void>>().mockResolvedValue().mockReturnValueOnce(Promise.resolve());
}
