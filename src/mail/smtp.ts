import { isIPv4, Socket } from "node:net";
import type { MailSettings } from "../config/mail.ts";
import { messageOf } from "../errors.ts";
import type { Mail } from "./outbox.ts";

const TIMEOUT_MS = 20_000;

/** A refusal of our sender, greeting, network or sign-in, by its status code (RFC 3463) or by its words. */
const ABOUT_US = /^530|\b5\.(7\.\d|1\.[78]\b)|sender|relay(?! recipient)|helo|ehlo|client host|authenticat/i;

/** `adminUrl` gives the name that we greet the server with. */
export async function sendOverSmtp(
  { from, ...server }: MailSettings,
  adminUrl: string,
  { to, subject, text }: Mail,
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
  // A relay on this machine seldom has a valid certificate, and needs none.
  const isLocal = /^(localhost|127(\.\d+){3}|::1)$/.test(server.host);
  const transport = createTransport({
    ...server,
    name: publicName(adminUrl),
    socket,
    ignoreTLS: isLocal,
    requireTLS: !isLocal && server.auth !== undefined,
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });
  try {
    const headers = { "Auto-Submitted": "auto-generated" };
    await transport.sendMail({ from, to: { name: "", address: to }, subject, text, headers });
  } finally {
    signal.removeEventListener("abort", stop);
  }
}

/** Left to itself, nodemailer says `[127.0.0.1]` on a machine whose name has no dot, which servers refuse. */
function publicName(adminUrl: string): string | undefined {
  const { hostname } = new URL(adminUrl);
  if (isIPv4(hostname)) return `[${hostname}]`;
  if (hostname.startsWith("[")) return hostname.replace("[", "[IPv6:");
  return hostname.includes(".") ? hostname : undefined;
}

/** The library's own message may hold the server's answer twice. */
export function reasonOf(failure: unknown): string {
  const { response } = failure as { response?: string };
  return response ? `The mail server answered: ${response}` : messageOf(failure);
}

/**
 * A 5xx about this recipient or message. Any other is the operator's to mend. The command alone does not
 * tell them apart: Postfix saves its refusals of the client, the greeting and the sender for `RCPT TO`.
 */
export function isRefusedForGood(failure: unknown): boolean {
  const { command = "", response = "" } = failure as { command?: string; response?: string };
  const words = response.replace(/\S*@\S*/g, "");
  return response.startsWith("5") && ["RCPT TO", "DATA"].includes(command) && !ABOUT_US.test(words);
}
