// The services that an operator rents: mail and Postgres. Both refuse the operator's password without TLS.
import { chownSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { startInbox } from "../../../test/mail/inbox.ts";
import { launchPostgres } from "../../../test/support/postgres-server.mjs";
import { runSql } from "../../../test/support/postgres-template.ts";
import { run } from "../packages.ts";

/** Writes NAME.crt and NAME.key: an authority's, or if one is given, a host's that it has signed. */
export async function certify(folder, name, authority) {
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -keyout ${name}.key -out ${name}.crt`;
  const signed = `-CA ${authority}.crt -CAkey ${authority}.key -addext subjectAltName=DNS:${name}`;
  await run("openssl", (authority ? `${request} ${signed}` : request).split(" "), { cwd: folder });
  return { cert: join(folder, `${name}.crt`), key: join(folder, `${name}.key`) };
}

/** At mail.example.test, with a certificate from the authority that the whole server trusts. */
export async function startMailProvider(server) {
  const { cert, key } = await certify(server.shared, "mail.example.test", "public");
  const inbox = await startInbox({
    cert: readFileSync(cert),
    key: readFileSync(key),
    disabledCommands: [],
    onAuth: ({ username, password }, { secure }, done) =>
      secure && `${username}:${password}` === "blogs:secret"
        ? done(null, { user: username })
        : done(new Error("Refused")),
  });
  await server.forward(587, Number(new URL(inbox.env.PRESSRUN_SMTP_URL).port));
  return inbox;
}

/** At db.example.test, with a certificate from an authority of its own, provider.crt. Gives a way to query it. */
export async function startPostgresProvider(server) {
  await certify(server.shared, "provider");
  const { cert, key } = await certify(server.shared, "db.example.test", "provider");
  chownSync(key, Number((await run("id", ["-u", "nobody"])).stdout), 0);
  const hba = join(server.shared, "pg_hba.conf");
  writeFileSync(hba, "host all pressrun 127.0.0.1/32 md5\nhostssl all blogs 127.0.0.1/32 scram-sha-256\n");
  const postgres = await launchPostgres({ ssl: "on", ssl_cert_file: cert, ssl_key_file: key, hba_file: hba });
  onTestFinished(postgres.remove);
  await runSql(
    postgres.url,
    "set password_encryption = 'scram-sha-256'; create user blogs password 'secret'",
  );
  await runSql(postgres.url, "create database pressrun owner blogs");
  await server.forward(5432, Number(new URL(postgres.url).port));
  return (query) => runSql(new URL("pressrun", postgres.url).href, query);
}
