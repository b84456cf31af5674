import { posix } from "node:path";
import { escapeText, image, link, player, playerFence } from "../../../../markdown/write.ts";
import { textsOf } from "../../../input/fields.ts";
import { percentDecoded } from "../../../links/addresses.ts";
import { editProse, regionsOf } from "../../../links/regions.ts";
import { rewriteLinks } from "../../../links/rewrite.ts";
import type { Note } from "../../../warnings.ts";
import type { Reading } from "../../reader.ts";
import { placed } from "../blocks.ts";
import { isMarkdown } from "../file-names.ts";
import { bodyOf, type Head } from "../pages.ts";
import type { Site } from "../site/layout.ts";
import { PRIVATE_FOLDER } from "../visibility.ts";
import { destinationOf, readWikilink, VaultFiles, WIKILINK, type Wikilink } from "./links.ts";
import { partOf, withPlainSyntax, withPluginBlocks } from "./syntax.ts";

const PICTURE = /\.(png|jpe?g|gif|webp|avif|svg|bmp|heic)$/i;
const SIZE = /^\d+(x\d+)?$/;
/** Past these an embed is a link, so that notes that embed each other stay small. */
const EMBEDS = { depth: 4, bytes: 500_000, count: 200 };

/** The work on one note, with all that it embeds. */
interface Work {
  note: Note;
  isPublic: boolean;
  /** The notes, or parts of notes, that are being embedded. */
  trail: string[];
  left: { bytes: number; count: number };
  unlinked: Set<string>;
}

/** Turns a vault's links and embeds into Markdown. */
export class Vault {
  /** The files that some note uses. */
  readonly used = new Set<string>();
  readonly #files: VaultFiles;
  readonly #notes: Map<string, Head>;
  readonly #isPublic: (head: Head) => boolean;
  readonly #reading: Reading;

  constructor(site: Site, notes: Head[], isPublic: (head: Head) => boolean, reading: Reading) {
    const aliases = notes.flatMap(({ fields, document }) =>
      textsOf(fields.aliases ?? fields.alias).map((alias): [string, string] => [alias, document.path]),
    );
    this.#files = new VaultFiles(site.content, [...reading.files.keys()], aliases);
    this.#notes = new Map(notes.map((head) => [head.document.path, head]));
    this.#isPublic = isPublic;
    this.#reading = reading;
  }

