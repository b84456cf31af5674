// How a site grows with its categories.
import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { filesIn } from "./measure.mjs";
import { Pressrun } from "./pressrun.mjs";

/** The bytes of the categories' pages and feeds, on a site where each has one short post. */
export async function bytesWithCategories(work, count) {
  const [posts, data, out] = ["posts", "data", "out"].map((name) => join(work, `categories-${count}`, name));
  mkdirSync(posts, { recursive: true });
  for (let number = 1; number <= count; number++) {
    const head = `title: Post ${number}\ndate: 2020-01-01\ncategories: [Topic ${number}]`;
    writeFileSync(join(posts, `post-${number}.md`), `---\n${head}\n---\nA short note.\n`);
  }
  const pressrun = await Pressrun.create(data);
  await pressrun.takeAdminDefaults();
  await pressrun.run(["import", "bench", posts]);
  await pressrun.run(["build", "bench", "--out", out]);
  return filesIn(join(out, "categories")).reduce((sum, file) => sum + statSync(file).size, 0);
}
