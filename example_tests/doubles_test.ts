import { assertEquals, deepMock, fn, Mock, Rhum, spyOn } from "rhum";

interface Db {
  open(): { table(name: string): { insert(row: object): Promise<number> } };
}

class Mailer {
  send(_to: string): boolean {
    throw new Error("No mail is sent from a test");
  }
}

async function signUp(name: string, db: Db, mailer: Mailer): Promise<number> {
  const id = await db.open().table("users").insert({ name, at: Date.now() });
  mailer.send(name);
  return id;
}

Rhum.testPlan("doubles_test.ts", () => {
  Rhum.testSuite("signUp()", () => {
    Rhum.testCase("stores the user and greets them", async () => {
      spyOn(Date, "now").mockReturnValue(5); // undone when the case ends
      const db = deepMock<Db>();
      const insert = db.open().table("users").insert.mockResolvedValue(7);
      const mailer = Mock(Mailer).create();
      mailer.method("send").willReturn(true);
      mailer.expects("send").toBeCalled(1).toBeCalledWithArgs("ada"); // verified when it ends

      assertEquals(await signUp("ada", db, mailer), 7);
      assertEquals(insert.mock.calls, [[{ name: "ada", at: 5 }]]);
    });
  });

  Rhum.testSuite("fn()", () => {
    Rhum.testCase("answers by argument", () => {
      const price = fn<(item: string) => number>(() => 1);
      price.whenCalledWith("pear").mockReturnValue(3);
      assertEquals([price("pear"), price("fig")], [3, 1]);
    });
  });
});

Rhum.run();
