// Checked, never run.

import {
  type Constructor,
  type DeepMock,
  deepMock,
  Dummy,
  Fake,
  fn,
  Mock,
  type MockBuilder,
  type Mocked,
  mocked,
  mockObject,
  replace,
  Rhum,
  Spy,
  spyOn,
  Stub,
  type Stubbed,
} from "rhum";

interface Parse {
  (text: string): number;
  (texts: string[]): number[];
}

export function functions(): void {
  const identity: <T>(value: T) => T = fn<<T>(value: T) => T>();
  const generic: string = fn(<T>(value: T): T => value)("a");
  const parse = fn<Parse>().mockReturnValue(1).mockReturnValueOnce([1]);
  const overloads: [Parse, number, number[]] = [parse, parse("1"), parse(["1"])];
  parse.whenCalledWith("1").mockReturnValue(1);
  // @ts-expect-error neither overload returns text
  parse.mockReturnValue("1");
  // @ts-expect-error neither overload takes a number
  parse.whenCalledWith(1);

  const load = fn<(id: number) => Promise<string>>().mockResolvedValue("a").mockRejectedValueOnce(
    1,
  );
  load.mockImplementation((id) => Promise.resolve(id.toFixed()));
  const id: number = load.mock.calls[0][0];
  // @ts-expect-error it resolves to text
  load.mockResolvedValue(1);
  // @ts-expect-error it takes a number
  load("1");
  // @ts-expect-error it is not async
  fn(() => 1).mockResolvedValue(1);

  const loose = fn().mockReturnValue(1).mockResolvedValue("a").mockImplementation((a: number) => a);
  const callback: (event: Event) => void = loose;
  new loose(identity, generic, overloads, id, callback);
}

class Account {
  static open(): Account {
    return new Account("", 0);
  }
  #pin = 0;
  private secret = "";
  protected audit: string[] = [];
  limits = { check: (amount: number): boolean => amount > this.#pin };
  constructor(readonly owner: string, public balance: number) {}
  pay(amount: number): boolean {
    return amount > this.secret.length;
  }
  pick<T>(items: T[]): T {
    return items[0];
  }
}

export function classes(): void {
  const account = Mock(Account).withConstructorArgs("a", 1).create();
  const assignable: [Account, Mocked<Account>, Account, Account, Account] = [
    account,
    account,
    Fake(Account).create(),
    Spy(Account),
    Dummy(Account),
  ];
  const picked: number = account.pick([account.calls.pay, assignable.length]);
  account.method("pay").withArgs(picked).willReturn((amount) => amount > 0);
  account.expects("pay").toBeCalled(1).toBeCalledWithArgs(1);
  mocked(account).pay.mockReturnValue(true);
  account.pay = () => true;
  abstract class Shape {
    protected constructor() {}
  }
  Dummy(Shape) satisfies Shape;
  // @ts-expect-error the constructor takes text first
  Mock(Account).withConstructorArgs(1, 1);
  // @ts-expect-error no such method
  account.method("py");
  // @ts-expect-error not a method
  account.expects("balance");
  // @ts-expect-error it returns a boolean
  account.method("pay").willReturn("yes");
  // @ts-expect-error it takes a number
  account.expects("pay").toBeCalledWithArgs("1");
  // @ts-expect-error Mock() keeps protected members protected
  account.audit;
  // @ts-expect-error a fake has no counts
  Fake(Account).create().calls;
  // @ts-expect-error not a class
  Mock({});

  const type: Constructor<Account> = Account;
  const builder: MockBuilder<Account> = Rhum.mock(type);
  builder.create().calls.pay.toFixed();
  const old = Rhum.mock(Account).withConstructorArgs("a").create();
  const passed: Account = old;
  old.audit.push(old.calls.pay);
  const stubbed: Stubbed<Account> = Rhum.stubbed(passed);
  stubbed.stub("pay", () => stubbed.calls.pay);
  Rhum.stub(passed, "secret", "a").stub(passed, "audit", []);

  class Route {
    method = "GET";
  }
  Mock(Route).create().method.toUpperCase();
}

export function patches(account: Account): void {
  spyOn(account, "pay").mockReturnValue(true);
  spyOn(account, "balance", "get").mockReturnValue(1);
  spyOn(Account, "open").mockReturnValue(account);
  spyOn({ Account }, "Account").mockImplementation(() => account);
  spyOn(globalThis, "fetch").mockResolvedValue(new Response());
  spyOn(console, "log").mockImplementation();
  Spy(account, "pay", true).verify().toBeCalledWithArgs(1);
  Stub(account, "balance");
  // @ts-expect-error not a method
  spyOn(account, "balance");
  // @ts-expect-error it holds a number
  replace(account, "balance", "1");
  // @ts-expect-error no such member
  Stub(account, "blance");

  mocked(account).limits.check.mockReturnValue(true);
  mocked(account.pay).mockReturnValue(true);
  mocked(account, { shallow: true }).pay.mockReturnValue(true);
  // @ts-expect-error shallow stops at the first level
  mocked(account, { shallow: true }).limits.check.mockReturnValue(true);
  // @ts-expect-error it returns a boolean
  mocked(account).limits.check.mockReturnValue(1);
  const copy: Account = mockObject(account);
  new (mockObject(Account))("a", copy.balance).pay.mockReturnValue(true);
}

interface Db {
  name: string;
  open(): { table(name: string): { insert(row: object): Promise<number> } };
  connect(): Promise<Db>;
  get<T>(key: string): T;
}

export async function deep(): Promise<Db> {
  const db: DeepMock<Db> = deepMock<Db>();
  db.name = db.get<string>("name");
  db.open().table("x").insert.mockResolvedValue(1);
  (await db.connect()).open.mockClear();
  db.open.mockReturnValue({ table: () => ({ insert: () => Promise.resolve(1) }) });
  // @ts-expect-error it resolves to a number
  db.open().table("x").insert.mockResolvedValue("1");
  // @ts-expect-error no such member
  db.close();
  return db;
}

export function additions(account: Account, db: DeepMock<{ users: { find(): number } }>): void {
  spyOn(account, "pay").mockCopyArguments().restore();
  replace(account, "extra", 1, { create: true });
  // @ts-expect-error no such member
  replace(account, "extra", 1);
  // @ts-expect-error it holds a number
  replace(account, "balance", "1", { create: true });
  deepMock<Db>().mockClear({ deep: true });
  db.mockClear({ deep: true });
  db.users.mockClear({ deep: true });
  db.users = { find: fn() };
}

export async function olderForms(account: Account): Promise<void> {
  const mock = Mock<Account>(Account).withConstructorArgs("a", 1).create();
  mock.method<boolean>("pay").willReturn(true);
  Fake<Account>(Account).create().method<boolean>("pay").willReturn(false);
  // @ts-expect-error no such method
  mock.method<boolean>("py");
  mock.calls.pay = 0;
  Stub<Account, number>(account, "balance", 2);
  Spy<Account, boolean>(account, "pay", true).verify().toBeCalled();
  Spy<typeof atob, string>(atob, "text");

  const { assertThrows, assertRejects, assertThrowsAsync } = Rhum.asserts;
  assertThrows(() => 1, undefined, "text", "note");
  assertThrows(() => 1, (error) => error.message, "note");
  assertThrows(() => 1, AggregateError).errors;
  assertThrows(() => 1, Deno.errors.NotFound, "text").message;
  await assertRejects(() => 1, (error: Error) => error.message);
  (await assertThrowsAsync(() => Promise.resolve(), AggregateError)).errors;
  await assertThrowsAsync(() => Promise.resolve(), undefined, "text");
}
