import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { addBlog, startBlog } from "../../support/blog.ts";
import { importList, rowOf, startNewsletter, statuses, subscribe, texts } from "./reader.ts";

const SUBSTACK = `email,active_subscription,expiry,plan,email_disabled,created_at,first_payment_at
ada@example.org,false,,other,false,2021-03-04T05:06:07.000Z,
bo@example.org,true,,yearly,true,2022-01-01T00:00:00.000Z,
`;
const GHOST = `id,email,name,note,subscribed_to_emails,complimentary_plan,stripe_customer_id,created_at,deleted_at,labels,tiers
1,ada@example.org,"Lovelace, Ada","Two
lines",true,,,2021-03-04T05:06:07.000Z,,,
2,bo@example.org,Bo,,false,,,2022-01-01T00:00:00.000Z,,,
`;
const BUTTONDOWN = `id,email,notes,creation_date,subscriber_type
1,ada@example.org,,2021-03-04 05:06:07+00:00,regular
2,bo@example.org,,2022-01-01 00:00:00+00:00,unsubscribed
3,cy@example.org,,2022-01-01 00:00:00+00:00,unactivated
`;
const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])));
const MAILCHIMP = zipOf({
  "subscribed_members_export_1a.csv":
    '"Email Address",State,OPTIN_TIME\nada@example.org,Ohio,"2021-03-04 05:06:07"',
  "unsubscribed_members_export_1a.csv": '"Email Address",UNSUB_TIME\nbo@example.org,"2022-01-01 00:00:00"',
  "nonsubscribed_members_export_1a.csv": '"Email Address",OPTIN_TIME\ncy@example.org,',
});
const SHEET =
  "Meine Liste\r\n\r\nName;E-Mail-Adresse;subscribed_to_emails;created_at\r\nAdä;ada@example.org;WAHR;04.03.2021 05:06:07\r\n;;;\r\nBo, B.;bo@example.org;FALSCH;\r\n";

test("each service's export adds who subscribes with their date, and remembers who left", async () => {
  const { server } = await startBlog();
  const files = {
    substack: [SUBSTACK],
    "substack-zip": [
      zipOf({ "email_list.blog.csv": SUBSTACK, "posts/1.opens.csv": "post_id,email\n1,gone@example.org" }),
      "export.zip",
    ],
    ghost: [GHOST],
    buttondown: [BUTTONDOWN],
    mailchimp: [MAILCHIMP, "audience.zip"],
    bom: [`\ufeff${SUBSTACK}`],
    "utf-16": [Buffer.from(`\ufeff${SUBSTACK.replaceAll(",", "\t")}`, "utf16le")],
    windows: [Buffer.from(SHEET, "latin1")],
  };
  for (const [slug, file] of Object.entries(files)) {
    const blog = await addBlog(server, slug);
    expect((await importList(blog, ...file)).$("h1").text(), slug).toBe("Added 1 subscriber");
    await importList(blog, "Bo <bo@example.org>");
    expect(await statuses(blog), slug).toEqual({
      "ada@example.org": "subscribed",
      "bo@example.org": "unsubscribed",
    });
    expect((await rowOf(blog, "ada@example.org")).created_at, slug).toBe("2021-03-04T05:06:07.000Z");
  }
});

test("the report says which rows were not added and why, and nobody is mailed", async () => {
  const { blog, inbox } = await startNewsletter();
  await subscribe(blog, inbox, "ada@example.org");
  await importList(blog, "bo@example.org");
  const report = await importList(
    blog,
    `Email Address,Status,CLEAN_TIME
ada@example.org,unsubscribed
bo@example.org,,2024-01-01
cy@example.org,subscribed
CY@example.org,unsubscribed
<b>di,subscribed
ed@example.org,maybe
flo@example.org,subscribed,,more
gus@xn--bcher-kva.example,subscribed`,
  );
  expect(texts(report, "main details > *")).toEqual([
    "No e-mail address, or a mistyped one: 1",
    "Row 6: <b>di",
    "More cells than the header has: 1",
    "Row 8: flo@example.org",
    "The file does not clearly say whether they subscribe: 1",
    "Row 7: ed@example.org",
    "Unsubscribed, or turned e-mail off: 1",
    "Row 5: cy@example.org",
    "Mail to them bounced or was blocked: 1",
    "Row 3: bo@example.org",
    "Already on your list: 1",
    "Row 2: ada@example.org",
    "In the file more than once: 1",
    "Row 5: cy@example.org",
  ]);
  expect(await statuses(blog)).toEqual({
    "ada@example.org": "subscribed",
    "bo@example.org": "undeliverable",
    "cy@example.org": "unsubscribed",
    "gus@bücher.example": "subscribed",
  });
  expect(inbox.mails).toEqual([]);
});

