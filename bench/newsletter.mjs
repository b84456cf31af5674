// Sends one post to 10,000 subscribers through an SMTP server on loopback, and the same mail by bare nodemailer.
// Usage: node bench/newsletter.mjs [subscribers]
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import Database from "better-sqlite3";
import PostalMime from "postal-mime";
import { SMTPServer } from "smtp-server";
import { cpuMs, memoryMb, timed, until } from "./measure.mjs";
import { Pressrun } from "./pressrun.mjs";

const SUBSCRIBERS = Number(process.argv[2] ?? 10_000);
const PARAGRAPH = `${"The tide was out, and we walked **a long way** over [the sand](/about/). ".repeat(7)}\n\n`;

async function startSmtp() {
  const inbox = { readers: new Set(), mails: 0, connections: 0 };
  const server = new SMTPServer({
    disabledCommands: ["STARTTLS", "AUTH"],
    disableReverseLookup: true,
    onConnect: (_, done) => done(void inbox.connections++),
    async onData(stream, { envelope }, done) {
      inbox.sample = await buffer(stream);
      inbox.last = performance.now();
      if (inbox.mails++ === 0) inbox.first = inbox.last;
      inbox.readers.add(envelope.rcptTo[0].address);
      inbox.onMail?.();
      done();
    },
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(inbox, { port: server.server.address().port, close: () => server.close() });
}

function rateOf({ readers, mails, connections, first, last }) {
  if (readers.size !== SUBSCRIBERS || mails !== SUBSCRIBERS)
    throw new Error(`${mails} mails reached ${readers.size} of ${SUBSCRIBERS} readers.`);
  const seconds = (last - first) / 1000;
  return `${seconds.toFixed(1)} s, ${Math.round(mails / seconds)} mails a second, ${connections} connections`;
}

/** Straight into the database, since only the sending is measured. */
function prepare(dataDir) {
  const db = new Database(join(dataDir, "pressrun.sqlite"));
  db.exec(`
    insert into policy (id, sign_up_open, approve_accounts, newsletter_mails_per_minute) values (1, 0, 1, null);
    with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < ${SUBSCRIBERS})
    insert into subscribers (site_id, email, state, token, created_at, changed_at)
    select 1, 'reader' || n || '@example.org', 'active', hex(randomblob(16)), created_at, created_at from numbers, sites`);
  db.close();
}

async function byPressrun(folder) {
  const inbox = await startSmtp();
  const env = {
    PRESSRUN_SMTP_URL: `smtp://127.0.0.1:${inbox.port}`,
    PRESSRUN_MAIL_FROM: "blogs@example.org",
  };
  const pressrun = await Pressrun.create(join(folder, "data"), env);
  try {
    await pressrun.run(["site", "set", "bench", "newsletter=true", "newsletter_delay_minutes=0"]);
    prepare(pressrun.dataDir);
    await pressrun.start();
    const { pid } = pressrun.server;
    const [memory, cpu] = [[memoryMb(pid)], cpuMs([pid])];
    inbox.onMail = () => inbox.mails % Math.ceil(SUBSCRIBERS / 5) || memory.push(memoryMb(pid));
    const post = {
      title: "Low tide",
      body: PARAGRAPH.repeat(12),
      status: "published",
      send_newsletter: "true",
    };
    await pressrun.submit("/sites/1/posts", post);
    await until(() => inbox.mails >= SUBSCRIBERS);
    console.log(`Pressrun: ${rateOf(inbox)}, ${Math.round(inbox.sample.length / 1024)} KB a mail`);
    console.log(`  ${((cpuMs([pid]) - cpu) / SUBSCRIBERS).toFixed(1)} ms of processor time a mail`);
    console.log(`  MB before, and after each fifth: ${memory.map(Math.round).join(", ")}`);
    return await PostalMime.parse(inbox.sample);
  } finally {
    await pressrun.stop();
    inbox.close();
  }
}

/** It records nothing, and so survives no kill. */
async function byNodemailer(folder, { subject, html, text }) {
  const inbox = await startSmtp();
  const file = join(folder, "mail.json");
  writeFileSync(file, JSON.stringify({ from: "blogs@example.org", subject, html, text }));
  const peer = join(import.meta.dirname, "peers/nodemailer.mjs");
  const { mb } = await timed(process.execPath, [peer, inbox.port, SUBSCRIBERS, file]).finally(inbox.close);
  console.log(`nodemailer: ${rateOf(inbox)}, ${Math.round(mb)} MB at most`);
}

const folder = mkdtempSync(join(tmpdir(), "pressrun-bench-"));
try {
  await byNodemailer(folder, await byPressrun(folder));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
