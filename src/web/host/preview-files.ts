// The media files and scripts of a page that is not published, which may not be published either.
import type { ServerResponse } from "node:http";
import type { Previewed } from "../../build/messages.ts";
import { filePath, MEDIA } from "../../content/addresses.ts";
import type { Site } from "../../content/sites/site.ts";
import { contains } from "../../db/query.ts";
import { copiesOf, SVG_TYPE } from "../../db/tables/media.ts";
import type { Db } from "../../db/tables.ts";
import { mediaTypeOf } from "../../storage/media-types.ts";
import { decodePath } from "./files.ts";

const FOLDERS = [MEDIA, "/scripts/"];

export function isPageFile(address: string): boolean {
  return !filePath(address).endsWith(".html") && FOLDERS.some((folder) => address.startsWith(folder));
}

/** Their addresses, in a page that was rendered for the URL `base`. */
export function filesNamedIn(text: string, base: string): string[] {
  const { pathname } = new URL(base);
  return FOLDERS.flatMap((folder) =>
    text
      .split(pathname + folder.slice(1))
      .slice(1)
      .flatMap((rest) => {
        const name = (/^[^\s"'<>?#]+/.exec(rest)?.[0] ?? "").replaceAll("&amp;", "&");
        // In a srcset or a style, punctuation follows the name.
        return name
          ? [name, name.replace(/[),;]+$/, "")].flatMap((one) => decodePath(folder + one) ?? [])
          : [];
      }),
  );
}

export async function mediaFile(db: Db, site: Site, address: string): Promise<Previewed | undefined> {
  const name = address.slice(MEDIA.length);
  const files = await db
    .selectFrom("media")
    .selectAll()
    .where("site_id", "=", site.id)
    .where(contains(["name", "variants", "sharing"], name))
    .execute();
  const size = files.flatMap((file) => [file, ...copiesOf(file)]).find((one) => one.name === name);
  return size && { path: address, content: { media: size.hash } };
}

/** For sending the upload itself, from which only publishing takes the scripts. */
export function sandboxUpload(response: ServerResponse, site: Site, path: string): void {
  if (site.clean_html && mediaTypeOf(path) === SVG_TYPE)
    response.setHeader("content-security-policy", "sandbox");
}
