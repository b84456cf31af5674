// The process in which a server's images are cleaned and resized.
import { codeOf, Invalid, messageOf, UserError } from "../../errors.ts";
import { type Answer, type Failure, JOBS, type Order } from "./jobs.ts";

function kindOf(error: unknown): Failure["kind"] {
  if (error instanceof UserError) return error instanceof Invalid ? "invalid" : "user";
  return error instanceof RangeError ? "range" : "other";
}

process.on("message", async ({ id, name, input }: Order) => {
  const answer: Answer = await (JOBS[name] as (...input: unknown[]) => Promise<unknown>)(...input).then(
    (result) => ({ id, result }),
    (error: unknown) => ({
      id,
      failure: { message: messageOf(error), kind: kindOf(error), code: codeOf(error) },
    }),
  );
  process.send?.(answer, () => {});
});

// A signal may reach the whole process group, and the server still finishes its uploads.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
// A gentler end would wait for the image at hand.
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
