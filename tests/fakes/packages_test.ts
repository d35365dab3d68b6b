import assert from "node:assert/strict";
import { green, red } from "../support/checks.ts";
import { isWindows, projectTest } from "../support/project.ts";

// Loading the packages costs more than all the cases, so the passing ones share a run.
const IMPORTS =
  `import { exec, spawn } from "node:child_process"; import { once } from "node:events";
    import http from "node:http"; import https from "node:https";
    import { promisify } from "node:util"; import { gzipSync } from "node:zlib";
    import axios from "axios"; import got from "got"; import nodeFetch from "node-fetch";
    import { execa, execaSync } from "execa"; import { expect } from "rhum";
    import { fakeCommand, fakeEnv, fakeFetch, fakeTime } from "rhum/fakes";
    // On Windows, execa starts cmd.exe or a full path, which a route for the bare name misses.
    const execaCase = ${isWindows} ? Rhum.skip : testCase;`;

/** Each client gets its routes' replies, errors and timeouts. */
const CLIENTS = `
    const agents = { http: new http.Agent({ keepAlive: true }), https: new https.Agent({ keepAlive: true }) };
    const clients = {
      axios: async (url, data, timeout) =>
        (await axios.post(url, data, { httpAgent: agents.http, httpsAgent: agents.https, proxy: false, timeout })).data,
      got: (url, json, request) => got.post(url, { json, agent: agents, timeout: { request } }).json(),
      nodeFetch: async (url, data, timeout) => (await nodeFetch(url, {
        method: "POST", body: JSON.stringify(data), agent: (to) => agents[to.protocol.slice(0, -1)],
        signal: timeout && AbortSignal.timeout(timeout),
      })).json(),
    };
    for (const scheme of ["http", "https"]) testSuite(scheme, () => {
      for (const [name, post] of Object.entries(clients)) testCase(name, async () => {
        const base = scheme + "://localhost";
        const server = fakeFetch({ node: true })
          .on("POST", "/old", new Response(null, { status: 307, headers: { Location: "/new" } }))
          .on("POST", base + "/new", async (request) =>
            new Response(gzipSync(await request.text()), { headers: { "Content-Encoding": "gzip" } }))
          .on("POST", "/down", new Error("offline"))
          .on("POST", "/slow", () => new Promise(() => {}));
        expect(await Promise.all([1, 2].map((n) => post(base + "/old", { n })))).toEqual([{ n: 1 }, { n: 2 }]);
        expect(await server.requests[0].json()).toEqual({ n: 1 });
        await expect(post(base + "/down", {})).rejects.toThrow("offline");
        await expect(post(base + "/slow", {}, 30)).rejects.toThrow(/timeout|abort/i);
        fakeTime(0, { node: true });
        expect(await post(base + "/new", { n: 3 })).toEqual({ n: 3 });
      });
    });
    testSuite("execa", () => execaCase("runs", async () => {
      const shell = fakeCommand({ node: true })
        .on("git", (args) => ({ stdout: args.join() + "\\n", stderr: "warned", code: args[0] === "bad" ? 2 : 0 }))
        .on("cat", (_, stdin) => ({ stdout: stdin }))
        .on("sleep", () => new Promise(() => {}))
        .on("absent", new Deno.errors.NotFound());
      expect(await execa\`git status -s\`).toMatchObject({ stdout: "status,-s", stderr: "warned", exitCode: 0 });
      expect(execaSync("git", ["log"]).stdout).toBe("log");
      await expect(execa\`git bad\`).rejects.toMatchObject({ exitCode: 2 });
      expect((await execa({ input: "in" })\`cat\`).stdout).toBe("in");
      expect(shell.calls.at(-1).stdin).toBe("in");
      expect((await execa\`git a\`.pipe\`cat\`).stdout).toBe("a");
      await expect(execa({ timeout: 20 })\`sleep\`).rejects.toMatchObject({ timedOut: true, signal: "SIGTERM" });
      await expect(execa\`absent\`).rejects.toMatchObject({ code: "ENOENT" });
    }));`;

