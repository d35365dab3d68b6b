// Puts the APIs that read the current date on a fake clock.

import { globalThis, Intl, live, Object, Reflect } from "../../runtime/globals.ts";
import { defineValue, patch, type Restorable, restorable } from "../../scope/patcher.ts";
import { install } from "../install.ts";
import { noteDateCall } from "./local_time.ts";

const RealDate = live.Date;

/** Makes `Date` and `Intl.DateTimeFormat` take the present from `read`. */
export function fakeDates(read: () => number): Restorable {
  // It shares the real prototype, so a date is an instance of both, whenever it was made.
  const FakeDate = function (...args: unknown[]): unknown {
    noteDateCall(args, !!new.target);
    if (!new.target) return new RealDate(read()).toString();
    return Reflect.construct(RealDate, args.length > 0 ? args : [read()], new.target);
  };
  Object.defineProperties(FakeDate, {
    prototype: { value: RealDate.prototype, writable: false },
    name: { value: "Date" },
    length: { value: RealDate.length },
  });
  const statics = {
    parse: (text: string) => RealDate.parse(text),
    UTC: RealDate.UTC,
    now: () => read(),
  };
  for (const [name, value] of Object.entries(statics)) defineValue(FakeDate, name, value);

  const formats = Intl.DateTimeFormat.prototype;
  const { formatToParts } = formats;
  const patches = [
    install([globalThis, { Date: FakeDate }], [RealDate.prototype, { constructor: FakeDate }], [
      formats,
      {
        formatToParts(this: Intl.DateTimeFormat, date = read()): unknown {
          return formatToParts.call(this, date);
        },
      },
    ]),
    patch("fake", formats, "format", (beneath) => ({
      get(): unknown {
        const format = beneath!.get!.call(this);
        return (date = read()) => format(date);
      },
    })),
  ];
  return restorable(() => {
    patches.forEach((each) => each.restore());
    // A subclass or a reference made meanwhile must not stay stuck in the past.
    read = () => live.Date.now();
  });
}
