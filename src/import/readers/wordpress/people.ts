import { titleText } from "../../../markdown/from-html/text.ts";
import type { XmlElement } from "../../input/xml-builder.ts";
import type { Author } from "../../items.ts";

/** The blog's authors. Their e-mail addresses only serve to know their comments. */
export class People {
  readonly #byLogin = new Map<string, { id: string; name: string }>();
  /** Their ids, e-mail addresses and names. */
  readonly #marks = new Set<string>();
  readonly #published = new Set<string>();

  addAuthor(author: XmlElement): void {
    const text = (name: string) => author.text(`wp:author_${name}`);
    const name = titleText(text("display_name"));
    this.#byLogin.set(text("login"), { id: text("id"), name });
    this.#marks.add(text("id")).add(text("email").toLowerCase());
    if (!text("id")) this.#marks.add(name);
  }

  addEntry(item: XmlElement): void {
    if (item.text("wp:status") === "publish") this.#published.add(item.text("dc:creator"));
  }

  /** The name that readers saw. */
  nameOf(login: string): string {
    return this.#byLogin.get(login)?.name || titleText(login);
  }

  /** Anyone can type an author's name, and subscribers have accounts too. So it takes both. */
  wrote(comment: XmlElement): boolean {
    const text = (name: string) => comment.text(`wp:comment_${name}`);
    if (!(Number(text("user_id")) > 0)) return false;
    if (this.#byLogin.size === 0) return this.#published.has(text("author"));
    const marks = [text("user_id"), text("author_email").toLowerCase(), titleText(text("author"))];
    return marks.some((mark) => mark && this.#marks.has(mark));
  }

  *authors(): Generator<Author> {
    for (const login of this.#published) {
      const [name, id] = [this.nameOf(login), this.#byLogin.get(login)?.id];
      // Squarespace's logins are e-mail addresses, which must not end up in a URL.
      const slug = login.includes("@")
        ? ""
        : login
            .toLowerCase()
            .replace(/[ .]+/g, "-")
            .replace(/[^\w-]/g, "");
      const addresses = [slug && `/author/${slug}/`, id && `/?author=${id}`].flatMap((each) => each || []);
      if (name) yield { type: "author", name, slug: slug || undefined, addresses };
    }
  }
}
