import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import { fetchFile } from "../../src/import/store/media/downloads.ts";
import { isPrivateAddress } from "../../src/remote/addresses.ts";
import { startBlog } from "../support/blog.ts";
import { importTo, picture, rowsOf, startHost } from "./importing.ts";
import { fileOf, wxr } from "./sources.ts";

const RULES = { allows: () => true, maxBytes: 2 ** 20, seconds: 50, silentSeconds: 50 };
const fetched = (url, rules = {}) => buffer(fetchFile(url, { ...RULES, ...rules }));
const exportFrom = (url) =>
  fileOf(
    wxr({ body: `<img src="${url}/a.png"> <img src="${url}/gone.png">` }).replace("https://old.example", url),
  );

test("only public addresses count as public", () => {
  const privates = `0.0.0.0 10.1.2.3 100.64.0.1 127.9.9.9 169.254.1.1 172.31.255.255 192.168.0.1 224.0.0.1
    255.255.255.255 :: ::1 ::ffff:127.0.0.1 ::ffff:a00:1 64:ff9b::a00:1 2002:a00:1:: fd00::1 fe80::1 ff02::1 word`;
  expect(privates.split(/\s+/).filter((address) => !isPrivateAddress(address))).toEqual([]);
  expect(["8.8.8.8", "172.32.0.1", "100.128.0.1", "2606:4700::1"].filter(isPrivateAddress)).toEqual([]);
});

test("files are downloaded only when asked for, and a missing one is named", async () => {
  const png = await picture();
  const host = await startHost(({ url }, response) => {
    if (url === "/a.png") response.writeHead(302, { location: "/real" }).end();
    else response.writeHead(url === "/real" ? 200 : 404).end(png);
  });
  const blog = await startBlog({ env: { PRESSRUN_ALLOW_PRIVATE_ADDRESSES: "true" } });

  expect(await importTo(blog, exportFrom(host.url), { dryRun: true })).toMatchObject({ media: 0, remote: 2 });
  await importTo(blog, exportFrom(host.url), { dryRun: true, download: true });
  expect(host.requests).toEqual([]);
  const report = await importTo(blog, exportFrom(host.url), { download: true });

  expect(report.media).toBe(1);
  expect(report.warnings).toEqual([
    `“Post”: ${host.url}/gone.png was not imported. The host answered with status 404.`,
  ]);
  expect((await rowsOf(blog, "entries"))[0].body).toContain("![](/media/a.png)");
  expect((await blog.visit("/a.png")).headers.location).toBe("/media/a.png");
});

test("a private host is refused, by number and by name", async () => {
  const host = await startHost((_, response) => response.end());
  const blog = await startBlog();

  for (const url of [host.url, `http://localhost:${host.port}`]) {
    const { warnings } = await importTo(blog, exportFrom(url), { download: true });
    expect(warnings).toContainEqual(expect.stringContaining("is a private address"));
  }
  expect(host.requests).toEqual([]);
});

test("the address is checked again after a redirect", async () => {
  const host = await startHost((_, response) => response.writeHead(302, { location: "/inside" }).end());

  await expect(fetched(host.url, { allows: () => host.requests.length === 0 })).rejects.toThrow(
    "private address",
  );
  expect(host.requests).toEqual(["/"]);
});

test.each([
  [
    "redirects for ever",
    (response) => response.writeHead(302, { location: "/" }).end(),
    {},
    "more than 5 times",
  ],
  [
    "leaves the web",
    (response) => response.writeHead(302, { location: "data:,x" }).end(),
    {},
    "not http or https",
  ],
  ["sends too much", (response) => response.write(Buffer.alloc(2 ** 21)), {}, "over the limit of 1 MB"],
  ["never ends", (response) => response.write("x"), { seconds: 0.1 }, "took over"],
  ["says nothing", () => {}, { silentSeconds: 0.1 }, "was silent"],
])("a host that %s is given up on", async (_, answer, rules, message) => {
  const host = await startHost((_, response) => answer(response));

  await expect(fetched(host.url, rules)).rejects.toThrow(message);
});