/** An async tick reaches the timers that follow a faked call. */
const TICKS = `
    const [realImmediate, realClear] = [setImmediate, clearImmediate];
    const steps = {
      execa: () => execa("git"),
      twice: () => execa("git").then(() => execa("git").pipe("git")),
      absent: () => execa("absent").catch(() => {}),
      exec: () => promisify(exec)("git log"),
      spawn: () => once(spawn("git"), "close"),
      command: () => new Deno.Command("git").output(),
      axios: () => axios.post("http://localhost/", {}, { proxy: false }),
      got: () => got.post("http://localhost/").json(),
      nodeFetch: async () => (await nodeFetch("http://localhost/", { method: "POST" })).json(),
    };
    for (const tick of ["tickAsync", "runAllAsync", "nextAsync"]) testSuite(tick, () => {
      for (const [name, step] of Object.entries(steps)) (/execa/.test(step) ? execaCase : testCase)(name, async () => {
        const time = fakeTime(0, { node: true });
        fakeCommand({ node: true }).on("git", { stdout: "a" }).on("absent", new Deno.errors.NotFound());
        fakeFetch({ node: true }).on("POST", "/", {});
        let isDone = false;
        step().then(() => setTimeout(() => isDone = true, 1000));
        await time[tick](1000);
        expect(isDone).toBe(true);
      });
    });
    testSuite("unread output", () => testCase("holds no tick for good", async () => {
      const time = fakeTime(0);
      fakeCommand({ node: true }).on("git", { stdout: "a" });
      spawn("git").stdout.on("readable", () => {});
      await time.tickAsync(1);
      let turns = 0, immediate;
      const count = () => immediate = realImmediate(() => (turns++, count()));
      count();
      await time.tickAsync(1);
      realClear(immediate);
      expect(turns).toBeLessThan(10);
    }));`;

/** Routes answer axios when the environment names a proxy. */
const PROXIES = `testSuite("proxies", () => {
    for (const name of ["HTTPS_PROXY", "http_proxy", "ALL_PROXY"]) testCase(name, async () => {
      const unset = ["http", "https", "all", "no"].flatMap((kind) =>
        [kind + "_proxy", kind.toUpperCase() + "_PROXY"].map((key) => [key, undefined]));
      fakeEnv({ ...Object.fromEntries(unset), [name]: "http://ada:secret@127.0.0.1:1" });
      const server = fakeFetch({ node: true })
        .on("POST", "http://a.test/", new Response(null, { status: 307, headers: { Location: "https://a.test/" } }))
        .on("POST", "https://a.test/", (request) => request.json());
      expect((await axios.post("http://a.test/", { n: 1 })).data).toEqual({ n: 1 });
      expect((await axios.post("https://a.test/", { n: 2 }, { maxRedirects: 0 })).data).toEqual({ n: 2 });
      expect(server.requests.length).toBe(3);
    });
  });`;

projectTest("axios, got, node-fetch and execa are faked, without net or run", async (project) => {
  const source = `${IMPORTS}${CLIENTS}${TICKS}${PROXIES} Rhum.run();`;
  const run = await project.runPlan(source, "--allow-env", "--allow-read", "--allow-sys");
  green(run, isWindows ? "28 passed" : "38 passed");
});

projectTest("a refusal is reported once, at the user's line", async (project) => {
  project.plans({
    "a_test.ts": `import axios from "axios"; import { execa } from "execa";
    import { fakeCommand, fakeFetch } from "rhum/fakes";
    testSuite("s", () => {
      testCase("http", async () => {
        fakeFetch({ node: true });
        for (const _ of "123") await axios.get("http://localhost/", { proxy: false }).catch(() => {});
      });
      testCase("program", async () => {
        fakeCommand({ node: true });
        await execa("git").catch(() => {});
      });
    });
    Rhum.run();`,
  });
  const run = await project.rhum(["--no-check", "-RES"]);
  red(run, "> 10 |");
  assert.equal(run.stdout.match(/no route matches/g)!.length, 2, run.stdout);
});
