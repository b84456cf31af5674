import type { Updateable } from "kysely";
import type { Tables } from "../db/tables.ts";
import { ifMissing, isOutOfMemory } from "../errors.ts";
import type { Log } from "../log.ts";
import { type Ended, startCommand } from "../queue/child-command.ts";
import { MAX_DUE, type Task } from "../queue/task.ts";
import { type Stores, UNDONE } from "./store/context.ts";
import { BUSY, type Choices, changeUpload, sweepUploads, type Upload } from "./uploads.ts";

type Waiting = Upload & { slug: string; email: string };
type Outcome = Updateable<Tables["import_uploads"]>;

const STOPPED: Outcome = { state: "failed", error: `The import was stopped. ${UNDONE}` };
/** The import has kept its own report. */
const DONE: Outcome = { state: "done", report: null };
const LOST: Outcome = { state: "failed", error: "The file is no longer on the server. Upload it again." };
const WATCH_MS = 250;

/**
 * Checks or imports each uploaded file, as its state says. It runs `pressrun import`.
 * One that a restart cuts off is undone and begun again.
 */
export function importTask({ db, config, storage, log }: Stores & { log: Log }): Task {
  const busy = db.selectFrom("import_uploads").where("state", "in", BUSY);
  const find = (id: number): Promise<Waiting | undefined> =>
    busy
      .innerJoin("sites", "sites.id", "site_id")
      .innerJoin("users", "users.id", "user_id")
      .selectAll("import_uploads")
      .select(["sites.slug", "users.email"])
      .where("import_uploads.id", "=", id)
      .executeTakeFirst();

  async function importApart(upload: Waiting, signal: AbortSignal): Promise<Outcome> {
    const path = await storage.local(upload.file_key).catch(ifMissing(undefined));
    if (!path) return LOST;
    const options = { signal, isAwaited: true, memoryMb: config.builder.memoryMb };
    const command = startCommand(config, argumentsFor(upload, path), options);
    let isStopped = false;
    // The command undoes its work before it ends. A second signal would end it at once.
    const stopIfAsked = async (): Promise<void> => {
      if ((await find(upload.id))?.stop_asked === 0 || isStopped) return;
      isStopped = true;
      command.kill("SIGTERM");
    };
    const watch = setInterval(() => stopIfAsked().catch(() => {}), WATCH_MS);
    const ended = await command.ended.finally(() => clearInterval(watch));
    const { status, output, errors: said } = ended;

    if (status === 0) return upload.state === "checking" ? { state: "checked", report: output } : DONE;
    signal.throwIfAborted();
    if (isStopped) return STOPPED;
    const told: string | undefined = status === 1 && output ? JSON.parse(output).error : undefined;
    if (said.trim() !== told) log.error({ upload: upload.id, how: ended.how, said }, "An import failed");
    return { state: "failed", error: told ?? `${causeOfCrash(ended, options.memoryMb)} ${UNDONE}` };
  }

  return {
    name: "import",
    atOnce: 2,
    spareSeconds: 60,
    due: async () => (await busy.select("id").orderBy("id").limit(MAX_DUE).execute()).map(({ id }) => id),
    async run(id, signal) {
      const upload = await find(id);
      if (!upload) return;
      // A restart may have come between the import's end and this record of it.
      const settled = upload.import_id ? DONE : upload.stop_asked && STOPPED;
      const outcome = settled || (await importApart(upload, signal));
      await changeUpload(db, upload, { ...outcome, progress: null, stop_asked: 0 });
      await sweepUploads(db, storage);
    },
  };
}

function causeOfCrash({ errors, how }: Ended, memoryMb: number): string {
  return isOutOfMemory(errors)
    ? `The import needed more than ${memoryMb} MB of memory, the limit. Split the export, or ask the server’s operator to allow more.`
    : `The import ended unexpectedly (${how}). The server’s log says more.`;
}

function argumentsFor(upload: Waiting, path: string): string[] {
  const { old_url, encoding, download, keep_addresses }: Choices = JSON.parse(upload.choices);
  const flags = [
    "--json",
    `--upload=${upload.id}`,
    `--name=${upload.name}`,
    `--author=${upload.email}`,
    upload.state === "checking" ? "--dry-run" : "",
    download ? "--download" : "",
    keep_addresses ? "--keep-addresses" : "",
    old_url && `--old-url=${old_url}`,
    encoding && `--encoding=${encoding}`,
  ].filter(Boolean);
  return ["import", upload.slug, path, ...flags];
}
