import { sharingCopy } from "../sharing.ts";
import { resize } from "../variants.ts";
import { cleanImage } from "./clean.ts";

/** All that a server asks of sharp. What goes in and out must be plain data. */
export const JOBS = {
  cleanImage,
  sharingCopy,
  resizeExcept: (original: Buffer, made: number[]) => resize(original, (width) => !made.includes(width)),
};

export type Jobs = typeof JOBS;

export interface Order {
  id: number;
  name: keyof Jobs;
  input: unknown[];
}

export interface Failure {
  message: string;
  kind: "invalid" | "user" | "range" | "other";
  code: string | undefined;
}

export type Answer = { id: number } & ({ result: unknown } | { failure: Failure });
