import type { Command } from "commander";
import type { Domain } from "../content/domains/domains.ts";
import { BY_COMMAND } from "../content/sites/roles.ts";
import type { Db } from "../db/tables.ts";
import { NotFound } from "../errors.ts";
import { namedSite, withInstallation } from "./installation.ts";
import { print } from "./output.ts";

export function domain(program: Command): void {
  const command = program.command("domain").description("manage the sites’ own domains");

  command
    .command("list")
    .description("list every domain, approved or waiting")
    .action(() =>
      withInstallation(
        async ({ db }) => {
          const { allDomains } = await import("../content/domains/domains.ts");
          const domains = (await allDomains(db)).map(({ name, slug, owner, approved_at }) => ({
            domain: name,
            site: slug,
            state: approved_at ? "approved" : "waiting",
            owner,
          }));
          const lines = domains.map((row) => Object.values(row).join("\t"));
          print({ domains }, lines.join("\n") || "No site has a domain.");
        },
        { onlyReads: true },
      ),
    );

  command
    .command("approve <slug> <domain>")
    .description("approve a site’s claim on a domain, without a DNS record")
    .action((slug: string, typed: string) =>
      withInstallation(async ({ db }) => {
        const { approveDomain } = await import("../content/domains/domains.ts");
        const claim = await claimOf(db, slug, typed);
        await approveDomain(db, claim, BY_COMMAND);
        const { recordOnServer } = await import("../accounts/server-activity.ts");
        await recordOnServer(db, BY_COMMAND, `Approved the domain ${claim.name}`);
        const { url } = await namedSite(db, slug);
        print({ domain: claim.name, site: slug, url }, `Approved ${claim.name} for ${slug}.`);
      }),
    );

  command
    .command("remove <slug> <domain>")
    .description("take a domain from a site, or decline its claim")
    .action((slug: string, typed: string) =>
      withInstallation(async ({ db }) => {
        const { removeDomain } = await import("../content/domains/domains.ts");
        const claim = await claimOf(db, slug, typed);
        await removeDomain(db, claim, BY_COMMAND);
        const { recordOnServer } = await import("../accounts/server-activity.ts");
        await recordOnServer(db, BY_COMMAND, `Removed the domain ${claim.name}`);
        print({ domain: claim.name, site: slug }, `Removed ${claim.name} from ${slug}.`);
      }),
    );
}

/** Both are named, because several sites may claim one domain and a site may change its claim. */
async function claimOf(db: Db, slug: string, typed: string): Promise<Domain> {
  const { domainOf } = await import("../content/domains/domains.ts");
  const { bareName, readDomainName } = await import("../content/domains/names.ts");
  const name = readDomainName({ domain: typed });
  const claim = await domainOf(db, await namedSite(db, slug));
  if (claim?.bare_name === bareName(name)) return claim;
  throw new NotFound(`The site ${slug} has not claimed ${name}. “pressrun domain list” shows the claims.`);
}
