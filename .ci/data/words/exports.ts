// Reads the exports of blog services without Pressrun's readers. originals.ts says what each function gives.
import { readdirSync, readFileSync } from "node:fs";
import { join, normalize } from "node:path";
import { load } from "cheerio";
import { parse as parseCsv } from "csv-parse/sync";
import { parse, SHORTCODE } from "./text.ts";

const read = (...path) => readFileSync(join(...path), "utf8");
const pathOf = (url) => (URL.canParse(url) ? decodeURI(new URL(url).pathname) : undefined);
const textOf = ($, element) => $.xml(element).replace(/<!\[CDATA\[|\]\]>/g, " ");

export function wordpress(path) {
  const $ = load(read(path), { xml: true });
  const field = (element, name) => $(element).children(name.replace(":", "\\:")).text();
  const home = (field("channel", "wp:base_blog_url") || field("channel", "link")).replace(/\/$/, "");
  const items = $("item").filter((_, item) => /^(post|page)$/.test(field(item, "wp:post_type")));
  const entries = items.toArray().map((item) => {
    const [link, status, password] = ["link", "wp:status", "wp:post_password"].map((name) =>
      field(item, name),
    );
    const comments = $(item).children("wp\\:comment").remove().toArray();
    return {
      name: `${field(item, "wp:post_id")} ${field(item, "wp:post_name")}`,
      title: field(item, "title"),
      summary: field(item, "excerpt:encoded"),
      html: withoutShortcodes(field(item, "content:encoded")),
      isPublic: status === "publish" && !password,
      password,
      permalink:
        link.startsWith(`${home}/`) && !link.includes("?")
          ? normalize(decodeURI(link.slice(home.length)))
          : undefined,
      comments: comments.map((comment) => ({
        author: field(comment, "wp:comment_author"),
        html: field(comment, "wp:comment_content"),
        isPublic: field(comment, "wp:comment_approved") === "1",
        details: field(comment, "wp:comment_author_url"),
      })),
      details: textOf($, item),
    };
  });
  items.remove();
  return { entries, details: textOf($, $.root()) };
}

/** No reader saw a shortcode's tags, only what it made of them. */
const withoutShortcodes = (html) =>
  html.replace(SHORTCODE, (tag) => {
    const [caption = "", file] = [/caption="(.*?)"/, /https?:[^\s"\]]+/].map((value) =>
      value.exec(tag)?.at(-1),
    );
    return ` ${caption} ${file ? `<embed src="${file}">` : ""}`;
  });

export function ghost(path) {
  const { posts, ...rest } = JSON.parse(read(path)).db[0].data;
  const entries = posts.map((post) => ({
    name: post.slug,
    title: post.title,
    summary: post.custom_excerpt ?? "",
    html: withoutPreviews(post.html),
    isPublic:
      post.status === "published" &&
      post.visibility === "public" &&
      !post.html.includes("<!--members-only-->"),
    permalink: `/${post.slug}/`,
    details: JSON.stringify(post),
  }));
  return { entries, details: JSON.stringify(rest) };
}

/** The pictures of a bookmark are not the writer's: Ghost fetched them from the site that it leads to. */
function withoutPreviews(html) {
  const $ = parse(html);
  $(".kg-bookmark-container img").remove();
  return $.html();
}

export function blogger(path) {
  const $ = load(read(path), { xml: true });
  const field = (entry, name) => $(entry).children(name).text().trim();
  const comments = $("entry:has([term$='#comment'])").remove().toArray();
  const entries = $("entry:has([term$='#post'], [term$='#page'])")
    .remove()
    .toArray()
    .map((entry) => ({
      name: field(entry, "id"),
      title: field(entry, "title"),
      html: field(entry, "content"),
      isPublic: $(entry).find("app\\:draft").text() !== "yes",
      permalink: pathOf($(entry).children("[rel=alternate]").attr("href")),
      comments: comments
        .filter((comment) => $(comment).children("[ref]").attr("ref") === field(entry, "id"))
        .map((comment) => ({
          author: $(comment).find("name").text(),
          html: field(comment, "content"),
          isPublic: true,
        })),
      details: $.xml(entry),
    }));
  return { entries, details: textOf($, $.root()) };
}

export function movableType(path) {
  const records = read(path)
    .replaceAll("\r", "")
    .split(/^-{8}$/m);
  const entries = records
    .filter((record) => record.trim())
    .map((record) => {
      const field = (name, text = record) => new RegExp(`^${name}: (.*)`, "m").exec(text)?.[1] ?? "";
      const parts = (name) => record.match(new RegExp(`(?<=^(${name}):\n).*?(?=^-----)`, "gms")) ?? [];
      return {
        name: field("BASENAME"),
        title: field("TITLE"),
        summary: parts("EXCERPT").join(""),
        html: parts("BODY|EXTENDED BODY").join(""),
        isPublic: field("STATUS") !== "Draft",
        permalink: pathOf(field("UNIQUE URL")),
        comments: parts("COMMENT|PING").map((text) => ({
          author: field("AUTHOR", text) || field("BLOG NAME", text),
          html: text.replace(/^[A-Z ]+: .*/gm, ""),
          isPublic: true,
        })),
        details: record,
      };
    });
  return { entries };
}

export function substack(path) {
  const entries = parseCsv(read(path, "posts.csv"), { columns: true }).map((row) => {
    const $ = parse(read(path, "posts", `${row.post_id}.html`));
    // These buttons work only on Substack.
    $(".button-wrapper:has([href*='/subscribe'], [href$='/comments'], [href*='action=share'])").remove();
    return {
      name: row.post_id,
      title: row.title,
      summary: row.subtitle,
      html: $.html(),
      isPublic: /true/i.test(row.is_published) && row.audience === "everyone",
      permalink: `/p/${row.post_id.replace(/^\d+\./, "")}`,
      details: Object.values(row).join(" "),
    };
  });
  return { entries };
}

export function medium(path) {
  const entries = readdirSync(join(path, "posts")).map((name) => {
    const $ = parse(read(path, "posts", name));
    return {
      name,
      // A story's own heading may differ from its name in Medium's lists.
      title: $(".graf--title").html() ?? $("h1.p-name").html(),
      summary: $(".p-summary").html() ?? "",
      html: $(".e-content").html(),
      isPublic: !name.startsWith("draft_"),
      details: $.html("header, footer"),
    };
  });
  return { entries };
}

export function tumblr(path) {
  const entries = readdirSync(join(path, "posts/html")).map((name) => {
    const $ = parse(read(path, "posts/html", name));
    return {
      name,
      title: $("h1").first().remove().html() ?? "",
      details: $("#footer").remove().text(),
      html: $("body").html(),
      isPublic: true,
      permalink: `/post/${name.replace(".html", "")}`,
    };
  });
  return { entries };
}
