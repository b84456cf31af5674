import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { exportSite } from "../../src/export/site.ts";
import { addFile } from "../../src/media/add.ts";
import { MediaStore } from "../../src/media/store.ts";
import { picture } from "../import/importing.ts";

export const env = { PRESSRUN_URL: "http://admin.example.org" };
export const exported = (blog) =>
  buffer(exportSite(blog.server.services.config, blog.server.services.storage, blog.site));
export const addPicture = async (blog, colour) =>
  addFile(blog.db, new MediaStore(blog.server.services.storage, blog.site), {
    name: "pic.png",
    alt: "A pic",
    content: await picture(colour, 1000),
  });

export async function published(blog) {
  const paths = await blog.files();
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(blog.liveFolder, path), "latin1")]));
}
