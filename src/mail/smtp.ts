import { isIPv4, Socket } from "node:net";
import type { Transporter } from "nodemailer";
import type { MailSettings } from "../config/mail.ts";
import type { Mail } from "./outbox.ts";

const TIMEOUT_MS = 20_000;

/** `adminUrl` gives the name that we greet the server with. */
export async function sendOverSmtp(
  settings: MailSettings,
  adminUrl: string,
  { to, subject, text, replyTo }: Mail,
  signal: AbortSignal,
): Promise<void> {
  const { createTransport } = await import("nodemailer");
  signal.throwIfAborted();
  // Our own socket, since nodemailer has no other way to stop a send.
  const socket = new Socket();
  const stop = (): void => void socket.destroy();
  // Connecting revives a socket that was destroyed during the look-up of its host.
  socket.once("connect", () => signal.aborted && setImmediate(stop));
  signal.addEventListener("abort", stop);
  const transport = createTransport({ ...connectionTo(settings, adminUrl), socket });
  try {
    const headers = { "Auto-Submitted": "auto-generated" };
    await transport.sendMail({
      from: settings.from,
      to: { name: "", address: to },
      subject,
      text,
      headers,
      replyTo: replyTo ? { name: "", address: replyTo } : undefined,
    });
  } finally {
    signal.removeEventListener("abort", stop);
  }
}

/** Connections that stay open for many mails. Close it when they are sent. */
export async function openPool(
  settings: MailSettings,
  adminUrl: string,
  connections: number,
): Promise<Transporter> {
  const { createTransport } = await import("nodemailer");
  // It tries once more by itself, for a connection that the server closed between two mails.
  return createTransport({
    ...connectionTo(settings, adminUrl),
    pool: true,
    maxConnections: connections,
    maxRequeues: 1,
  });
}

function connectionTo({ from, ...server }: MailSettings, adminUrl: string) {
  // A relay on this machine seldom has a valid certificate, and needs none.
  const isLocal = /^(localhost|127(\.\d+){3}|::1)$/.test(server.host);
  return {
    ...server,
    name: publicName(adminUrl),
    ignoreTLS: isLocal,
    requireTLS: !isLocal && server.auth !== undefined,
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  };
}

/** Left to itself, nodemailer says `[127.0.0.1]` on a machine whose name has no dot, which servers refuse. */
function publicName(adminUrl: string): string | undefined {
  const { hostname } = new URL(adminUrl);
  if (isIPv4(hostname)) return `[${hostname}]`;
  if (hostname.startsWith("[")) return hostname.replace("[", "[IPv6:");
  return hostname.includes(".") ? hostname : undefined;
}
