import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { buildFromNothing } from "../../src/build/from-nothing.ts";
import { IncrementalBuild } from "../../src/build/incremental.ts";
import { Run } from "../../src/build/run.ts";
import { ensureInstallation } from "../../src/content/installation.ts";
import { createSite } from "../../src/content/sites/create.ts";
import { renameSite } from "../../src/content/sites/rename.ts";
import { siteById } from "../../src/content/sites/site.ts";
import { connect } from "../../src/db/connect.ts";
import { openDatabase } from "../../src/db/open.ts";
import { UserError } from "../../src/errors.ts";
import { tempFolder } from "../support/blog.ts";
import { contentsOf } from "../support/folders.ts";
import { databasePlace } from "../support/postgres.ts";
import { seeded } from "../support/random.ts";
import { editsOf, OPENING, setTheme, THEMES } from "./random-edits.ts";

const STEPS = 60;
/** PROPERTY_SEEDS=200 searches further than a routine run. */
const seeds = Array.from(
  { length: Number(process.env.PROPERTY_SEEDS ?? THEMES.length) },
  (_, index) => index + 1,
);

test.each(seeds)(
  "after any edits the live folder equals a build from nothing (seed %i)",
  { timeout: 180_000 },
  async (seed) => {
    const random = seeded(seed);
    const clock = { now: Date.UTC(2026, 11, 25) };
    vi.useFakeTimers({ toFake: ["Date"], now: clock.now });
    const dataDir = tempFolder();
    const place = await databasePlace(dataDir);
    const db = await openDatabase(place);
    const reader = connect(place, { readonly: true });
    onTestFinished(async () => {
      vi.useRealTimers();
      await Promise.all([db.destroy(), reader.destroy()]);
    });
    await ensureInstallation(db, { url: "http://localhost:3000", sites_domain: "localhost", release: "" });
    const owner = { email: "owner@example.org", password_hash: "", is_admin: 0, created_at: "" };
    const site = await createSite(
      db,
      await db.insertInto("users").values(owner).returning("id").executeTakeFirst(),
      { title: "Blog" },
    );
    await setTheme(db, site, THEMES[seed % THEMES.length]);

    const siteFolder = join(dataDir, "sites", site.slug);
    const run = new Run(() => {});
    // Two publishers stand for two builders, or the server and a command.
    const publishers = [0, 1].map(() => new IncrementalBuild(reader, dataDir, site));
    onTestFinished(() => publishers.forEach((publisher) => void publisher.forget()));
    const story = [];

    for (let step = 0; step < STEPS; step++) {
      for (let count = step === 0 ? OPENING.length + 12 : random.pick([1, 1, 1, 2, 4]); count > 0; count--) {
        const edits = editsOf({ db, site: await siteById(db, site.id), random, clock, siteFolder });
        edits["site's slug"] = [
          1,
          () => renameSite(db, { dataDir }, site, { slug: random.pick(["blog", "b", "c"]) }),
        ];
        const weighted = Object.keys(edits).flatMap((one) => Array(edits[one][0]).fill(one));
        const name = OPENING[story.length] ?? random.pick(weighted);
        story.push(name);
        await edits[name][1]().catch((error) => {
          if (!(error instanceof UserError)) throw error;
        });
        clock.now += 1000;
        vi.setSystemTime(clock.now);
      }
      if (random.chance(0.05)) publishers[0].forget();
      if (random.chance(0.05)) publishers.reverse();
      await publishers[0].publish(run);

      const out = join(dataDir, "from-nothing");
      rmSync(out, { recursive: true, force: true });
      await buildFromNothing(reader, dataDir, run, { siteId: site.id, out, now: new Date().toISOString() });
      expect(
        contentsOf(join(siteFolder, "live")),
        `step ${step}, after ${story.slice(-4).join(", ")}`,
      ).toEqual(contentsOf(out));
    }
    expect(contentsOf(join(siteFolder, "trees/a"))).toEqual(contentsOf(join(siteFolder, "trees/b")));
  },
);
