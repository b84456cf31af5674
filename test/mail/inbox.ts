import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import PostalMime from "postal-mime";
import { SMTPServer } from "smtp-server";
import { expect, onTestFinished } from "vitest";

const PASSWORD = "p@ss/word";

/** A real SMTP server on loopback, which wants a password. `env` points Pressrun at it. */
export async function startInbox(options = {}) {
  const mails = [];
  const server = new SMTPServer({
    disabledCommands: ["STARTTLS"],
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: ({ username, password }, _, done) =>
      password === PASSWORD ? done(null, { user: username }) : done(new Error("Wrong password")),
    async onData(stream, { envelope, hostNameAppearsAs }, done) {
      // A server that stops hangs up in the middle of a mail, which is then not received.
      const whole = await buffer(stream).catch(() => null);
      if (!whole) return;
      const mail = await PostalMime.parse(whole);
      mails.push({
        ...mail,
        recipients: envelope.rcptTo.map(({ address }) => address),
        greeting: hostNameAppearsAs,
      });
      done();
    },
    ...options,
  });
  // A client that hangs up is reported as an error.
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));

  const env = {
    PRESSRUN_SMTP_URL: `smtp://pressrun:${encodeURIComponent(PASSWORD)}@127.0.0.1:${server.server.address().port}`,
    PRESSRUN_MAIL_FROM: "Our Blogs <blogs@example.org>",
  };

  /** Waits for a mail to this address, and takes it out of `mails`. `path` and `token` are its first link's. */
  async function take(address) {
    const place = () => mails.findIndex(({ recipients }) => recipients.includes(address));
    await expect.poll(place, { interval: 10, timeout: 30_000 }).not.toBe(-1);
    const [mail] = mails.splice(place(), 1);
    const link = URL.parse(/^http\S+$/m.exec(mail.text)?.[0]);
    return {
      ...mail,
      link,
      path: link && link.pathname + link.search,
      token: link?.searchParams.get("token"),
    };
  }

  return { env, mails, take };
}

/** Waits until all mail that is due has been tried. */
export async function mailSettled({ services: { db } }) {
  const waiting = db
    .selectFrom("link_requests")
    .select("id")
    .unionAll(db.selectFrom("account_notices").select("id"))
    .unionAll(
      db
        .selectFrom("outbox")
        .select("id")
        .where("due_at", "<=", new Date(Date.now() + 30_000).toISOString()),
    );
  await expect.poll(() => waiting.execute(), { interval: 10, timeout: 30_000 }).toEqual([]);
}
