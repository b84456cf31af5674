import type { Selectable } from "kysely";
import { z } from "zod";
import type { User } from "../accounts/users.ts";
import type { Tables } from "../db/tables.ts";
import { Invalid } from "../errors.ts";
import { type Flag, flag, line, lines, parse, wholeNumber } from "../fields.ts";
import { isLockedFor } from "../remote/addresses.ts";
import { unseal } from "../storage/secrets.ts";
import type { Field, Kind, Settings } from "./kind.ts";
import { KINDS, type KindName } from "./kinds.ts";

export type Target = Selectable<Tables["deploy_targets"]>;

/** All that it takes to connect. */
export interface Destination {
  kind: KindName;
  settings: Settings;
  secrets: Settings;
  by_operator: Flag;
}

const Timing = z.object({
  name: line("Name", 100).default(""),
  schedule: z.enum(["publish", "interval", "manual"], "Choose when to deploy.").optional(),
  minutes: wholeNumber("Minutes", 1, 30 * 24 * 60).optional(),
});

export function readTiming(kind: KindName, input: unknown): Pick<Target, "name" | "schedule" | "minutes"> {
  const { name, schedule, minutes } = parse(Timing, input);
  const usual = KINDS[kind].ration?.minutes;
  return {
    name: name || KINDS[kind].label,
    schedule: schedule ?? (usual ? "interval" : "publish"),
    minutes: minutes ?? usual ?? 15,
  };
}

export async function storedDestination(dataDir: string, target: Target): Promise<Destination> {
  const { kind, by_operator } = target;
  const secrets = await unseal(dataDir, target.credentials);
  return { kind, by_operator, settings: JSON.parse(target.settings), secrets };
}

/** What a form says. Blank credentials mean the stored ones, as long as they go to the same server. */
export async function readDestination(
  dataDir: string,
  user: User,
  { kind: kindName, target }: { kind: KindName; target?: Target },
  input: unknown,
): Promise<Destination> {
  if (target && isLockedFor(user, target)) return storedDestination(dataDir, target);
  const kind = KINDS[kindName];
  const settings = readFields(kind, input, (field) => field.role !== "secret");
  let secrets = readFields(kind, input, (field) => field.role === "secret");
  const isSameServer = target && sameServer(kind, JSON.parse(target.settings), settings);

  if (target?.credentials && Object.values(secrets).every((secret) => secret === "")) {
    if (!isSameServer) {
      const message =
        "Stored credentials go only where they were meant for. Type them again for this server.";
      throw new Invalid(message, Object.keys(secrets)[0]);
    }
    secrets = await unseal(dataDir, target.credentials);
  }
  const all = { ...settings, ...secrets };
  for (const [name, { label, optional }] of Object.entries(kind.fields))
    if (!optional && !all[name]) throw new Invalid(`${label} cannot be empty.`, name);

  // An operator who only renames a member's target has not vouched for its address.
  const by_operator = isSameServer ? target.by_operator : flag(user.is_admin === 1);
  kind.check?.(all, { dataDir, isOperators: by_operator === 1 });
  return { kind: kindName, settings, secrets, by_operator };
}

/** It changes with any setting that says where the files go. */
export function placeOf(kind: Kind, settings: Partial<Settings>): string {
  const fields = Object.entries(kind.fields).filter(([, { role }]) => role === "server" || role === "place");
  return JSON.stringify(fields.map(([name]) => settings[name]));
}

export function isSamePlace(kind: Kind, ...both: [Settings, Settings]): boolean {
  const [one, other] = both.map((settings) =>
    placeOf(kind, { ...settings, ...kind.spelledAlike?.(settings) }),
  );
  return one === other;
}

function sameServer(kind: Kind, before: Settings, after: Settings): boolean {
  return Object.entries(kind.fields).every(
    ([name, { role }]) =>
      before[name] === after[name] || !(role === "server" || (role === "pin" && before[name])),
  );
}

function readFields(kind: Kind, input: unknown, wanted: (field: Field) => boolean): Settings {
  const fields = Object.entries(kind.fields).filter(([, field]) => wanted(field));
  return parse(z.object(Object.fromEntries(fields.map(([name, field]) => [name, schemaOf(field)]))), input);
}

function schemaOf({ label, rows, read, example }: Field): z.ZodType<string> {
  const error = example
    ? `${label} must look like ${example}.`
    : `${label} has a character that it cannot have.`;
  return (rows ? lines(label, 20_000) : line(label, 1000))
    .default("")
    .transform((text) => (read && text ? read(text) : text))
    .pipe(z.string(error));
}
