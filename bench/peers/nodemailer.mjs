// The least that sending a newsletter takes: one mail to each reader, over as many connections as Pressrun opens.
import { readFileSync } from "node:fs";
import { createTransport } from "nodemailer";
import pMap from "p-map";

const [port, readers, file] = process.argv.slice(2);
const mail = JSON.parse(readFileSync(file, "utf8"));
const pool = createTransport({ host: "127.0.0.1", port: Number(port), pool: true, maxConnections: 3 });
const send = async (_, index) => void (await pool.sendMail({ ...mail, to: `reader${index}@example.org` }));
await pMap(Array.from({ length: Number(readers) }), send, { concurrency: 3 });
pool.close();
