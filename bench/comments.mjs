// What a reader loads of a post with thousands of comments, and what one more costs.
import { randomUUID } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "../src/db/sqlite-library.mjs";
import { cpuMs, treeOf } from "./measure.mjs";
import { Pressrun } from "./pressrun.mjs";

const SENTENCE = "I rowed there last summer, and the tide was just as you say. ";

/** A third of the comments answer an earlier one. Sizes are in bytes, uncompressed. */
export async function longDiscussion(dataDir, count = 5000) {
  const pressrun = await Pressrun.create(dataDir);
  await pressrun.start();
  const database = new Sqlite(join(dataDir, "pressrun.sqlite"));
  try {
    await pressrun.submit("/sites/1/posts", {
      title: "Boats",
      body: SENTENCE.repeat(80),
      status: "published",
    });
    const insert = database.prepare(
      `insert into comments (site_id, entry_id, parent_id, guid, status, author, email, url, by_member, body, created_at)
       values (1, 1, ?, ?, 'approved', ?, '', '', 0, ?, ?)`,
    );
    database.transaction(() => {
      for (let id = 1; id <= count; id++) {
        const parent = id % 3 === 0 ? 1 + (((id * 7919) % 10_007) % (id - 1)) : null;
        const date = new Date(Date.UTC(2020, 0, 1, id)).toISOString();
        insert.run(parent, randomUUID(), `Reader ${id}`, SENTENCE.repeat(1 + (id % 5)), date);
      }
    })();
    await pressrun.submit("/sites/1/settings", { comments: "true" });
    await pressrun.settled();
    const folder = join(dataDir, "sites/bench/live/posts/boats");
    const sizeOf = (name) => statSync(join(folder, name)).size;
    const pages = readdirSync(folder).filter((name) => name.endsWith(".html"));

    const before = cpuMs(treeOf(pressrun.server.pid));
    await pressrun.submit(`/sites/1/comments/${Math.floor(count / 2)}/reply`, {
      author: "Ada",
      body: "Thanks.",
    });
    await pressrun.settled();
    return {
      first: sizeOf("index.html"),
      largest: Math.max(...pages.map(sizeOf)),
      pages: pages.length,
      replyCpuMs: cpuMs(treeOf(pressrun.server.pid)) - before,
      replyFiles: database.prepare("select written from publishes order by id desc").pluck().get(),
    };
  } finally {
    database.close();
    await pressrun.stop();
  }
}
