import { load } from "cheerio";
import { formBody, startBlog } from "../../support/blog.ts";

let senders = 0;

export async function startWithForm(options) {
  const blog = await startBlog(options);
  return { blog, page: await blog.addPage({ title: "Write to me", slug: "write", show_contact_form: true }) };
}

/** Sends the form from a site hosted elsewhere, with no cookie, and from a new address unless `from` is given. */
export async function sendMessage(blog, fields = {}, from = `10.1.${++senders >> 8}.${senders & 255}`) {
  const response = await blog.server.app.inject({
    method: "POST",
    url: `/contact/${blog.site.slug}`,
    remoteAddress: from,
    headers: {
      "content-type": "application/x-www-form-urlencoded",
      origin: "https://elsewhere.example",
      "sec-fetch-site": "cross-site",
    },
    payload: formBody({
      name: "Ada",
      email: "ada@reader.example",
      message: "Do you sell prints?",
      ...fields,
    }),
  });
  return Object.assign(response, { $: load(response.body) });
}

export function storedMessages({ db, site }) {
  return db.selectFrom("messages").selectAll().where("site_id", "=", site.id).orderBy("id").execute();
}

/** As if they had come over many hours. */
export function addMessages({ db, site }, count, fields = {}) {
  const row = {
    site_id: site.id,
    name: "Bo",
    email: "bo@reader.example",
    created_at: "2020-01-01T09:00:00.000Z",
  };
  const rows = Array.from({ length: count }, (_, index) => ({ ...row, message: `No. ${index}`, ...fields }));
  return db.insertInto("messages").values(rows).execute();
}
