// Needs Debian's `caddy` package. The Caddyfile is the supplied one, and the settings are those in the manual.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { connect } from "node:tls";
import { parseEnv } from "node:util";
import { expect, test } from "vitest";
import { PASSWORD, startBlog, tempFolder } from "../../test/support/blog.ts";
import { pressrun } from "../../test/support/command.ts";
import { freePort, startCaddy } from "./caddy.ts";

const page = (name) =>
  readFileSync(`docs/hosting/${name}.md`, "utf8").replaceAll("example.org", "example.test");
const settings = parseEnv(/^PRESSRUN_URL=.*?loopback$/ms.exec(page("install"))[0]);
const wildcard = /```caddyfile\n(.*?)```/s.exec(page("web-servers"))[1];

test("behind Caddy, the admin, a subdomain and an own domain have HTTPS, and other names do not", async () => {
  const port = await freePort();
  const admin = `${settings.PRESSRUN_URL}:${port}`;
  const env = { ...settings, PRESSRUN_URL: admin, PRESSRUN_DATA: tempFolder() };
  const blog = await startBlog({ posts: 1, env });
  const { send } = await startCaddy(port, blog);
  const home = (host, headers) => send(`https://${host}:${port}/`, headers);
  const expectRefusal = (host) => expect(home(host), host).rejects.toThrow(/alert internal error/);

  const login = await send(
    `${admin}/login`,
    { origin: admin },
    { email: blog.user.email, password: PASSWORD },
  );
  const session = login.headers["set-cookie"].find((cookie) => cookie.startsWith("__Host-pressrun_session="));
  expect(session).toContain("; Secure");
  const cookie = session.split(";")[0];
  const claim = (origin) =>
    send(`${admin}${blog.base}/domain`, { cookie, origin }, { domain: "example.test" });
  expect((await claim(`https://blog.sites.example.test:${port}`)).status).toBe(403);
  expect((await claim(admin)).status).toBe(303);

  await blog.live();
  const subdomain = await home("blog.sites.example.test", { "x-forwarded-host": "admin.example.test" });
  expect(subdomain.body).toContain("Post 1");
  for (const host of ["unknown.test", "nobody.sites.example.test", "example.test"]) await expectRefusal(host);

  expect((await pressrun(blog.dataDir, ["domain", "approve", "blog", "example.test"])).status).toBe(0);
  await blog.live();
  expect((await home("example.test")).body).toContain(`href="https://example.test:${port}/"`);
  expect((await home("www.example.test")).headers.location).toBe(`//example.test:${port}/`);
  expect((await send(`https://example.test:${port}/login`)).status).toBe(404);
});

test("with the manual's wildcard, subdomains share its certificate and the admin gets its own", async () => {
  const [port, folder] = [await freePort(), tempFolder()];
  const blog = await startBlog({ env: { ...settings, PRESSRUN_DATA: tempFolder() } });
  const selfSigned =
    "req -x509 -newkey rsa:2048 -nodes -keyout privkey.pem -out fullchain.pem -subj /CN=sites -addext subjectAltName=DNS:*.sites.example.test";
  execFileSync("openssl", selfSigned.split(" "), { cwd: folder, stdio: "pipe" });
  const moreSites = wildcard.replaceAll("/etc/caddy", folder);
  const caddy = await startCaddy(port, blog, { moreSites });
  const ca = [caddy.ca, readFileSync(join(folder, "fullchain.pem"))];

  async function certified(servername) {
    const socket = connect({ host: "127.0.0.1", port, servername, ca });
    await once(socket, "secureConnect");
    const { subjectaltname } = socket.getPeerCertificate();
    socket.destroy();
    return subjectaltname;
  }
  expect(await certified("blog.sites.example.test")).toBe("DNS:*.sites.example.test");
  expect(await certified("admin.example.test")).toBe("DNS:admin.example.test");
});
