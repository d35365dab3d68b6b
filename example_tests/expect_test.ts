import { expect, fn, Rhum } from "rhum";

function createUser(name: string, onCreate: (user: object) => void): Promise<object> {
  if (name === "") return Promise.reject(new RangeError("A name is needed"));
  const user = { id: crypto.randomUUID(), name, roles: new Set(["reader"]) };
  onCreate(user);
  return Promise.resolve(user);
}

Rhum.testPlan("expect_test.ts", () => {
  Rhum.testSuite("createUser()", () => {
    Rhum.testCase("makes a reader, and says so", async () => {
      const onCreate = fn();
      expect(await createUser("ada", onCreate)).toEqual({
        id: expect.any(String),
        name: "ada",
        roles: new Set(["reader"]),
      });
      expect(onCreate).toHaveBeenCalledWith(expect.objectContaining({ name: "ada" }));
    });

    Rhum.testCase("refuses an empty name", async () => {
      expect.assertions(1);
      await expect(createUser("", fn())).rejects.toThrow(RangeError);
    });
  });
});

Rhum.run();
