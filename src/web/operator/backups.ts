// Bringing back one site. Opening a backup blocks, so each step is a command in a process of its own,
// on the machine that has the file.
import { join } from "node:path";
import type { FastifyReply } from "fastify";
import { type KeptBackup, keptBackups } from "../../backup/folder.ts";
import type { SitesInBackup } from "../../backup/site/list.ts";
import type { Plan } from "../../backup/site/plan.ts";
import { pagedList } from "../../db/query.ts";
import { Invalid, NotFound, ShuttingDown } from "../../errors.ts";
import { startCommand } from "../../queue/child-command.ts";
import { type Filled, fieldsOf, queryText, searchOf, submit } from "../forms.ts";
import type { Routes } from "../services.ts";

const PATH = "/operator/backups";

export const backups: Routes = (app, { db, config }) => {
  const closing = new AbortController();
  app.addHook("preClose", async () => closing.abort());

  /** Only a name from the folder's own listing ever becomes a path. */
  async function find(name: unknown): Promise<KeptBackup> {
    const backup = (await keptBackups(config)).find((one) => one.name === name);
    if (!backup) throw new NotFound("That backup is no longer on the server.");
    return backup;
  }

  async function restore<T>({ name }: KeptBackup, options: string[]): Promise<T> {
    const file = join(config.backups.folder, name);
    const { signal } = closing;
    const command = startCommand(config, ["restore", file, "--json", ...options], {
      signal,
      stopWith: "SIGTERM",
      isAwaited: true,
    });
    const { output, how } = await command.ended;
    if (output === "" && signal.aborted) throw new ShuttingDown();
    if (output === "")
      throw new Invalid(
        `This was cut off (${how}). A site is restored wholly or not at all, so look at it, and try again.`,
      );
    const result = JSON.parse(output);
    if (result.error) throw new Invalid(result.error.replaceAll(file, name));
    return result;
  }

  /** For a page that shows why its command failed. */
  const refusal = (reply: FastifyReply) => (error: unknown) => {
    if (!(error instanceof Invalid)) throw error;
    reply.code(422);
    return error;
  };

  async function showPlan(reply: FastifyReply, backup: KeptBackup, site: string, filled?: Filled) {
    const options = [`--site=${site}`, "--dry-run", `--operator=${reply.request.user.email}`];
    const plan = await restore<Plan>(backup, options).catch(refusal(reply));
    const shown = plan instanceof Invalid ? { obstacle: plan.message } : { plan };
    return reply.page("operator/backups/plan", { backup, slug: site, values: {}, ...shown, ...filled });
  }

  app.get(PATH, async (request, reply) =>
    reply.page("operator/backups/list", {
      status: config.backups,
      list: await pagedList(await keptBackups(config), searchOf(request).page),
    }),
  );

  app.get(`${PATH}/sites`, async (request, reply) => {
    const backup = await find(queryText(request, "file"));
    const found = await restore<SitesInBackup>(backup, ["--list"]).catch(refusal(reply));
    if (found instanceof Invalid) return reply.page("operator/backups/sites", { backup, error: found });
    const search = searchOf(request);
    const matching = found.sites.filter(({ slug, title }) =>
      `${slug} ${title}`.toLowerCase().includes(search.q.toLowerCase()),
    );
    const list = await pagedList(matching, search.page);
    const guids = ["", ...list.items.map(({ guid }) => guid)];
    const here = await db.selectFrom("sites").select(["guid", "slug"]).where("guid", "in", guids).execute();
    const today = new Map(here.map(({ guid, slug }) => [guid, slug]));
    return reply.page("operator/backups/sites", {
      backup: { ...backup, at: found.created_at },
      search,
      list,
      today,
    });
  });

  app.get(`${PATH}/restore`, async (request, reply) =>
    showPlan(reply, await find(queryText(request, "file")), argument(queryText(request, "site"))),
  );

  app.post(`${PATH}/restore`, async (request, reply) => {
    const { file, site, as } = fieldsOf(request);
    const [backup, slug] = [await find(file), argument(site)];
    const options = [
      `--site=${slug}`,
      as === undefined ? "--yes" : `--as=${argument(as)}`,
      `--operator=${request.user.email}`,
    ];
    return submit(
      reply,
      async () => {
        const done = await restore<Plan & { id: number; warnings: string[] }>(backup, options);
        request.log.info(
          { operator: request.user.id, on: `/operator/sites/${done.id}`, action: "restore" },
          "Operator’s action",
        );
        const notice = [
          `“${done.title}” is restored${done.action === "copy" ? ` as ${done.slug}` : ""}.`,
          ...done.warnings,
        ].join(" ");
        return reply.done(done.action === "replace" ? PATH : `/operator/sites/${done.id}`, notice);
      },
      (filled) => showPlan(reply, backup, slug, filled),
    );
  });
};

/** Longer than any slug, and fit to be passed to a process. */
function argument(typed: unknown): string {
  return String(typed ?? "")
    .slice(0, 100)
    .replaceAll("\0", "\ufffd");
}
