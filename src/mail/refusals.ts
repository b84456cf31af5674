// What it means that a mail was not taken.
import { messageOf } from "../errors.ts";

/** What nodemailer adds to its errors. */
type Failure = { code?: string; command?: string; response?: string };

/**
 * `address` will never take mail. `us` is a refusal of our sender or content, though perhaps only for this reader.
 * `passing` may mend for this reader, and `server` is trouble that any mail would have met.
 */
export type Blame = "address" | "us" | "passing" | "server";

/** A refusal of our sender, greeting, network or sign-in, by its status code (RFC 3463) or by its words. */
const ABOUT_US = /^530|\b5\.(7\.\d|1\.[78]\b)|sender|relay(?! recipient)|helo|ehlo|client host|authenticat/i;
const POLICY =
  /spam|block|listed|policy|reputation|prohibit|denied|not (allowed|permitted)|limit|too many|verif/i;
const FULL = /^552|\b5\.2\.2\b|\bfull\b|quota/i;
/** Either no status code of RFC 3463, or one that is no more exact, or one for a bad or closed mailbox. */
const NO_MAILBOX = /^(55[013]|501)[ -]+(#?5\.(0\.0|1\.([01236]|10)|2\.1)\b|(?![ #-]|5\.\d))/;

/** The library's own message may hold the server's answer twice. */
export function reasonOf(failure: unknown): string {
  const { response } = failure as Failure;
  return response ? `The mail server answered: ${response}` : messageOf(failure);
}

/** Whether the failure came once the mail's addresses had been named. */
export function isAboutTheMail(failure: unknown): boolean {
  return ["RCPT TO", "DATA", "API"].includes((failure as Failure).command ?? "");
}

/** For a site's members and the log. It names neither the reader nor the operator's server. */
export function publicReasonOf(failure: unknown, recipient: string): string {
  const { response, code } = failure as Failure;
  if (!response)
    return code === "EENVELOPE" ? "An address is not valid." : "The mail server cannot be reached.";
  // Some servers quote only the part before the @.
  const name = recipient.toLowerCase().replace(/@[^@]*$/, "");
  const isReader = (word: string): boolean =>
    word.includes("@") || word.toLowerCase().replace(/^\p{P}+|\p{P}+$|[<>]/gu, "") === name;
  const words = response.split(/\s+/).map((word) => (isReader(word) ? "…" : word));
  return `The mail server answered: ${words.join(" ").slice(0, 300)}`;
}

/**
 * A 5xx about this recipient or message. Any other is the operator's to mend. The command alone does not
 * tell them apart: Postfix saves its refusals of the client, the greeting and the sender for `RCPT TO`.
 */
export function isRefusedForGood(failure: unknown): boolean {
  const { command = "", response = "" } = failure as Failure;
  return (
    response.startsWith("5") && ["RCPT TO", "DATA"].includes(command) && !ABOUT_US.test(wordsOf(response))
  );
}

/** In doubt it is not the address, since a subscriber who is dropped by mistake is lost for good. */
export function blameFor(failure: unknown): Blame {
  const { code, command = "", response = "" } = failure as Failure;
  if (code === "EENVELOPE" && command === "API") return "passing";
  if (!["RCPT TO", "DATA"].includes(command) || !/^(?!421)[45]/.test(response)) return "server";
  const words = wordsOf(response);
  if (response.startsWith("4") || (command === "RCPT TO" && FULL.test(words))) return "passing";
  const isAddress = command === "RCPT TO" && NO_MAILBOX.test(words) && isRefusedForGood(failure);
  return isAddress && !POLICY.test(words) ? "address" : "us";
}

/** An address or a link may have any word in it. */
function wordsOf(response: string): string {
  return response.replace(/\S*(@|:\/\/)\S*/g, "");
}
