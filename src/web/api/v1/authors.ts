import { z } from "zod";
import { mergeAuthor } from "../../../content/catalogue/author-merge.ts";
import {
  addGuest,
  authorsOf,
  deleteAuthor,
  findAuthor,
  updateAuthor,
} from "../../../content/catalogue/authors.ts";
import { Invalid } from "../../../errors.ts";
import { listedWhole, recordOperations } from "./records.ts";

export const authors = recordOperations({
  names: ["Author", "Authors"],
  summaries: {
    list: "List the bylines that a post can carry",
    delete: "Delete a guest author, and keep their posts",
  },
  readers: "editor",
  fields: {
    name: z.string(),
    slug: z.string(),
    biography: z.string().describe("Plain text."),
    picture: z.string().describe("The name of an image in the media library."),
    links: z.string().describe("One address a line."),
  },
  required: ["name"],
  // A member's e-mail address is in no answer, and is not searched.
  shown: { slug: z.string().nullable(), is_member: z.boolean().describe("False for a guest.") },
  list: listedWhole(authorsOf, ({ name }) => name),
  find: findAuthor,
  show: (author) => ({ ...author, is_member: author.email !== null }),
  create: addGuest,
  async update(db, site, id, input) {
    const { name, email } = await findAuthor(db, site, id);
    if (email && (input.name ?? name) !== name)
      throw new Invalid("A member changes their own name, on their account’s page.", "name");
    await updateAuthor(db, site, id, input);
  },
  delete: deleteAuthor,
  merge: mergeAuthor,
});
