import { type Fields, fieldsOf, flagOf, listOf, textOf, withPlainKeys } from "../../input/fields.ts";
import { readText } from "../../input/text.ts";
import { LIMITS } from "../../limits.ts";
import type { Reading } from "../reader.ts";
import { splitDocument } from "./front-matter.ts";
import type { Site } from "./site/layout.ts";
import { exported, readSettings } from "./site/settings.ts";

/** Front matter that a folder gives to the files in it, which can make all of them drafts. */
export class Inheritance {
  readonly #byFolder = new Map<string, Fields>();

  /** Eleventy adds a file's tags to its folder's. */
  #addsTags = false;

  static async read(site: Site, reading: Reading): Promise<Inheritance> {
    const inheritance = new Inheritance();
    inheritance.#addsTags = site.generator === "eleventy";
    for (const rule of listOf(site.config.defaults).map(fieldsOf)) {
      const { path, type } = fieldsOf(rule.scope);
      const collection = type && type !== "pages" ? `_${textOf(type)}` : "";
      const folder = textOf(path).replace(/^\.$|\/$/, "") || collection;
      if (folder || !type) inheritance.#add(folder && `${folder}/`, withPlainKeys(rule.values));
    }
    for (const file of reading.files.values()) {
      if (!file.path.startsWith(site.content)) continue;
      const path = file.path.slice(site.content.length);
      const folder = path.slice(0, path.lastIndexOf("/") + 1);
      const [, stem] = /^(.*?)(?:\.11tydata\.(?:json|[cm]?js|ya?ml)|\.json)$/.exec(path) ?? [];
      const isForFolder = stem && /(^|\/)([^/]+)\/\2$/.test(`${site.content}${stem}`);
      const isForFile =
        stem && site.generator === "eleventy" && reading.files.has(`${site.content}${stem}.md`);
      if ((isForFolder || isForFile) && (site.generator !== "hugo" || !site.hasConfig)) {
        const data = await readSettings(file, reading);
        inheritance.#add(isForFolder ? folder : `${stem}.md/`, /js$/.test(path) ? exported(data) : data);
      } else if (/(^|\/)_index\.md$/i.test(path)) {
        const { fields = {} } = await splitDocument(
          await readText(file, reading, LIMITS.markdownBytes),
          () => {},
        );
        for (const cascade of listOf(fields.cascade)) inheritance.#add(folder, withPlainKeys(cascade));
        if (site.generator === "zola" && flagOf(fields.draft)) inheritance.#add(folder, { draft: true });
      }
    }
    for (const [name, collection] of Object.entries(fieldsOf(site.config.collections))) {
      if (name !== "posts" && !flagOf(fieldsOf(collection).output))
        inheritance.#add(`_${name}/`, { render: false });
    }
    return inheritance;
  }

  apply(path: string, own: Fields = {}): Fields {
    if (this.#byFolder.size === 0) return own;
    const folders = ["", ...[...`${path}/`.matchAll(/\//g)].map(({ index }) => `${path.slice(0, index)}/`)];
    const layers = [...folders.map((folder) => this.#byFolder.get(folder) ?? {}), own];
    const tags = this.#addsTags ? layers.flatMap((layer) => listOf(layer.tags)) : [];
    return Object.assign({}, ...layers, tags.length > 1 && { tags });
  }

  #add(folder: string, { title: _, slug: __, ...fields }: Fields): void {
    this.#byFolder.set(folder, { ...this.#byFolder.get(folder), ...fields });
  }
}
