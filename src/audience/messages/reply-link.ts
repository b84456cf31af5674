import type { Message } from "./inbox.ts";

/** Some mail programs refuse a longer link. */
const MAX_LENGTH = 2000;

/** Each line is marked, so that a stranger's words cannot pass for ours. */
export function quotedLines(text: string): string {
  return text
    .split(/\r\n|[\n\v\f\r\u0085\u2028\u2029]/)
    .map((line) => `> ${line.replace(/\p{Cc}/gu, " ")}`.trimEnd())
    .join("\n");
}

/** A `mailto:` link (RFC 6068) that quotes as much of the message as fits. Readers see its subject, so it has no English. */
export function replyLink({ email, message }: Pick<Message, "email" | "message">, title: string): string {
  const address = encodeURIComponent(email).replace("%40", "@");
  let link = `mailto:${address}?subject=${encodeURIComponent(`Re: ${title}`)}&body=`;
  const cut = encodeURIComponent("…");
  for (const letter of `\n\n${quotedLines(message)}`) {
    const next = encodeURIComponent(letter === "\n" ? "\r\n" : letter);
    if (link.length + next.length + cut.length > MAX_LENGTH) return link + cut;
    link += next;
  }
  return link;
}
