import { expect, test } from "vitest";
import { countedBlog, flush, view } from "../../audience/views/support.ts";
import { startPressrun } from "../../support/blog.ts";
import { startPostgres } from "../../support/postgres.ts";

test("the views of several servers add up, through an outage and a start during it", async () => {
  const postgres = await startPostgres();
  const DATABASE_URL = await postgres.createDatabase();
  const { blog, ask } = await countedBlog({ env: { DATABASE_URL } });
  const startAnother = () => startPressrun({ DATABASE_URL, PRESSRUN_DATA: blog.dataDir });
  const servers = [blog.server, await startAnother()];
  async function readOnEach() {
    for (const server of servers) {
      const { statusCode } = await view(
        blog,
        "/posts/post-1/",
        { referer: "https://a.example/" },
        { server },
      );
      expect(statusCode).toBe(200);
    }
    await Promise.all(servers.map(flush));
  }
  await readOnEach();
  // It leaves the list of sites in the data folder.
  await (await startAnother()).stop();

  await postgres.stop();
  servers.push(await startAnother());
  await readOnEach();
  await readOnEach();
  await postgres.start();

  await expect
    .poll(() => Promise.all(servers.map(flush)).then(async () => (await ask()).json), { timeout: 15_000 })
    .toMatchObject({ views: 8, pages: [{ views: 8 }], referrers: [{ host: "a.example", views: 8 }] });
  expect((await blog.get("/posts")).body).toContain("8 views");
});