  async convert(head: Head, body: string, note: Note): Promise<string> {
    const from = head.document.path;
    const unlinked = new Set<string>();
    const work = { note, isPublic: this.#isPublic(head), trail: [`${from}#`], left: { ...EMBEDS }, unlinked };
    const text = withPlainSyntax(await this.#linked(body, from, work));
    const names = [...unlinked].slice(0, 20).join(", ") + (unlinked.size > 20 ? " and others" : "");
    if (names) note(`Its links to ${names} lead to no published note, and are plain text.`, "missing");
    return text;
  }

  /** A Markdown link's destination, which may start at the vault's root or be a mere name. */
  destination(written: string, from: string): string | undefined {
    if (/^([a-z][a-z\d+.-]*:|\/\/|#|$)/i.test(written)) return undefined;
    const [target = "", place = ""] = written.split("#").map(percentDecoded);
    const path = this.#files.find(target, from);
    if (path) this.used.add(path);
    return path && destinationOf(path) + (isMarkdown(path) ? anchorOf(place) : "");
  }

  /** Says so if a file is in a private folder, unless the note that uses it was published from one. */
  withholds(written: string, from: string, note: Note): boolean {
    const path = this.#files.find(percentDecoded(written.replace(/[?#].*/s, "")), from) ?? "";
    if (!PRIVATE_FOLDER.test(path) || PRIVATE_FOLDER.test(from) || isMarkdown(path)) return false;
    note(`It uses ${path}, which is in a private folder, so that was left out.`, "left-out");
    return true;
  }

  async #linked(body: string, from: string, work: Work): Promise<string> {
    const isWithheld = (written: string) => work.isPublic && this.withholds(written, from, work.note);
    const plain = editProse(withPluginBlocks(body, work.note), (prose) =>
      prose
        .replace(
          /!\[[^[\]\n]*\]\(<?([^():\n]+\.md(?:#[^()\n>]*)?)>?\)/g,
          (_, to) => `![[${percentDecoded(to)}]]`,
        )
        .replace(/(!\[[^[\]|\n]*?)\\?\|\d+(?:x\d+)?(?=\]\()/g, "$1")
        .replace(/(!?)\[([^[\]\n]*)\]\(<?([^():\n>]+)>?\)/g, (all, isEmbed, words, to) =>
          isWithheld(to) ? (isEmbed ? "" : words) : all,
        )
        .replace(/^!\[([^[\]\n]*)\]\((https?:[^\s()]+)\)$/gm, (all, alt, url) => player(url, alt) ?? all),
    );
    const text = rewriteLinks(plain, (written) =>
      isWithheld(written) ? "#" : this.destination(written, from),
    );
    let result = "";
    let done = 0;
    let start = 0;
    for (const region of regionsOf(text)) {
      for (const found of region.type === "prose" ? region.text.matchAll(WIKILINK) : []) {
        const at = start + found.index;
        const wikilink = readWikilink(found[2] ?? "");
        const made = found[1] ? await this.#embed(wikilink, from, work) : this.#link(wikilink, from, work);
        result += text.slice(done, at);
        done = at + found[0].length;
        result += placed(made, text, at, done);
      }
      start += region.text.length;
    }
    return result + text.slice(done);
  }

  #link({ target, place, label }: Wikilink, from: string, work: Work): string {
    const words = escapeText(label).replaceAll("|", "\\|");
    if (/^https?:\/\//.test(target)) return link(words, target);
    if (!target) return anchorOf(place) ? link(words, anchorOf(place)) : words;
    if (work.isPublic && this.withholds(target, from, work.note)) return words;
    const path = this.#files.find(target, from) ?? "";
    const head = this.#notes.get(path);
    const isShown = head
      ? this.#isPublic(head) || !work.isPublic
      : path && !/\.(md|base|canvas)$/i.test(path);
    if (!isShown) work.unlinked.add(target);
    else this.used.add(path);
    return isShown ? link(words, destinationOf(path) + (head ? anchorOf(place) : "")) : words;
  }

  async #embed(wikilink: Wikilink, from: string, work: Work): Promise<string> {
    const { target, options } = wikilink;
    if (work.isPublic && this.withholds(target, from, work.note)) return "";
    const path = target ? this.#files.find(target, from) : from;
    const head = this.#notes.get(path ?? "");
    if (head && this.#isPublic(head)) return this.#embedNote(head, wikilink, from, work);
    // Not its text, since this draft may be published while that one is not.
    if (head && !work.isPublic) return this.#link(wikilink, from, work);
    if (/\.(base|canvas)$/i.test(target))
      work.note(`Its view of ${target} works only in Obsidian, and was left out.`, "text");
    else if (!path) work.note(`It embeds ${target}, which is not in the vault.`, "missing");
    else if (isMarkdown(path))
      work.note(`It embeds ${target}, which is not published, so that was left out.`, "text");
    else {
      this.used.add(path);
      const words = options.filter((option) => !SIZE.test(option)).join(" ");
      const url = destinationOf(path);
      if (PICTURE.test(path)) return image(url, words);
      if (/\.mkv$/i.test(path)) return playerFence("video", url, words);
      return player(url, words) ?? link(escapeText(words || posix.basename(path)), url);
    }
    return "";
  }

  async #embedNote(head: Head, wikilink: Wikilink, from: string, work: Work): Promise<string> {
    const { path } = head.document;
    const name = `${path}#${wikilink.place}`;
    const { left, trail } = work;
    left.bytes -= head.document.size();
    const fits = left.bytes > 0 && left.count-- > 0 && trail.length <= EMBEDS.depth && !trail.includes(name);
    const body = fits ? await bodyOf(head, this.#reading, () => {}) : "";
    const part = fits ? partOf(body, wikilink.place) : undefined;
    if (part === undefined) {
      work.note(`It links to ${wikilink.label}, whose text could not be embedded.`, "text");
      return this.#link(wikilink, from, work);
    }
    const text = await this.#linked(withOwnFootnotes(part, body, left.count), path, {
      ...work,
      trail: [...trail, name],
    });
    return text.trim();
  }
}

/** An embedded text brings the footnotes that it cites, under names that the other note does not use. */
function withOwnFootnotes(part: string, body: string, number: number): string {
  if (!part.includes("[^")) return part;
  const labels = (pattern: RegExp) => new Set([...part.matchAll(pattern)].map(([, label]) => label));
  const [cited, defined] = [labels(/\[\^([^[\]\s]+)\]/g), labels(/^\[\^([^[\]\s]+)\]:/gm)];
  const lacking = [...body.matchAll(/^\[\^([^[\]\s]+)\]:.*/gm)]
    .filter(([, label]) => cited.has(label) && !defined.has(label))
    .map(([line]) => line);
  return editProse([part, ...lacking].join("\n\n"), (prose) => prose.replaceAll("[^", `[^${number}-`));
}

/** A block has no anchor here, so a link to one leads to its note. */
function anchorOf(place: string): string {
  const anchor = place
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}\s_-]/gu, "")
    .trim()
    .replace(/\s/g, "-");
  return anchor && !place.startsWith("^") ? `#${anchor}` : "";
}
