import { DateTime, IANAZone } from "luxon";
import { Invalid, messageOf } from "../../../errors.ts";
import { commentText } from "../../../markdown/from-html/text.ts";
import { type Fields, fieldsOf, firstText, flagOf, listOf, textOf } from "../../input/fields.ts";
import { readText } from "../../input/text.ts";
import type { Comment, Entry, SourceFile } from "../../items.ts";
import { LIMITS } from "../../limits.ts";
import { addressesOf } from "../../links/addresses.ts";
import type { Note } from "../../warnings.ts";
import { type DateRules, readDate } from "../dates.ts";
import { type Found, type FoundEntry, hiddenNote, notebook, type Reading } from "../reader.ts";
import { bodyOf, withoutPlaceholder } from "./body.ts";
import { Redirects } from "./redirects.ts";
import { Routes, type Traits } from "./routes.ts";
import { settingsFile } from "./settings-file.ts";
import { factsOf, profileOf } from "./site.ts";

interface Blog {
  settings: Fields;
  routes: Routes;
  timezone: string;
  /** The rows of a table that have this value in a column. */
  related(table: string, column: string, value: unknown): Fields[];
  menu: string[];
}

export async function* readGhost(reading: Reading): AsyncGenerator<Found> {
  for (const file of reading.documents) {
    const tables = await tablesOf(file, reading);
    const rows = (table: string) => listOf(tables[table]).map(fieldsOf);
    const settings = Object.fromEntries(rows("settings").map(({ key, value }) => [textOf(key), value]));
    const routes = new Routes(
      fieldsOf(await settingsFile("routes", reading)),
      textOf(settings.permalinks),
      reading.warn,
    );
    const redirects = new Redirects(await settingsFile("redirects", reading));
    const facts = factsOf(settings, routes, reading.warn);
    const blog = {
      settings,
      routes,
      timezone: facts.timezone && IANAZone.isValidZone(facts.timezone) ? facts.timezone : "UTC",
      related: relations(rows),
      menu: addressesOf(facts.menus?.main?.map(({ url }) => url) ?? []).map((path) =>
        path.replaceAll("/", ""),
      ),
    };
    const home = rows("posts").find(
      (post) => isPage(post) && routes.shownAt("page", textOf(post.slug)) === "/",
    );
    yield { ...facts, homePage: home && keyOf(home) };
    const published = rows("posts").filter(({ status }) => status === "published");
    for (const user of new Set(published.flatMap((post) => authorsOf(post, blog).slice(0, 1))))
      yield profileOf(user, routes);

    for (const tag of rows("tags")) {
      const [name, slug] = [textOf(tag.name), textOf(tag.slug)];
      if (isInternal(tag))
        reading.warn(`The internal tag ${name} was left out, as readers never saw it.`, "detail");
      else
        yield {
          type: "category",
          name,
          slug,
          description: textOf(tag.description),
          addresses: addressesOf(routes.listsOf("tag", slug)),
        };
    }
    for (const post of rows("posts")) {
      const entry = entryOf(post, blog);
      yield { ...entry, addresses: [...entry.addresses, ...redirects.claim(entry.addresses)] };
    }
    redirects.nameTheRest(reading.warn);
    if (rows("members").length + rows("subscribers").length > 0)
      reading.warn("Members and subscribers were not carried over.", "left-out");
  }
}

async function tablesOf(file: SourceFile, reading: Reading): Promise<Fields> {
  const text = await readText(file, reading, LIMITS.jsonBytes);
  let root: Fields;
  try {
    root = fieldsOf(listOf(JSON.parse(text))[0]);
  } catch (error) {
    const cause = messageOf(error).replace(/\s+/g, " ");
    throw new Invalid(`${file.path} is not valid JSON, and may be incomplete (${cause}).`);
  }
  const database = fieldsOf(listOf(root.db)[0] ?? root);
  const tables = fieldsOf(database.data ?? database);
  if (!Array.isArray(tables.posts))
    throw new Invalid(`${file.path} has no list of posts, as a Ghost export does.`);
  return tables;
}

function relations(rows: (table: string) => Fields[]): Blog["related"] {
  const indexes = new Map<string, Map<string, Fields[]>>();
  return (table, column, value) => {
    let index = indexes.get(`${table}.${column}`);
    if (!index) {
      index = new Map();
      for (const row of rows(table))
        if (!index.get(textOf(row[column]))?.push(row)) index.set(textOf(row[column]), [row]);
      indexes.set(`${table}.${column}`, index);
    }
    return (textOf(value) && index.get(textOf(value))) || [];
  };
}

function isInternal(tag: Fields): boolean {
  return tag.visibility === "internal" || textOf(tag.name).startsWith("#");
}

