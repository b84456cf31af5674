// The newsletter in a post's editor: the offer to send it, its preview and test, and how it stands.
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { spend } from "../../../accounts/rate-limits.ts";
import { addressLetter, composeLetter, type Letter } from "../../../audience/newsletters/mail/letter.ts";
import { callOff, newsletterOf } from "../../../audience/newsletters/newsletters.ts";
import { sendTest, standInUrl } from "../../../audience/newsletters/trial.ts";
import { recipientCount } from "../../../audience/subscribers/recipients.ts";
import { MEDIA, siteUrl, Urls } from "../../../content/addresses.ts";
import { type Entry, findEntry } from "../../../content/entries/entry.ts";
import { readInstallation } from "../../../content/installation.ts";
import { allowanceOf, banOn, obstacleTo } from "../../../content/newsletters/allowance.ts";
import { isNews, NO_MAIL } from "../../../content/newsletters/requests.ts";
import { openPreview } from "../../../content/previews/links.ts";
import { entryInForm } from "../../../content/previews/subjects.ts";
import { decodeAddress } from "../../../content/redirects/addresses.ts";
import { hasRole } from "../../../content/sites/roles.ts";
import type { Site } from "../../../content/sites/site.ts";
import { Invalid } from "../../../errors.ts";
import { idOf, queryText } from "../../forms.ts";
import { previewUrl } from "../../host/preview.ts";
import { WHILE_SUSPENDED } from "../../roles.ts";
import type { Services } from "../../services.ts";
import { ENTRY_BODY_LIMIT, editorFields, withPicked } from "./editor-fields.ts";
import { standingOf } from "./newsletter-words.ts";

/** What the editor's views need. A site without a newsletter gets none of it. */
export async function newsletterInEditor(
  { db, config }: Services,
  site: Site,
  post?: Entry,
): Promise<object> {
  if (!site.newsletter) return {};
  const isNew = await isNews(db, post);
  const offer = isNew &&
    hasRole(site, "editor") && {
      readers: await recipientCount(db, site),
      obstacle: config.mail ? await obstacleTo(db, site) : NO_MAIL,
    };
  const progress = post && (await newsletterOf(db, site, post));
  return { newsletter: { offer, standing: progress && standingOf(site, progress) } };
}

export function newsletterRoutes(app: FastifyInstance, { db, config }: Services): void {
  /** A draft's pictures are not published yet, so they come from a preview link, which lasts an hour. */
  async function letterInForm(request: FastifyRequest): Promise<Letter> {
    const { site, user } = request;
    const save = { kind: "post", id: idOf(request) || undefined, authorId: user.id } as const;
    const picked = await withPicked(db, site, save, (await editorFields(db, request)).fields, "skip");
    const subject = await entryInForm(db, site, save, picked);
    const letter = await composeLetter(db, site, subject.entry);
    const published = new Urls(siteUrl(await readInstallation(db), site)).absolute(MEDIA);
    const names = letter.html.split(`src="${published}`).slice(1);
    const withFiles = {
      ...subject,
      files: names.map((rest) => decodeAddress(MEDIA + rest.split('"', 1)[0])),
    };
    const previewed =
      (await previewUrl(db, site, await openPreview(db, site, withFiles), "theme")) + MEDIA.slice(1);
    return { ...letter, html: letter.html.replaceAll(`src="${published}`, `src="${previewed}`) };
  }

  async function show(reply: FastifyReply, letter: Letter, news: object = {}): Promise<FastifyReply> {
    const shown = addressLetter(letter, await standInUrl(db, reply.request.site));
    // Its links must not open in the frame, where they are refused.
    const html = shown.html.replace("</head>", '<base target="_blank"></head>');
    return reply.page("newsletters/preview", { ...shown, html, from: config.mail?.from.address, ...news });
  }

  async function test(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
    const { site, user } = request;
    const letter = await letterInForm(request);
    try {
      const ban = banOn(site, await allowanceOf(db, site));
      if (ban || !config.mail) throw new Invalid(ban ?? NO_MAIL);
      await spend(db, ["newsletterTest", user.id]);
      await sendTest(db, config.mail, site, letter, user.email);
    } catch (error) {
      if (!(error instanceof Invalid)) throw error;
      return show(reply.code(422), letter, { error });
    }
    return show(reply, letter, { outcome: `A test is on its way to ${user.email}.` });
  }

  // These take the editor's form, saved or not.
  const options = { bodyLimit: ENTRY_BODY_LIMIT, config: { role: "editor" } } as const;
  for (const path of ["/posts", "/posts/:id"]) {
    app.post(`${path}/newsletter/preview`, options, async (request, reply) =>
      show(reply, await letterInForm(request)),
    );
    app.post(`${path}/newsletter/test`, options, test);
  }

  app.get("/posts/:id/newsletter", async (request, reply) => {
    const { site, base } = request;
    const progress = await newsletterOf(db, site, await findEntry(db, site, "post", idOf(request)));
    const standing = progress && standingOf(site, progress);
    return reply.view("newsletters/notice", { base, standing });
  });

  const byAuthors = { config: { ...WHILE_SUSPENDED.config, role: "author" } } as const;
  app.post("/posts/:id/newsletter/cancel", byAuthors, async (request, reply) => {
    const { site, base } = request;
    const isInTime = await callOff(db, site, idOf(request));
    const back = queryText(request, "from") === "list" ? "newsletters" : `posts/${idOf(request)}`;
    return reply.done(
      `${base}/${back}`,
      isInTime ? "The newsletter is called off." : "The newsletter had already ended.",
    );
  });
}
