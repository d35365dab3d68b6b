// @ts-nocheck: it runs in simulated DOMs and in browsers.
// One server, which is served for real and as a route, and the requests that are made of both.

const CORS = {
  "Access-Control-Allow-Origin": "*",
  "Access-Control-Allow-Headers": "*",
  "Access-Control-Allow-Methods": "*",
  "Access-Control-Expose-Headers": "*",
  "Cache-Control": "no-store",
};

export async function serve(request) {
  const reply = (body, type = "text/plain", status = 200, more = {}) =>
    new Response(body, {
      status,
      headers: { ...CORS, "Content-Type": type, "X-Mark": "a", ...more },
    });
  if (request.method === "OPTIONS") return reply(null);
  const type = request.headers.get("Content-Type");
  switch (new URL(request.url).pathname) {
    case "/json":
      return reply('{"a":1}', "application/json", 200, { "Content-Length": "7" });
    case "/xml":
      return reply("<a>é</a>", "application/xml");
    case "/latin":
      return reply(new Uint8Array([0xe9]), "text/plain; charset=iso-8859-1");
    case "/empty":
      return reply(null, "text/plain", 204);
    case "/moved":
      return reply(null, "text/plain", 302, { Location: "/json" });
    case "/slow":
      return new Promise((resolve) => request.signal.onabort = () => resolve(reply("late")));
    case "/form":
      return reply((await request.formData()).get("a"));
    case "/echo":
      return reply([request.method, type, request.headers.get("X-A"), await request.text()].join());
  }
  return reply("none", "text/plain", 404);
}

const typed = (responseType) => (xhr) => xhr.responseType = responseType;
const abortAt = (state) => (xhr) =>
  xhr.addEventListener("readystatechange", () => xhr.readyState === state && xhr.abort());

function form() {
  const data = new FormData();
  data.append("a", "b");
  return data;
}

export const SCENARIOS = {
  text: { path: "/json" },
  json: { path: "/json", before: typed("json") },
  "bad JSON": { path: "/xml", before: typed("json") },
  bytes: { path: "/xml", before: typed("arraybuffer") },
  blob: { path: "/json", before: typed("blob") },
  xml: { path: "/xml" },
  document: { path: "/xml", before: typed("document") },
  charset: { path: "/latin" },
  override: { path: "/xml", before: (xhr) => xhr.overrideMimeType("text/plain; charset=latin1") },
  empty: { path: "/empty" },
  missing: { path: "/missing" },
  head: { path: "/json", method: "HEAD" },
  redirect: { path: "/moved#hash" },
  post: { path: "/echo", method: "post", body: () => "é" },
  headers: {
    path: "/echo",
    before: (xhr) => ["1", "2"].forEach((value) => xhr.setRequestHeader("X-A", value)),
    body: () => "dropped",
  },
  query: { path: "/echo", method: "PUT", body: () => new URLSearchParams("a=1") },
  binary: { path: "/echo", method: "PUT", body: () => new Uint8Array([65, 66]) },
  form: { path: "/form", method: "POST", body: form },
  timeout: { path: "/slow", before: (xhr) => xhr.timeout = 50 },
  "late timeout": { path: "/slow", after: (xhr) => xhr.timeout = 50 },
  abort: { path: "/slow", after: (xhr) => xhr.abort() },
  "abort at the headers": { path: "/json", before: abortAt(2) },
  "sent twice": { path: "/json", after: (xhr) => xhr.send() },
  reopened: { path: "/slow", after: (xhr, base) => (xhr.open("GET", `${base}/json`), xhr.send()) },
};

function attempt(work) {
  try {
    return work();
  } catch (error) {
    return error.name;
  }
}

function show(value) {
  if (value?.byteLength !== undefined) return [...new Uint8Array(value)];
  return value?.documentElement?.outerHTML ?? (value?.size ? [value.size, value.type] : value);
}

/** All that a request shows. Browsers differ in how often they tell of progress. */
export async function trace(base, { path, method = "GET", body, before, after }) {
  const xhr = new XMLHttpRequest();
  const seen = [];
  const note = (text) => seen.at(-1) === text || seen.push(text);
  xhr.onreadystatechange = () => note(`state ${xhr.readyState} ${xhr.status}`);
  for (const type of ["loadstart", "load", "error", "abort", "timeout", "loadend"]) {
    xhr[`on${type}`] = () => note(`${type} ${xhr.readyState}`);
    if (method !== "GET" && body) xhr.upload.addEventListener(type, () => note(`upload ${type}`));
  }
  const ended = new Promise((resolve) => xhr.addEventListener("loadend", resolve));
  let loaded = 0;
  xhr.onprogress = (event) => loaded = event.loaded;
  xhr.open(method, base + path);
  before?.(xhr);
  xhr.send(body?.());
  note(`sent ${attempt(() => void after?.(xhr, base))}`);
  await ended;
  const results = ["readyState", "statusText", "responseURL", "response", "responseText"]
    .concat("responseXML").map((key) => show(attempt(() => xhr[key])));
  const hasHeader = xhr.getAllResponseHeaders().includes("x-mark: a");
  return [...seen, ...results, xhr.getResponseHeader("X-MARK"), hasHeader, xhr.status && loaded];
}
