import type { Command } from "commander";
import { aRole } from "../content/sites/roles.ts";
import { namedSite, withInstallation } from "./installation.ts";
import { print } from "./output.ts";

export function member(program: Command): void {
  const command = program.command("member").description("manage who can work on a site");

  command
    .command("list <slug>")
    .description("list a site's members")
    .action((slug: string) =>
      withInstallation(
        async ({ db }) => {
          const { membersOf } = await import("../accounts/memberships.ts");
          const members = await membersOf(db, await namedSite(db, slug));
          print({ members }, members.map(({ role, email }) => `${role.padEnd(6)}  ${email}`).join("\n"));
        },
        { onlyReads: true },
      ),
    );

  command
    .command("add <slug> <email>")
    .description("add a user to a site without an invitation, or change their role")
    .requiredOption("--role <role>", "contributor, author, editor or owner")
    .action((slug: string, email: string, { role }: { role: string }) =>
      withInstallation(async ({ db }) => {
        const { addMember, changeRole, membersOf } = await import("../accounts/memberships.ts");
        const { userByEmail } = await import("../accounts/users.ts");
        const [site, user] = [await namedSite(db, slug), await userByEmail(db, email)];
        const isMember = (await membersOf(db, site)).some(({ id }) => id === user.id);
        await (isMember ? changeRole(db, site, user.id, { role }) : addMember(db, site, user, { role }));
        print({ email: user.email, role }, `${user.email} is ${aRole(role)} of ${slug}.`);
      }),
    );

  command
    .command("remove <slug> <email>")
    .description("remove a member, and keep their posts")
    .action((slug: string, email: string) =>
      withInstallation(async ({ db }) => {
        const { removeMember } = await import("../accounts/memberships.ts");
        const { userByEmail } = await import("../accounts/users.ts");
        const user = await userByEmail(db, email);
        await removeMember(db, await namedSite(db, slug), user.id);
        print({ email: user.email }, `${user.email} is no longer a member of ${slug}.`);
      }),
    );
}
