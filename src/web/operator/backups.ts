// Making a backup, and bringing back one site. Opening a backup blocks, so each step is a command
// in a process of its own, on the machine that has the file.
import { basename, join } from "node:path";
import type { FastifyReply } from "fastify";
import { counted } from "../../amounts.ts";
import { type KeptBackup, keptBackups, newBackupFile } from "../../backup/folder.ts";
import { recordBackup } from "../../backup/schedule.ts";
import type { SitesInBackup } from "../../backup/site/list.ts";
import type { Plan } from "../../backup/site/plan.ts";
import { pagedList } from "../../db/query.ts";
import { Conflict, Invalid, NotFound, ShuttingDown } from "../../errors.ts";
import { startCommand } from "../../queue/child-command.ts";
import { type Filled, fieldsOf, queryText, searchOf, submit } from "../forms.ts";
import type { Routes } from "../services.ts";

const PATH = "/operator/backups";
const IF_CUT_OFF = {
  backup: "Try again.",
  restore: "A site is restored wholly or not at all, so look at it, and try again.",
};

export const backups: Routes = (app, { db, config }) => {
  const closing = new AbortController();
  app.addHook("preClose", async () => closing.abort());

  /** Only a name from the folder's own listing ever becomes a path. */
  async function find(name: unknown): Promise<KeptBackup> {
    const backup = (await keptBackups(config)).find((one) => one.name === name);
    if (!backup) throw new NotFound("That backup is no longer on the server.");
    return backup;
  }

  async function run<T>(verb: keyof typeof IF_CUT_OFF, file: string, options: string[] = []): Promise<T> {
    const { signal } = closing;
    const command = startCommand(config, [verb, file, "--json", ...options], {
      signal,
      stopWith: "SIGTERM",
      isAwaited: true,
    });
    const { output, how } = await command.ended;
    if (output === "" && signal.aborted) throw new ShuttingDown();
    if (output === "") throw new Invalid(`This was cut off (${how}). ${IF_CUT_OFF[verb]}`);
    const result = JSON.parse(output);
    if (result.error) throw new Invalid(result.error.replaceAll(file, basename(file)));
    return result;
  }

  const restore = <T>({ name }: KeptBackup, options: string[]) =>
    run<T>("restore", join(config.backups.folder, name), options);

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

  async function showList(reply: FastifyReply, filled?: Filled) {
    return reply.page("operator/backups/list", {
      status: config.backups,
      list: await pagedList(await keptBackups(config), searchOf(reply.request).page),
      ...filled,
    });
  }

  app.get(PATH, (_, reply) => showList(reply));

  app.post(PATH, (_, reply) =>
    submit(
      reply,
      async () => {
        const { lost } = await run<{ lost: string[] }>("backup", await newBackupFile(config, "by-hand"));
        if (lost.length === 0) await recordBackup(db, null);
        const without = ` without ${counted(lost.length, "media file")} that the server has lost`;
        return reply.done(PATH, `The backup is made${lost.length > 0 ? without : ""}.`);
      },
      (filled) => showList(reply, filled),
    ),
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
    const { file, site, as, seen } = fieldsOf(request);
    const [backup, slug] = [await find(file), argument(site)];
    const options = [
      `--site=${slug}`,
      ...(as === undefined ? ["--yes", `--seen=${argument(seen)}`] : [`--as=${argument(as)}`]),
      `--operator=${request.user.email}`,
    ];
    return submit(
      reply,
      async () => {
        const done = await restore<Plan & { id: number | null; warnings: string[] }>(backup, options);
        if (done.id === null)
          throw new Conflict(
            "The site has changed since you opened this page, so nothing was restored. This is what would change now.",
          );
        request.log.info(
          { operator: request.user.id, on: `/operator/sites/${done.id}`, action: "restore" },
          "Operator’s action",
        );
        const outcome =
          backup.site && backup.reason === "before-restore"
            ? "is as it was before the restore"
            : "is restored";
        const notice = [
          done.action === "copy"
            ? `“${done.title}” is copied as ${done.slug}.`
            : `“${done.title}” ${outcome}.`,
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
