import { currentCase, expect, inject, tempDir } from "rhum";
import { database, rollback } from "./fixtures.ts";
import type {} from "./global_setup.ts";
import { createOrder, exportOrders, listOrders } from "./orders.ts";
import { ReportingRunner } from "./reporting_runner.ts";

const { testPlan, testSuite, testCase, testEach, beforeAll, afterEach, run } =
  new ReportingRunner();

testPlan("orders", { timeout: 5000 }, () => {
  testSuite("the store", { use: [rollback], tags: ["db"] }, () => {
    afterEach(() => {
      const { name, errors } = currentCase();
      if (errors.length > 0) console.log(`Orders after "${name}":`, listOrders(database()));
    });

    testCase("stores an order", () => {
      createOrder(database(), "tea");
      expect(listOrders(database())).toEqual(["tea"]);
    });

    testCase("refuses an unknown item", () => {
      expect(() => createOrder(database(), "soup")).toThrow("FOREIGN KEY");
      expect(listOrders(database())).toEqual([]);
    });

    testCase("exports the orders", { tags: ["slow"] }, async () => {
      for (const item of ["cocoa", "coffee"]) createOrder(database(), item);
      await exportOrders(database(), `${tempDir()}/orders.txt`);
      expect(await Deno.readTextFile(`${tempDir()}/orders.txt`)).toBe("cocoa\ncoffee");
    });
  });

  testSuite("GET /prices", { concurrent: 4, tags: ["http"] }, () => {
    // The first request may have to wait for the server to warm up.
    beforeAll(() => fetch(inject("serverUrl"), { method: "HEAD" }), { timeout: 30_000 });

    const get = (item: string): Promise<Response> =>
      fetch(`${inject("serverUrl")}/prices/${item}`, { signal: currentCase().signal });

    testEach([["tea", 3], ["coffee", 4]], "prices", { retry: 1 }, async ([item, price]) => {
      expect(await (await get(item)).json()).toEqual({ price });
    });

    testCase("knows no soup", async () => {
      expect((await get("soup")).status).toBe(404);
    });
  });
});

run();
