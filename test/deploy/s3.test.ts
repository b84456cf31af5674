import { hash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { Bucket } from "../../src/deploy/targets/s3.ts";
import { bucketUrl, S3Client } from "../../src/remote/s3-client.ts";
import { tempFolder } from "../support/blog.ts";
import { KEYS, startS3 } from "./s3-server.ts";
import { listen } from "./servers.ts";
import { addTarget, deploy, liveThroughDeploys, startOperatorsBlog, tested } from "./story.ts";

function openBucket(fields) {
  const bucket = new Bucket(
    new S3Client(fields, { allows: () => true, signal: new AbortController().signal }),
  );
  onTestFinished(() => bucket.close());
  return bucket;
}

test("a bucket follows the site through edits, a cut and drift", async () => {
  const s3 = await startS3();
  await liveThroughDeploys(s3);
  expect(s3.calls.filter((call) => call.startsWith("PUT")).slice(-3)).toEqual([
    "PUT robots.txt",
    "PUT index.html",
    "PUT robots.txt",
  ]);
});

test("files get their types and cache headers, and arrive before what links to them", async () => {
  const [s3, blog] = [await startS3(), await startOperatorsBlog({ settings: { posts_per_page: "1" } })];
  const templates = { "_default/single.html": "{{ page.Title }}", "_default/list.html": "{{ site.Title }}" };
  await blog.useTheme({
    ...templates,
    "static/a.css": "a{}",
    "static/a.webp": "RIFF",
    "static/media/a+b (1).png": "P",
  });
  const target = await addTarget(blog, s3.fields);
  await deploy(blog, target);

  const headersOf = async (path) => {
    const { headers } = await fetch(s3.at(path).replace("+", "%2B"));
    return [headers.get("content-type"), headers.get("cache-control")];
  };
  expect(await headersOf("a.css")).toEqual(["text/css; charset=utf-8", "no-cache"]);
  expect(await headersOf("a.webp")).toEqual(["image/webp", "no-cache"]);
  expect(await headersOf("index.xml")).toEqual(["application/rss+xml; charset=utf-8", "no-cache"]);
  expect(await headersOf("index.html")).toEqual(["text/html; charset=utf-8", "no-cache"]);
  expect(await headersOf("media/a+b (1).png")).toEqual(["image/png", "public, max-age=86400"]);

  const expectOrder = (...calls) => expect(s3.calls.filter((call) => calls.includes(call))).toEqual(calls);
  expectOrder("PUT a.css", "PUT posts/post-1/index.html", "PUT index.html", "PUT index.xml");

  s3.calls.length = 0;
  await blog.addPost({ title: "New" });
  await blog.useTheme({}, "simplecss");
  await deploy(blog, target);
  expectOrder("PUT posts/new/index.html", "PUT posts/page/3/index.html", "PUT index.html", "PUT sitemap.xml");
  expect(s3.calls.at(-1)).toBe("POST /blog/?delete=");
});

test("a full deploy reads a list of more than one page", async () => {
  const s3 = await startS3();
  const source = `${tempFolder()}/file`;
  writeFileSync(source, "x");
  const paths = Array.from({ length: 1005 }, (_, number) => `${number}.txt`);
  for (let start = 0; start < paths.length; start += 50)
    await Promise.all(
      paths.slice(start, start + 50).map((path) => s3.write(path, path === "999.txt" ? "y" : "x")),
    );

  const files = new Map(
    [...paths, "lost.txt"].map((path) => [path, { path, source, size: 1, hash: hash("sha1", "x") }]),
  );
  const intact = await openBucket(s3.fields).intact({ files });
  expect([...files.keys()].filter((path) => !intact.has(path))).toEqual(["999.txt", "lost.txt"]);
});

test("a key that fails in a batch delete is a failure, though the answer is a 200", async () => {
  const error =
    "<Error><Key>a&amp;b.html</Key><Code>AccessDenied</Code><Message>Access Denied</Message></Error>";
  const { port } = await listen(
    createServer((_, response) => response.end(`<DeleteResult>${error}</DeleteResult>`)),
  );
  const bucket = openBucket({
    endpoint: `http://127.0.0.1:${port}`,
    region: "auto",
    bucket: "b",
    prefix: "",
    ...KEYS,
  });
  await expect(bucket.remove(["a&b.html", "c.html"])).rejects.toThrow(
    "1 file, such as a&b.html. The key is not permitted",
  );
});

test("the provider's refusals are put in plain words", async () => {
  const [{ fields }, blog] = [await startS3(), await startOperatorsBlog({ posts: 0 })];
  expect(await tested(blog, { ...fields, bucket: "other" })).toMatch(
    /^There is no such bucket\..*NoSuchBucket/,
  );
  expect(await tested(blog, { ...fields, access_key: "WRONG" })).toMatch(/^The access key ID is not known\./);
});

test.each([
  ["", "blog", "https://blog.s3.eu-west-1.amazonaws.com/"],
  ["", "blog.example.org", "https://s3.eu-west-1.amazonaws.com/blog.example.org/"],
  ["https://s3.example.org:9000", "blog", "https://s3.example.org:9000/blog/"],
])("the endpoint “%s” has the bucket %s at %s", (endpoint, bucket, url) => {
  expect(bucketUrl({ endpoint, bucket, region: "eu-west-1" }).href).toBe(url);
});
