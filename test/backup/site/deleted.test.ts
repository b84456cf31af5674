import { expect, test } from "vitest";
import { addMember, membersOf, removeMember } from "../../../src/accounts/memberships.ts";
import { unsubscribe } from "../../../src/audience/subscribers/leaving.ts";
import { approveDomain, claimDomain, domainOf } from "../../../src/content/domains/domains.ts";
import { renameSite } from "../../../src/content/sites/rename.ts";
import { suspendSite } from "../../../src/content/sites/suspension.ts";
import { hasMark } from "../../../src/storage/marks.ts";
import { addBlog, startBlog } from "../../support/blog.ts";
import { backUp } from "../installation.ts";
import { at, readersOf, remove, restore, rowsIn, subscribe } from "./restoring.ts";

test("a deleted site returns with the members, readers, domain and standing that it had last", async () => {
  const blog = await startBlog({ settings: { visibility: "private", passphrase: "the old one" } });
  const { db, site } = blog;
  const [stays, goes] = [await addBlog(blog.server, "stays"), await addBlog(blog.server, "goes")];
  for (const { user } of [stays, goes]) await addMember(db, site, user, { role: "owner" });
  const { ann } = await subscribe(blog, "ann", "bob");
  await claimDomain(db, site, { domain: "blog.example" });
  await approveDomain(db, await domainOf(db, site));
  const { file } = await backUp(blog);
  await removeMember(db, site, goes.user.id);
  const { cy } = await subscribe(blog, "cy");
  const later = await backUp(blog);
  for (const { token } of [ann, cy]) await unsubscribe(db, site, token);
  await blog.submit("/settings", { passphrase: "the new one" });
  await suspendSite(db, site, { reason: "Spam" }, blog.dataDir);
  await remove(blog);

  const { notes, site: back } = await restore(blog, file);
  expect((await membersOf(db, site)).map(({ id }) => id)).toEqual([blog.user.id, stays.user.id]);
  expect(await readersOf(blog)).toEqual(["ann left", "bob active"]);
  expect(back).toMatchObject({ url: expect.stringContaining("blog.example"), suspension_reason: "Spam" });
  expect(await rowsIn(blog, "domains")).toMatchObject([{ name: "blog.example" }]);
  expect(await rowsIn(blog, "passphrases")).toEqual([]);
  expect(notes).toContain("Nobody can read it until an owner sets a passphrase.");
  expect(hasMark(blog.dataDir, "blog", "suspended")).toBe(true);
  await restore(blog, later.file);
  expect(await readersOf(blog)).toEqual(["ann left", "bob active"]);
});

test("one that was renamed and then deleted returns under its last slug, and the first leads there", async () => {
  const blog = await startBlog({ posts: 1 });
  const { file } = await backUp(blog);
  const moved = at(
    blog,
    await renameSite(blog.db, blog.server.services.config, blog.site, { slug: "moved" }),
  );
  await moved.live();
  await remove(moved);
  expect((await restore(blog, file, { site: "moved" })).site).toMatchObject({
    id: blog.site.id,
    slug: "moved",
  });
  expect(await moved.titlesAt("/")).toEqual(["Post 1"]);
  await expect.poll(async () => (await blog.visit("/")).statusCode).toBe(301);
});

test("the operator is told of an old slug that someone else has taken", async () => {
  const blog = await startBlog();
  const { file } = await backUp(blog);
  await remove(
    at(blog, await renameSite(blog.db, blog.server.services.config, blog.site, { slug: "garden" })),
  );
  await addBlog(blog.server, "other").then((other) =>
    other.request({ method: "POST", url: "/sites", payload: { title: "Newcomer", slug: "blog" } }),
  );
  const { notes, site } = await restore(blog, file);
  expect(site.slug).toBe("garden");
  expect(notes).toContain(
    "Its old slug blog is taken now, so links that use it no longer lead to this site.",
  );
});
