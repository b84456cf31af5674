import { mkdir, readdir, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { counted } from "../amounts.ts";
import { codeOf, Invalid } from "../errors.ts";
import { starterFiles } from "../themes/built-in.ts";
import type { Report } from "../web/theme-dev/report.ts";
import { namedSite, type Opened, withInstallation } from "./installation.ts";
import { plain, print } from "./output.ts";
import { whenAskedToStop } from "./signals.ts";

/** Adds the commands of a theme's writer under `theme`. */
export function themeWriting(theme: Command): void {
  theme
    .command("new <path>")
    .description("write a small starting theme into a new or empty folder")
    .action(writeStarter);
  theme
    .command("dev <slug> <path>")
    .description(
      "show the site with a folder’s theme on 127.0.0.1, following every save and changing nothing live",
    )
    .option("--port <number>", "the port to listen on; 0 takes any free one", portNumber, 4000)
    .action((slug: string, path: string, { port }: { port: number }) =>
      withInstallation((opened) => develop(opened, slug, path, port), { builds: true }),
    );
}

function portNumber(typed: string): number {
  if (/^\d+$/.test(typed) && Number(typed) <= 65535) return Number(typed);
  throw new InvalidArgumentError("A port is a whole number from 0 to 65535.");
}

async function writeStarter(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((error: unknown) => {
    const isFile = ["EEXIST", "ENOTDIR"].includes(codeOf(error) ?? "");
    throw isFile ? new Invalid(`A file is in the way of ${path}. Name a new or empty folder.`) : error;
  });
  // A fresh repository is empty enough.
  if ((await readdir(path)).some((name) => !name.startsWith(".")))
    throw new Invalid(`${path} already holds files. Name a new or empty folder.`);

  const files = new Map(starterFiles());
  const title = basename(resolve(path))
    .replace(/[-_]+/g, " ")
    .replace(/^./u, (first) => first.toUpperCase());
  const manifest = String(files.get("theme.json")).replace('"Starter"', () =>
    JSON.stringify(title.slice(0, 200)),
  );
  for (const [name, content] of files.set("theme.json", Buffer.from(manifest))) {
    await mkdir(dirname(join(path, name)), { recursive: true });
    await writeFile(join(path, name), content, { flag: "wx" });
  }
  print(
    { path: resolve(path), files: files.size },
    `Wrote a theme of ${counted(files.size, "file")} in ${path}. To see a site with it, run:\n\n  pressrun theme dev SLUG ${/\s/.test(path) ? `"${path}"` : path}\n`,
  );
}

async function develop(opened: Opened, slug: string, path: string, port: number): Promise<void> {
  const { Workshop } = await import("../web/theme-dev/workshop.ts");
  const { serveTheme } = await import("../web/theme-dev/server.ts");
  const workshop = new Workshop(opened, (await namedSite(opened.db, slug)).id, path);
  workshop.on("report", logChanges());
  try {
    await workshop.start();
    const { url, stop } = await serveTheme(opened, workshop, port);
    const stopping = whenAskedToStop();
    print(
      { url },
      `Showing ${slug} with the theme in ${path} at ${url}\nNothing live changes. Press Ctrl+C to stop.`,
    );
    await stopping;
    await stop();
  } finally {
    await workshop.stop();
  }
}

/** Says each problem once, and not again at every save. */
function logChanges(): (report: Report) => void {
  let said: string[] = [];
  return ({ mistake, warnings }) => {
    const lines = [
      ...(mistake ? [`Mistake: ${mistake.message}`] : []),
      ...warnings.map((one) => `Warning: ${one}`),
    ];
    for (const line of lines) if (!said.includes(line)) console.error(plain(line));
    if (said.length > 0 && lines.length === 0) console.error("Mended.");
    said = lines;
  };
}
