// Turns a route's reply into a Response, and tells a route's bugs from the failures it simulates.

import type { Report } from "../../doubles/http/delivery.ts";
import { ArrayBuffer, Error, live, Symbol, TypeError } from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { format } from "../../values/format.ts";
import { isObject, tagOf } from "../../values/kinds.ts";
import { isTestFailure } from "../install.ts";

/** A `Response`, an `Error` to reject with, or data to send as JSON. */
export type Reply = object | string | number | boolean | null;
/** Makes the reply to a request. */
export type Handler = (request: Request) => Reply | PromiseLike<Reply>;
/** The kinds of object whose content JSON would drop. */
const NOT_DATA =
  /^(Map|Set|ArrayBuffer|Blob|File|FormData|URLSearchParams|Headers|Request|Response|.*Generator)$/;

/** The response of a route. It rejects with what the route throws. */
export async function replyOf(
  reply: Handler | Reply,
  request: Request,
  report: Report,
): Promise<Response> {
  const refuse = (what: string, mend = "Return a new Response."): never => {
    throw report(
      new MockError(`Cannot answer ${request.url}: its route returned ${what}. ${mend}`),
    );
  };
  // A failed assertion must not vanish into the app's error handling.
  const watch = (error: unknown): unknown => isTestFailure(error) ? report(error) : error;
  const isFixed = typeof reply !== "function";
  let result: unknown;
  try {
    // With no function to read it, a streamed body is drained here, as a server would.
    if (isFixed) await request.body?.pipeTo(new live.WritableStream());
    result = await (isFixed ? reply : reply(request));
    if (result instanceof Error) throw result;
  } catch (error) {
    throw watch(error);
  }
  if (result === undefined) refuse("nothing");
  if (result instanceof live.Response) {
    if (result.type === "error") throw new TypeError("Fetch failed: network error");
    if (result.bodyUsed || result.body?.locked) refuse("a Response that has been read");
    return watched(isFixed ? result.clone() : result, watch);
  }
  const mend = "Return data that JSON can hold, or a new Response with that body.";
  if (!isData(result)) refuse(format(result, 120), mend);
  try {
    return live.Response.json(result);
  } catch (error) {
    return refuse(`${format(result, 120)}, which is not JSON (${error})`, mend);
  }
}

function isData(value: unknown): boolean {
  if (!isObject(value) || "toJSON" in value) return true;
  return !ArrayBuffer.isView(value) && !(Symbol.asyncIterator in value) &&
    !NOT_DATA.test(tagOf(value));
}

/** The same response, but `watch` gets any error of its body stream, even if that is unread. */
function watched(response: Response, watch: (error: unknown) => void): Response {
  // deliver() recognizes a real fetch's response by its URL, which a copy would lose.
  if (!response.body || response.url !== "") return response;
  const reader = response.body.getReader();
  reader.closed.catch(watch);
  const body = new live.ReadableStream({
    async pull(controller): Promise<void> {
      const { done, value } = await reader.read();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: (reason) => reader.cancel(reason).catch(watch),
  }, { highWaterMark: 0 });
  return new live.Response(body, response);
}
