import type { FastifyReply, FastifyRequest } from "fastify";
import { openPreview } from "../../../content/previews/links.ts";
import { draftCount, manifestOf, themeRef } from "../../../content/themes/files.ts";
import { optionFields, readLook, saveLook } from "../../../content/themes/options.ts";
import { installKeepingEdits, type Replaced } from "../../../content/themes/reinstall.ts";
import { settingOver } from "../../../content/themes/superseded.ts";
import { cardOf, chooseTheme, findTheme, themeNames, thumbnailOf } from "../../../content/themes/themes.ts";
import { Invalid } from "../../../errors.ts";
import { tryLiveTheme, vetNewTheme } from "../../../publish/theme-trial.ts";
import { type Filled, submit } from "../../forms.ts";
import { previewUrl } from "../../host/preview.ts";
import type { Routes } from "../../services.ts";
import type { Fields } from "../../typed.ts";
import { themeActions } from "./actions.ts";
import { DESIGN_FORM, design } from "./design.ts";
import { showDesign } from "./design-page.ts";
import { themeEditor } from "./editor.ts";
import { acceptZips, uploadedTheme } from "./upload.ts";

/** An upload of which there is more to say than fits a passing notice. */
interface Uploaded {
  name: string;
  warnings: string[];
  replaced: Replaced | undefined;
}

export const theme: Routes = async (app, services) => {
  const { db } = services;
  await acceptZips(app);
  await themeEditor(app, services);
  await themeActions(app, services);
  await design(app, services);

  async function show(reply: FastifyReply, filled?: Filled, uploaded?: Uploaded): Promise<FastifyReply> {
    const { site } = reply.request;
    const themes = [];
    for (const name of await themeNames(db, site)) {
      const ref = themeRef(site, name);
      const hasThumbnail = Boolean(await thumbnailOf(db, ref));
      themes.push({ ...(await cardOf(db, ref)), hasThumbnail, drafts: await draftCount(db, ref) });
    }
    return reply.page("theme/index", { themes, uploaded, values: {}, error: filled?.error });
  }

  /** No page has the form of a theme's options any more, so what a script sent comes back on the Design page. */
  async function showOptions(reply: FastifyReply, { values, error }: Filled): Promise<FastifyReply> {
    const typed = { ...(values as Fields) };
    for (const option of optionFields(await manifestOf(db, themeRef(reply.request.site)))) {
      const setting = settingOver(option.name, option);
      if (setting && option.field in typed) typed[setting] = typed[option.field];
    }
    return showDesign(db, reply, { values: typed, error });
  }

  const form = (
    action: (reply: FastifyReply, fields: Fields) => Promise<FastifyReply>,
    showAgain: typeof showOptions = show,
  ) => {
    return (_: FastifyRequest, reply: FastifyReply) =>
      submit(
        reply,
        (fields) => action(reply, fields),
        (filled) => showAgain(reply, filled),
      );
  };

  app.get("/theme", (_, reply) => show(reply));

  app.post(
    "/theme",
    form(async (reply, fields) => {
      const { site, base } = reply.request;
      const ref = await findTheme(db, site, fields.theme);
      const problem = await tryLiveTheme(services, site, ref);
      if (problem) throw new Invalid(`The theme was not chosen, because it fails: ${problem}`);
      await chooseTheme(db, site, ref.theme);
      return reply.done(`${base}/theme`, "Theme changed.");
    }),
  );

  app.post(
    "/theme/options",
    DESIGN_FORM,
    form(async (reply, fields) => {
      await saveLook(db, reply.request.site, fields);
      return reply.done(`${reply.request.base}/theme`, "Options saved.");
    }, showOptions),
  );

  app.post(
    "/theme/options/preview",
    DESIGN_FORM,
    form(async (reply, fields) => {
      const { site } = reply.request;
      const link = await openPreview(db, site, {
        theme: site.theme,
        settings: await readLook(db, site, fields),
      });
      return reply.done(await previewUrl(db, site, link, "theme"));
    }, showOptions),
  );

  app.post(
    "/theme/upload",
    form(async (reply) => {
      const { site, base } = reply.request;
      const { name, files, warnings } = await uploadedTheme(reply.request);
      await vetNewTheme(services, site, name, files);
      const replaced = await installKeepingEdits(db, site, name, files);
      if (replaced || warnings.length > 0) return show(reply, undefined, { name, warnings, replaced });
      return reply.done(`${base}/theme`, `Uploaded ${name}.`);
    }),
  );
};
