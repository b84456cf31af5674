import { messageOf } from "../../errors.ts";

export const CHECKS = {
  settings: "Settings",
  data: "Data folder",
  space: "Free space",
  database: "Database",
  queue: "Queue",
  address: "Public address",
  mail: "Mail",
  backup: "Backups",
  sites: "Sites",
};

export interface Finding {
  check: keyof typeof CHECKS;
  /** Advice is for what works, and could be better. */
  level: "ok" | "advice" | "fault";
  text: string;
  /** What to do about it. A command or a setting stands between backticks. */
  remedy?: string;
}

/** A finding, before it is put under its check. */
export type Note = Omit<Finding, "check">;

export function ok(text: string): Note {
  return { level: "ok", text };
}

export function advice(text: string, remedy: string): Note {
  return { level: "advice", text, remedy };
}

export function fault(text: string, remedy: string): Note {
  return { level: "fault", text, remedy };
}

export function faultsIn<T extends Note>(findings: T[]): T[] {
  return findings.filter(({ level }) => level === "fault");
}

/** Whatever stops a check is a finding too. */
export async function runCheck(check: Finding["check"], look: () => Promise<Note[]>): Promise<Finding[]> {
  const notes = await look().catch((error: unknown) => [
    fault(
      `This could not be checked: ${messageOf(error)}`,
      "Mend that and any other fault, then check again.",
    ),
  ]);
  return notes.map((note) => ({ check, ...note }));
}
