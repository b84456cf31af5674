import { NotFound } from "../../errors.ts";
import { packagePath } from "../../package.ts";
import { findFile } from "../../storage/live-sites.ts";
import { sendFile } from "../host/files.ts";
import type { Routes } from "../services.ts";
import { contents, guideAfter } from "./contents.ts";
import { manualFiles, manualPage } from "./manual.ts";

/** The manual. It needs no sign-in and no database, since people also come to it when those fail them. */
export const help: Routes = (app) => {
  app.get("/help", (_, reply) => reply.view("help/index", contents()));

  app.get<{ Params: { "*": string } }>("/help/*", async (request, reply) => {
    const path = request.params["*"];
    const name = manualFiles().find((file) => file === path || file === `${path}.md`);
    if (name?.endsWith(".md")) {
      const page = manualPage(name);
      return reply.view("help/page", { ...page, next: guideAfter(page) });
    }
    const picture = name && findFile(packagePath(`docs/${name}`));
    if (!picture) throw new NotFound("The manual has no such page.");
    reply.hijack();
    await sendFile(request.raw, reply.raw, picture, { type: "image/webp", cache: "no-cache" });
  });
};
