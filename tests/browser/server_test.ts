// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { NamedFiles } from "../../src/browser/host/named_files.ts";
import { BundleServer } from "../../src/browser/host/server.ts";
import { projectTest } from "../support/project.ts";

/** Sends a path as it is written, where `fetch` would first resolve its dots. */
async function ask(port, path, header = "Accept: */*") {
  const socket = await Deno.connect({ hostname: "127.0.0.1", port });
  const head = `GET ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\n${header}\r\nConnection: close\r\n\r\n`;
  await socket.write(new TextEncoder().encode(head));
  return await new Response(socket.readable).text();
}

projectTest("the server gives only named files, and only with the secret", async (project) => {
  const { dir } = project.write({ "open/a.txt": "NAMED", "open/b.txt": "KEPT", "c.txt": "KEPT" });
  symlinkSync(join(dir, "c.txt"), join(dir, "open/link.txt"));
  symlinkSync(dir, join(dir, "open/up"));
  const named = new Set([join(dir, "open/a.txt"), join(dir, "open"), join(dir, "open/")]);
  const server = new BundleServer(
    "secret",
    Promise.resolve(join(dir, "c.txt")),
    new NamedFiles({ named }),
  );
  try {
    const port = Number(new URL(server.freshPage().url).port);
    const cookie = `Cookie: ${
      /set-cookie: (.*?);/i.exec(await ask(port, "/secret/runtime.js"))[1]
    }`;
    const open = `${dir}/open`;
    assert.match(await ask(port, `/secret/files${open}/a.txt?v=1`), /text\/plain[^]*NAMED$/);
    assert.match(await ask(port, `${open}/a.txt`, cookie), /NAMED$/);

    const unnamed = `b.txt link.txt up/c.txt up/open/a.txt ../c.txt a.txt/../b.txt %2e%2e/c.txt
      ..%2fc.txt a.txt/..%5cb.txt a.txt%00 a.txt% . a.txt/`.split(/\s+/);
    const requests = [
      ...unnamed.flatMap((path) => [[`/secret/files${open}/${path}`], [`${open}/${path}`, cookie]]),
      ...["", "/files", "//files", "/wrong/files", "/secre/files", "/secret/../files"]
        .map((start) => [`${start}${open}/a.txt`]),
      [`${open}/a.txt`, "Cookie: rhum=wrong"],
      ["/runtime.js", cookie],
      ["/", cookie],
    ];
    for (const request of requests) {
      assert.match(await ask(port, ...request), /^HTTP\/1.1 404 [^]*\r\n\r\n$/, request[0]);
    }
  } finally {
    server.close();
  }
}, { ignoreOnWindows: "it makes symbolic links" });
