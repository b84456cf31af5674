import { expect, onTestFinished, test, vi } from "vitest";
import { BuilderPool } from "../../src/publish/pool.ts";
import { BuilderProcess } from "../../src/publish/process.ts";
import { startBlog, tempFolder } from "../support/blog.ts";

test("a site's previews leave the builder that publishes it, once there is another", async () => {
  const started = [];
  class Numbered extends BuilderProcess {
    run = async () => started.indexOf(this);
  }
  const pool = new BuilderPool(
    { dataDir: tempFolder(), builder: { memoryMb: 64, timeoutSeconds: 600 } },
    {
      supply: {
        take: (limits) => started[started.push(new Numbered(limits)) - 1],
        giveBack: (one) => one.stop(),
      },
    },
  );
  onTestFinished(() => pool.stop());
  const preview = () => pool.inTurn({ id: 1 }).run("preview", {});
  const publish = () => pool.run("publish", {}, { siteId: 1 });

  // After a start there is one builder. A publish has a second stand ready.
  expect([await preview(), await publish()]).toEqual([0, 0]);
  await Promise.all([publish(), pool.run("inspect", {})]);
  expect([await preview(), await publish(), await preview()]).toEqual([1, 0, 1]);
});

/** Site 2 is large. `wait` lets seconds pass, and gives how many builders then run. */
function startPool() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"] });
  const started = [];
  class Idle extends BuilderProcess {
    run = async () => undefined;
  }
  const pool = new BuilderPool(
    { dataDir: tempFolder(), builder: { memoryMb: 64, timeoutSeconds: 600 } },
    {
      supply: {
        take: (limits) => started[started.push(new Idle(limits)) - 1],
        giveBack: (one) => one.stop(),
      },
      areLarge: async (ids) => ids.includes(2),
    },
  );
  onTestFinished(() => {
    vi.useRealTimers();
    return pool.stop();
  });
  const wait = async (seconds) => {
    await vi.advanceTimersByTimeAsync(seconds * 1000);
    return started.filter(({ isAlive }) => isAlive).length;
  };
  return { pool, wait, started };
}

test("an idle builder ends after a minute, or a quarter of an hour if its site is large", async () => {
  const { pool, wait } = startPool();
  await pool.run("publish", {}, { siteId: 1 });
  expect([await wait(59), await wait(2)]).toEqual([1, 0]);
  await pool.run("publish", {}, { siteId: 2 });
  expect([await wait(14 * 60), await wait(61)]).toEqual([1, 0]);
});

test("a member who comes back finds a builder starting, and keeps it while the editor is open", async () => {
  const { pool, wait, started } = startPool();
  for (let turn = 0; turn < 10; turn++) {
    pool.standBy(1);
    expect(await wait(30)).toBe(1);
  }
  await pool.run("publish", {}, { siteId: 1 });
  expect([started.length, await wait(61)]).toEqual([1, 0]);
});

test("a page of the admin is a sign of a member, and a forgotten tab's polling or a reader is not", async () => {
  const blog = await startBlog();
  const standBy = vi.spyOn(blog.server.services.builders, "standBy");
  await blog.get("/publishes/state");
  await blog.read("/");
  expect(standBy).not.toHaveBeenCalled();
  await blog.get("/posts/new");
  expect(standBy).toHaveBeenCalledWith(blog.site.id);
});
