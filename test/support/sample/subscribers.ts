import { asReader, importList } from "../../audience/subscribers/reader.ts";

/** The pages of subscribing and of a list, with `text` as what was typed and imported. */
export async function subscriberPages(blog, text) {
  await blog.submit("/settings", { newsletter: "true" });
  const rows = ["subscribed", "awaiting_approval", "unsubscribed"].map(
    (status) => `${status}@example.org\t${status}`,
  );
  return [
    await asReader(blog, "/subscribe/blog", { email: text }),
    await asReader(blog, "/subscribe/blog/sent"),
    await importList(blog, ["email\tstatus", ...rows, `a ${text}`].join("\n")),
    await blog.post("/posts/newsletter/preview", { title: text, body: text }),
    await blog.get("/subscribers?filter=all"),
    await blog.get(`/subscribers?${new URLSearchParams({ q: text })}`),
  ];
}
