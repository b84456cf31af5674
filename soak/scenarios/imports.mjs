// An import gets SIGTERM or SIGKILL while someone edits its posts and uses one of its pictures.
// Those edits and that picture must stay, and nothing else of the import.
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { checkEqualsFreshBuild, checkIntegrity, published, query } from "../evidence.mjs";
import { eventually } from "../trial.mjs";

/** Enough that the import is still storing them when it is stopped. */
const POSTS = 3000;
const PICTURES = ["used.svg", "unused.svg"];

export async function imports(trial) {
  const total = trial.short ? 2 : 20;
  const pressrun = await trial.install();
  const source = writeSource(join(trial.folder, "source"));
  let kept = 0;
  for (let stop = 1; stop <= total; stop++) {
    const site = await pressrun.addSite(`import-${stop}`);
    kept += await stopImport(trial, pressrun, site, source, stop % 2 ? "SIGTERM" : "SIGKILL");
    await checkEqualsFreshBuild(trial, pressrun, site);
  }
  checkIntegrity(pressrun);
  trial.figure("Imports stopped, half with SIGKILL", total);
  trial.figure("Imported posts edited meanwhile, all kept", kept);
}

/** Gives the number of imported posts that were edited. */
async function stopImport(trial, pressrun, site, source, signal) {
  const rows = (columns, table) =>
    query(pressrun, `select ${columns} from ${table} where site_id = ? order by id`, site.id);
  const posts = `/sites/${site.id}/posts`;
  const own = rows("id", "entries").length;
  const running = pressrun.run(["import", site.slug, source]);
  trial.atEnd(() => running.child.kill("SIGKILL"));
  const ended = assert.rejects(running, "The import was done before it could be stopped.");
  await eventually(() => assert.ok(rows("id", "entries").length > own, "Nothing is imported."));

  const [first, ...others] = rows("id", "entries").slice(own);
  const edited = [];
  const edit = async ({ id }) => {
    const body = `Edited ${id}.`;
    const { status } = await pressrun.send(`${posts}/${id}`, { form: { body, status: "published" } });
    assert.ok([303, 404].includes(status), `An edit was answered ${status}.`);
    if (status === 303) edited.push({ id, body });
  };
  await edit(first);
  assert.equal(edited.length, 1, "An imported post could not be edited.");
  const mine = { slug: "mine", title: "Mine", body: "![A picture](/media/used.svg)", status: "published" };
  await pressrun.submit(posts, mine);

  // These race with the undo. Each is either refused or kept.
  const racing = (async () => {
    for (const post of others.slice(0, 10)) await edit(post);
  })();
  await setTimeout(trial.dice(site.slug)(50));
  running.child.kill(signal);
  await Promise.all([ended, racing]);
  await eventually(() => assert.deepEqual(rows("id", "imports"), [], "The import was not undone."));

  const left = rows("id, body", "entries").slice(own);
  assert.deepEqual(
    left.filter(({ body }) => body !== mine.body),
    edited,
    "The wrong posts were left.",
  );
  assert.deepEqual(rows("name", "media"), [{ name: "used.svg" }], "The wrong pictures were left.");
  await published(pressrun);
  for (const address of ["/posts/mine/", "/media/used.svg"])
    assert.equal((await pressrun.read(site, address)).status, 200, `${address} is not served.`);
  return edited.length;
}

function writeSource(folder) {
  mkdirSync(folder);
  for (const [index, name] of PICTURES.entries())
    writeFileSync(
      join(folder, name),
      `<svg xmlns="http://www.w3.org/2000/svg" width="${index + 1}" height="1"/>`,
    );
  const pictures = PICTURES.map((name) => `![](${name})`).join(" ");
  for (let post = 1; post <= POSTS; post++)
    writeFileSync(
      join(folder, `post-${post}.md`),
      `---\ntitle: Post ${post}\ndate: 2020-01-01\n---\n${pictures}\n`,
    );
  return folder;
}
