import { expect, test } from "vitest";
import { startBlog } from "../../support/blog.ts";
import { colleague, textsOf } from "../roles/team.ts";

const DAILY = ["Dashboard", "Posts", "Pages", "Media", "Comments"];
const whereIs = (page) => textsOf(page, ".links [aria-current], .section-links [aria-current]");

test.each([
  ["author", ["Dashboard", "Posts", "Media", "Settings"], 2],
  ["editor", [...DAILY, "Settings"], 12],
  ["owner", [...DAILY, "Design", "Settings"], 27],
])(
  "an %s has at most ten links, and every page of Settings opens and says where it is",
  async (role, main, count) => {
    const member = await colleague(await startBlog(), "ann", role);
    const index = await member.get("/settings/all");
    const { $ } = index;
    expect(textsOf(index, ".links a")).toEqual(main);
    expect($(".sidebar a:not(.dropdown-item)").length).toBeLessThanOrEqual(10);
    expect(whereIs(index)).toEqual(["Settings"]);

    const links = $(".settings-index a").toArray();
    expect(links).toHaveLength(count);
    for (const link of links) {
      const [url, group] = link.attribs.href.split("#");
      const label = $(link).find("b").text();
      const page = await member.request({ url });
      expect([page.statusCode, page.$(group ? `#${group} h2` : "h1").text()]).toEqual([200, label]);
      expect(whereIs(page)).toEqual(group ? ["Settings"] : ["Settings", label]);
    }
  },
);

test("a page below another, and a refused form, keep their place", async () => {
  const blog = await startBlog();
  expect(whereIs(await blog.get("/"))).toEqual(["Dashboard"]);
  expect(whereIs(await blog.get("/posts?q=a/b"))).toEqual(["Posts"]);
  expect(whereIs(await blog.get("/friends/new"))).toEqual(["Settings", "Friends"]);
  const refused = await blog.post("/settings/delete", { confirmation: "No" });
  expect([refused.statusCode, ...whereIs(refused)]).toEqual([422, "Settings", "Storage and deletion"]);
});
