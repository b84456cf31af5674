// Follows docs/hosting/install.md on an empty server, with its own users, paths and ports, as an operator would.
import { appendFileSync, copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { formBody, PASSWORD } from "../../test/support/blog.ts";
import { copyCheckout, startRegistry } from "./packages.ts";
import { certify, startMailProvider, startPostgresProvider } from "./server/providers.ts";
import { startServer } from "./server/server.ts";
import { readSteps } from "./server/steps.ts";

/** The commands that are not run. This machine has what they would fetch. */
const SKIPPED = [
  "npm ci --workspaces=false",
  "apt-get update",
  "apt-get install -y build-essential caddy curl git openssl python3",
  "curl -fsSL https://deb.nodesource.com/setup_22.x | bash -",
  "apt-get install -y nodejs",
];

/** The programs that are not the real ones. */
const STAND_INS = {
  systemctl: 'exec node /mnt/systemctl.mjs "$@"',
  journalctl: 'cat "/var/log/$2"',
  scp: 'cp "$1" "/home/$(echo "$2" | sed "s|@.*:|/|")"',
};

/** In place of DNS, with example.test for example.org. The only other stand-ins are for npm's registry and Let's Encrypt. */
const HOSTS = ["admin", "garden.sites", "mail", "db"].map((name) => `${name}.example.test`);

const ADMIN = "https://admin.example.test";
const POST = "https://garden.sites.example.test/posts/tulips/";
const EMAIL = "ada@example.test";

async function emptyServer() {
  const registry = await startRegistry();
  const server = await startServer({
    CURL_CA_BUNDLE: "/mnt/public.crt",
    NODE_EXTRA_CA_CERTS: "/mnt/public.crt",
    ...registry.env,
  });
  await server.forward(registry.port, registry.port);
  await certify(server.shared, "public");
  copyCheckout(join(server.shared, "checkout"));
  copyFileSync(join(import.meta.dirname, "server/systemctl.mjs"), join(server.shared, "systemctl.mjs"));
  for (const [name, script] of Object.entries(STAND_INS))
    writeFileSync(join(server.shared, name), `#!/bin/sh\n${script}\n`);
  await server.shell(`
    install /mnt/{${Object.keys(STAND_INS)}} /usr/local/bin
    useradd --create-home you
    chown caddy /mnt/public.key
    echo 127.0.0.1 ${HOSTS.join(" ")} >> /etc/hosts
    env | sed -n 's/^npm_config_/export &/p' > /etc/profile.d/npm.sh`);
  return server;
}

/** Makes the checkout a later release, with a migration, another unit and another `pressrun` command. */
function writeNextRelease(checkout) {
  const manifest = JSON.parse(readFileSync(join(checkout, "package.json")));
  writeFileSync(join(checkout, "package.json"), JSON.stringify({ ...manifest, version: "99.0.0" }));
  for (const name of ["pressrun", "pressrun.service"])
    appendFileSync(join(checkout, "hosting", name), "# 99\n");
  appendFileSync(
    join(checkout, "migrations/index.ts"),
    `migrations["9999-next"] = { up: (db) => db.schema.alterTable("sites").addColumn("next", "text").execute() };`,
  );
}

test("the manual leads from an empty server to HTTPS, mail, backups, an upgrade, a restore and Postgres", async () => {
  const page = readFileSync("docs/hosting/install.md", "utf8").replaceAll("example.org", "example.test");
  const steps = readSteps(page);
  expect([...steps.values()].flat()).toEqual(expect.arrayContaining(SKIPPED));
  const server = await emptyServer();
  const inbox = await startMailProvider(server);
  const queryPostgres = await startPostgresProvider(server);
  const followed = new Set();

  /** Gives what the step's last command printed. */
  async function follow(heading, { folder, afterEach } = {}) {
    followed.add(heading);
    let printed;
    for (const command of steps.get(heading).filter((command) => !SKIPPED.includes(command))) {
      printed = await server.shell(command, folder);
      await afterEach?.();
    }
    return printed;
  }
  const curl = "curl -sS --fail-with-body --cookie jar --cookie-jar jar";
  const read = (address) => server.shell(`${curl} '${address}'`);
  const submit = (path, form) =>
    server.shell(
      `${curl} -H 'Origin: ${ADMIN}' -d '${formBody(form)}' -o /dev/null -w '%{redirect_url}' ${ADMIN}${path}`,
    );
  const soon = (look) => expect.poll(look, { interval: 200, timeout: 60_000 });
  const adminIsBack = () => soon(() => read(`${ADMIN}/healthz`)).toBe('{"ok":true}');
  const backups = () => server.shell("ls /var/backups/pressrun");
  const send = () => follow("Send Pressrun to the server", { folder: "/mnt/checkout" });
  const readerIsServed = async () =>
    expect(await server.shell(`curl -sS ${POST}`)).toContain("<em>yellow</em>");

  /** A reader gets the post after each command, and over and over until the admin is back. */
  async function followWhileRead(heading) {
    let isOver = false;
    const step = follow(heading, { afterEach: readerIsServed })
      .then((printed) => adminIsBack().then(() => printed))
      .finally(() => (isOver = true));
    async function keepReading() {
      while (!isOver) await readerIsServed().then(() => setTimeout(200));
    }
    const [printed] = await Promise.all([step, keepReading()]);
    return printed;
  }

  await send();
  await follow("Install it");
  expect(await follow("Start it")).toBe('{"ok":true}');
  await follow("Turn on HTTPS");
  await adminIsBack();

  const link = new URL(await follow("Make your account"));
  expect(await read(link.href)).toContain("Create my site");
  const account = { email: EMAIL, password: PASSWORD };
  await submit("/setup", { token: link.searchParams.get("token"), title: "Garden", ...account });
  const tulips = { title: "Tulips", body: "They are *yellow*.", status: "published" };
  const post = new URL(await submit("/sites/1/posts", tulips)).pathname;
  await soon(() => read(POST)).toContain("<em>yellow</em>");

  await follow("Send mail");
  await adminIsBack();
  await submit("/reset", { email: EMAIL });
  const mail = await inbox.take(EMAIL);
  expect(mail).toMatchObject({ greeting: "admin.example.test", from: { address: "blogs@example.test" } });
  expect(await read(mail.link.href)).toContain('type="password"');

  await follow("Back up every night");
  await soon(backups).toMatch(/^scheduled-.*\.zip$/m);
  await follow("Copy backups elsewhere");
  const copy = (await server.shell("ls /home/you/scheduled-*.zip")).trim();
  await server.shell(`cp ${copy} copy.zip`);
  await expect(server.shell("pressrun restore copy.zip --verify")).rejects.toThrow(
    "will not find /root/copy.zip",
  );
  await server.shell("install -o pressrun copy.zip /home/pressrun");
  expect(await server.shell("pressrun restore /home/pressrun/copy.zip --verify")).toContain("is whole");
  const findings = await follow("Check everything");
  expect(findings).toContain("https://garden.sites.example.test can be read.");
  expect(findings).toContain("mail.example.test:587 lets Pressrun in.");
  expect(findings).toContain("Found no fault.");

  writeNextRelease(join(server.shared, "checkout"));
  await send();
  expect(await followWhileRead("Upgrade")).toMatch(/^99\.0\.0$/m);
  expect(await backups()).toContain("before-upgrade-");
  expect(await server.shell("tail -qn1 /usr/local/bin/pressrun /etc/systemd/system/pressrun.service")).toBe(
    "# 99\n# 99\n",
  );
  await follow("Refresh the Caddyfile");

  await submit(`${post}/delete`, {});
  await submit(`${post}/purge`, {});
  await soon(() => read(POST).catch(String)).toContain("error: 404");
  await follow("Restore a backup");
  await adminIsBack();
  await readerIsServed();
  expect(await backups()).toContain("before-restore-");

  // Pasted whole, and without the provider's certificate, the move fails.
  const pasted = ["set +e", "exec 2>&1", ...steps.get("Move to Postgres, if you need it")].join("\n");
  expect(await server.shell(pasted)).toContain("postgres-ca.pem");
  expect(await server.shell("cat /opt/pressrun/.env")).not.toContain("DATABASE_URL");
  await adminIsBack();
  await readerIsServed();

  await submit("/login", account);
  await server.shell("cp /mnt/provider.crt /opt/pressrun/postgres-ca.pem");
  await follow("Move to Postgres, if you need it");
  await adminIsBack();
  await readerIsServed();
  await submit("/sites/1/posts", { ...tulips, title: "Roses", body: "They are *red*." });
  await soon(() => read(POST.replace("tulips", "roses"))).toContain("<em>red</em>");
  expect(await queryPostgres("select title from entries")).toContainEqual({ title: "Roses" });

  expect([...followed]).toEqual([...steps.keys()]);
}, 600_000);