function entryOf(post: Fields, blog: Blog): FoundEntry {
  const { notes, note } = notebook();
  // Ghost stores UTC, also where it writes no zone.
  const rules = { timezone: "UTC", note };
  const [meta = {}] = blog.related("posts_meta", "post_id", post.id);
  const kind = isPage(post) ? "page" : "post";
  const slug = textOf(post.slug);
  const writtenDate = firstText(post.published_at, post.created_at);
  const date = readDate(writtenDate, rules);
  const tagged = blog
    .related("posts_tags", "post_id", post.id)
    .toSorted((a, b) => Number(a.sort_order) - Number(b.sort_order));
  // Files written for Ghost's importer may list a post's tags in the post.
  const listed = listOf(post.tags).map((tag) => (typeof tag === "string" ? { name: tag } : fieldsOf(tag)));
  const tags = [...tagged.flatMap(({ tag_id }) => blog.related("tags", "id", tag_id)), ...listed];
  const route = kind === "post" ? blog.routes.placeOf(traitsOf(post, tags, date, blog)) : undefined;
  const [author, ...others] = authorsOf(post, blog).map(({ name }) => textOf(name));
  if (others.length > 0) note(`A post has one byline, so it lost ${others.join(", ")}.`, "detail");
  const place = blog.menu.indexOf(slug);
  if (firstText(post.codeinjection_head, post.codeinjection_foot))
    note("Its injected code was left out.", "detail");
  if (textOf(meta.feature_image_caption))
    note(
      `The caption of its cover was left out: ${commentText(textOf(meta.feature_image_caption))}`,
      "detail",
    );
  return {
    type: "entry",
    key: keyOf(post),
    feedId: textOf(post.id),
    kind,
    title: textOf(post.title).replace(/^\(Untitled\)$/, ""),
    slug,
    body: bodyOf(post, note),
    summary: firstText(post.custom_excerpt, post.meta_description, meta.meta_description),
    status: statusOf({ ...meta, ...post }, blog, date, note),
    writtenDate,
    date,
    updated: readDate(textOf(post.updated_at), rules),
    author,
    section: route?.section,
    categories: tags.filter((tag) => !isInternal(tag)).map(({ name }) => textOf(name)),
    position: kind === "page" && place >= 0 ? place : undefined,
    inNavigation: kind === "page" && blog.menu.length > 0 ? place >= 0 : undefined,
    cover: withoutPlaceholder(post.feature_image ?? post.image) || undefined,
    fields: {
      pinned: flagOf(post.featured),
      meta_title: firstText(post.meta_title, meta.meta_title),
      canonical_url: withoutPlaceholder(post.canonical_url),
    },
    addresses: slug
      ? addressesOf([blog.routes.shownAt(kind, slug), route?.permalink ?? "", `/${slug}/`])
      : [],
    comments: blog.related("comments", "post_id", post.id).map((comment) => commentOf(comment, blog, rules)),
    notes,
  };
}

function keyOf(post: Fields): string {
  return `ghost:${firstText(post.uuid, post.slug, post.id, post.title)}`;
}

function isPage(post: Fields): boolean {
  return post.type === "page" || flagOf(post.page) === true;
}

function authorsOf(post: Fields, blog: Blog): Fields[] {
  const credits = blog
    .related("posts_authors", "post_id", post.id)
    .toSorted((a, b) => Number(a.sort_order) - Number(b.sort_order));
  return (credits.length > 0 ? credits : [post]).flatMap(({ author_id }) =>
    blog.related("users", "id", author_id),
  );
}

function statusOf(post: Fields, { settings }: Blog, date: Date | undefined, note: Note): Entry["status"] {
  const status = textOf(post.status).toLowerCase() || "draft";
  if (status === "draft") return "draft";
  const isGated = /kg-gated-block:begin nonMember:false|"nonMember":\s*false/.test(
    firstText(post.html, post.lexical),
  );
  const reasons: [boolean | undefined, string][] = [
    [status === "sent" || flagOf(post.email_only), "only sent by e-mail"],
    [status === "scheduled" && !(date && date > new Date()), "scheduled for a time that has passed"],
    [status !== "published" && status !== "scheduled", `marked ${status}`],
    [
      firstText(post.visibility, "public").toLowerCase() !== "public" || isGated,
      "wholly or partly for members only",
    ],
    [flagOf(settings.is_private), "on a private site"],
  ];
  const why = reasons.find(([applies]) => applies)?.[1];
  if (why) note(hiddenNote(why), "hidden");
  return why ? "draft" : "published";
}

function traitsOf(post: Fields, tags: Fields[], date: Date | undefined, blog: Blog): Traits {
  const slugs = (rows: Fields[]) => rows.map(({ slug }) => textOf(slug));
  const author = slugs(authorsOf(post, blog));
  const local = date ? DateTime.fromJSDate(date, { zone: blog.timezone }).toISODate() : "";
  const [year = "", month = "", day = ""] = local?.split("-") ?? [];
  return {
    ...{ id: [textOf(post.id)], slug: [textOf(post.slug)], year: [year], month: [month], day: [day] },
    tag: slugs(tags),
    primary_tag: slugs(tags.slice(0, 1).filter((tag) => !isInternal(tag))),
    author,
    primary_author: author.slice(0, 1),
    featured: [String(flagOf(post.featured) === true)],
  };
}

function commentOf(comment: Fields, blog: Blog, rules: DateRules): Comment {
  const [member = {}] = blog.related("members", "id", comment.member_id);
  return {
    key: textOf(comment.id),
    parentKey: firstText(comment.in_reply_to_id, comment.parent_id) || undefined,
    author: textOf(member.name),
    email: textOf(member.email),
    url: "",
    body: commentText(textOf(comment.html)),
    date: readDate(textOf(comment.created_at), rules),
    status: comment.status === "published" ? "approved" : "pending",
  };
}
