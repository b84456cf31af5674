import { escapeUTF8 } from "entities";
import { Invalid } from "../../errors.ts";
import { LIMITS } from "../limits.ts";
import { detached } from "./text.ts";

/** Names are in lower case, with the prefix that the format usually has. */
export class XmlElement {
  readonly name: string;
  readonly attributes: Record<string, string>;
  readonly children: XmlElement[] = [];
  content = "";

  constructor(name: string, attributes: Record<string, string>) {
    this.name = name;
    this.attributes = attributes;
  }

  child(name: string): XmlElement | undefined {
    return this.children.find((child) => child.name === name);
  }

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name);
  }

  /** A child's text, or else this element's own. Safe to keep after the file's buffers are gone. */
  text(name?: string): string {
    return detached((name ? this.child(name) : this)?.content.trim() ?? "");
  }
}

const PREFIXES: [RegExp, string][] = [
  [/wordpress\.org\/export\/[\d.]+\/excerpt/, "excerpt:"],
  [/wordpress\.org\/export\//, "wp:"],
  [/rss\/1\.0\/modules\/content/, "content:"],
  [/schemas\.google\.com\/blogger\/2018/, "blogger:"],
  [/purl\.org\/atom\/app|2007\/app/, "app:"],
  [/purl\.org\/syndication\/thread/, "thr:"],
  [/purl\.org\/dc\/elements/, "dc:"],
  [/itunes\.com\/dtds/i, "itunes:"],
  [/search\.yahoo\.com\/mrss/, "media:"],
  [/2005\/Atom/, ""],
];
/** Tags inside these are the author's HTML, which some exporters do not escape. */
const HOLDS_HTML =
  /^((atom:)?(content|summary|title)|content:encoded|description|excerpt:encoded|wp:comment_content)$/;

/** Gathers a parser's events into the children of one element. */
export class Builder {
  readonly finished: XmlElement[] = [];
  isComplete = false;
  declaresEntities = false;
  readonly #file: string;
  readonly #parent: string;
  readonly #prefixes = new Map<string, string>();
  readonly #open: XmlElement[] = [];
  #isInParent = false;
  #depth = 0;
  #htmlDepth = 0;

  constructor(file: string, parent: string) {
    this.#file = file;
    this.#parent = parent;
  }

  onopentag(written: string, attributes: Record<string, string>): void {
    if (++this.#depth > LIMITS.nesting) {
      throw new Invalid(`${this.#file} nests elements more than ${LIMITS.nesting} deep, which is the limit.`);
    }
    const current = this.#open.at(-1);
    if (current && HOLDS_HTML.test(current.name)) {
      const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeUTF8(value)}"`);
      current.content += `<${written}${pairs.join("")}>`;
      this.#htmlDepth++;
      return;
    }
    if (!this.#isInParent) this.#learnPrefixes(attributes);
    const name = this.#usualName(written);
    if (this.#isInParent) {
      const element = new XmlElement(name, attributes);
      current?.children.push(element);
      this.#open.push(element);
    } else if (name === this.#parent) {
      this.#isInParent = true;
      this.isComplete = false;
    }
  }

  ontext(text: string): void {
    const current = this.#open.at(-1);
    if (current) current.content += current.attributes.type?.includes("xhtml") ? escapeUTF8(text) : text;
  }

  onclosetag(name: string, isImplied: boolean): void {
    this.#depth--;
    const current = this.#open.at(-1);
    if (!current) {
      this.isComplete ||= this.#isInParent;
      this.#isInParent = false;
    } else if (this.#htmlDepth > 0) {
      this.#htmlDepth--;
      if (!isImplied) current.content += `</${name}>`;
    } else if (this.#open.pop() && this.#open.length === 0) this.finished.push(current);
  }

  onprocessinginstruction(_name: string, data: string): void {
    this.declaresEntities ||= data.includes("!ENTITY");
  }

  #learnPrefixes(attributes: Record<string, string>): void {
    for (const [key, uri] of Object.entries(attributes)) {
      const usual = key.startsWith("xmlns:")
        ? PREFIXES.find(([pattern]) => pattern.test(uri))?.[1]
        : undefined;
      const prefix = `${key.slice("xmlns:".length)}:`;
      if (usual !== undefined && usual !== prefix && prefix !== "atom:") this.#prefixes.set(prefix, usual);
    }
  }

  #usualName(written: string): string {
    if (this.#prefixes.size === 0) return written;
    return written.replace(/^[^:]+:/, (prefix) => this.#prefixes.get(prefix) ?? prefix);
  }
}
