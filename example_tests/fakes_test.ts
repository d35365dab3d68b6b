import { expect, Rhum } from "rhum";
import { fakeCommand, fakeEnv, fakeFetch, fakeTime } from "rhum/fakes";

/** Posts the current commit, and tries once more after a minute. */
async function announce(): Promise<boolean> {
  const { stdout } = await new Deno.Command("git", { args: ["rev-parse", "HEAD"] }).output();
  const post = () => fetch(Deno.env.get("HOOK")!, { method: "POST", body: stdout });
  if ((await post()).ok) return true;
  await new Promise((resolve) => setTimeout(resolve, 60_000));
  return (await post()).ok;
}

Rhum.testSuite("announce()", () => {
  // Every fake is undone when its case ends, and none needs a permission.
  Rhum.testCase("retries a minute after a failure", async () => {
    const time = fakeTime(0);
    fakeEnv({ HOOK: "http://localhost/hook" });
    fakeCommand().on("git", { stdout: "abc123" });
    const server = fakeFetch()
      .on("POST", "/hook", () => new Response(null, { status: time.now === 0 ? 503 : 204 }));

    const announced = announce();
    await time.runAllAsync();

    expect(await announced).toBe(true);
    expect(time.now).toBe(60_000);
    expect(await server.requests[1].text()).toBe("abc123");
  });
});

Rhum.run();