test("a file that cannot be read adds nobody, and the message names the cause", async () => {
  const blog = await startBlog();
  for (const [cause, ...file] of [
    ["no column of e-mail addresses", "title,body\nA,B"],
    ["no column of e-mail addresses", ""],
    ["no header", "ada@example.org,false,true"],
    ["not valid CSV", 'email,name\nada@example.org,Ada\nbo@example.org,"Bo'],
    ["Save it as CSV", zipOf({ "xl/workbook.xml": "" }), "list.xlsx"],
    ["holds no list", zipOf({ "a.txt": "ada@example.org" }), "a.zip"],
  ]) {
    const { statusCode, $ } = await importList(blog, ...file);
    expect([statusCode, $(".alert-danger").text()]).toEqual([422, expect.stringContaining(cause)]);
  }
  expect(await statuses(blog)).toEqual({});
});

test("the download holds no formula, leaves out who left unless all are asked for, and imports back whole", async () => {
  const blog = await startBlog();
  const many = Array.from({ length: 2100 }, (_, n) => `reader${n}@example.org`);
  const odd = ["=1+1@example.org", "-a@example.org", "''+a@example.org", "'a@example.org"];
  const others = ["unsubscribed", "undeliverable", "awaiting_approval"].map(
    (status) => `${status}@example.org,${status}`,
  );
  await importList(blog, ["email,status", ...odd, ...others, ...many].join("\n"));
  expect(await rowOf(blog, "'+a@example.org")).toBeDefined();
  const { body } = await blog.get("/subscribers.csv?filter=all");
  expect(body.trim().split("\n")).toHaveLength(2108);
  expect(body).not.toMatch(/^[=+@-]/m);
  expect((await blog.get("/subscribers.csv")).body).not.toMatch(/unsubscribed|undeliverable|awaiting/);

  const other = await addBlog(blog.server, "other");
  await importList(other, body);
  expect((await other.get("/subscribers.csv?filter=all")).body).toBe(body);
});

test("an owner counts, filters, searches and removes, and none of it publishes", async () => {
  const { blog } = await startNewsletter();
  const requests = () => blog.db.selectFrom("publish_states").select("requested").execute();
  const before = await requests();
  await importList(blog, "email,status\na_a@example.org\naba@example.org\na_a@example.net,unsubscribed");
  const listed = async (query) => texts(await blog.get(`/subscribers${query}`), ".rows b");
  expect((await blog.get("/subscribers")).$(".heading p").text()).toBe("2 people get your newsletter.");
  expect(await listed("")).toEqual(["aba@example.org", "a_a@example.org"]);
  expect(await listed("?filter=left")).toEqual(["a_a@example.net"]);
  expect(await listed("?q=A_A")).toEqual(["a_a@example.net", "a_a@example.org"]);

  const { $ } = await blog.get("/subscribers?q=aba");
  const removed = await blog.submit($(".rows form").attr("action").slice(blog.base.length));
  expect(removed.headers.location).toBe(`${blog.base}/subscribers?filter=all&q=aba`);
  expect(await listed("")).toEqual(["a_a@example.org"]);
  expect(await requests()).toEqual(before);
  expect((await blog.get("/activity")).body).not.toContain("aba@");
  expect((await blog.get("")).$("a[href$='/subscribers']")).not.toHaveLength(0);
});
