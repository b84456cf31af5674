import type { FastifyRequest } from "fastify";
import { categoriesOf } from "../../../content/catalogue/categories.ts";
import { findCurrent } from "../../../content/entries/current.ts";
import type { Entry } from "../../../content/entries/entry.ts";
import { listPosts } from "../../../content/entries/posts.ts";
import { mediaEndpoint } from "../../../content/upload-urls.ts";
import { PAGE_SIZE } from "../../../db/query.ts";
import { Invalid } from "../../../errors.ts";
import { queryNumber, queryText } from "../../forms.ts";
import { requireScope } from "../bearer.ts";
import type { Caller } from "../caller.ts";
import { pairsOf } from "./commands.ts";
import { postAt } from "./post-at.ts";
import { propertiesOf } from "./properties.ts";

const QUERIES = ["config", "source", "category", "syndicate-to"];

export async function answerQuery(caller: Caller, request: FastifyRequest): Promise<object> {
  const { db, site, installation } = caller;
  // Some apps check their token with a request that asks nothing.
  switch (queryText(request, "q") || "config") {
    case "config":
      return {
        "media-endpoint": mediaEndpoint(installation, site),
        "syndicate-to": [],
        q: QUERIES,
      };
    case "syndicate-to":
      return { "syndicate-to": [] };
    case "category": {
      const filter = queryText(request, "filter").toLowerCase();
      const names = (await categoriesOf(db, site)).map(({ name }) => name);
      return { categories: names.filter((name) => name.toLowerCase().includes(filter)) };
    }
    case "source":
      return source(caller, request);
    default:
      throw new Invalid(`“q” must be one of ${QUERIES.join(", ")}.`);
  }
}

async function source(caller: Caller, request: FastifyRequest): Promise<object> {
  // Editing apps ask for `update` alone, and cannot edit what they cannot read.
  requireScope(caller.token, ["read", "update"]);
  const wanted = pairsOf(request.query as object)
    .filter(([name, value]) => /^properties(\[\d*\])?$/.test(name) && value)
    .map(([, value]) => value);
  const item = async (post: Entry): Promise<object> => {
    const properties = [...(await propertiesOf(caller, post))];
    if (wanted.length === 0) return { type: ["h-entry"], properties: Object.fromEntries(properties) };
    return { properties: Object.fromEntries(properties.filter(([name]) => wanted.includes(name))) };
  };
  const url = queryText(request, "url");
  if (url) return item(await postAt(caller, url));
  const posts = await latestPosts(caller, queryNumber(request, "offset") ?? 0, queryNumber(request, "limit"));
  return { items: await Promise.all(posts.map(item)) };
}

/** At most a page's worth, which may lie across two pages of the list. */
async function latestPosts({ db, site }: Caller, offset: number, limit = PAGE_SIZE): Promise<Entry[]> {
  const first = Math.floor(offset / PAGE_SIZE) + 1;
  const ids: number[] = [];
  for (const page of [first, first + 1]) {
    const list = await listPosts(db, site, { page });
    if (list.page === page) ids.push(...list.items.map(({ id }) => id));
  }
  const wanted = ids.slice(offset % PAGE_SIZE).slice(0, Math.min(limit, PAGE_SIZE));
  return Promise.all(wanted.map((id) => findCurrent(db, site, "post", id)));
}
