// How a webhook stands, in words for its owners.
import type { Webhook } from "./deliveries.ts";

export interface Standing {
  state: "on" | "paused" | "failing" | "stopped";
  /** Set if it needs an owner, or may soon. */
  trouble?: string;
}

export function standingOf({ name, paused_by, error }: Webhook): Standing {
  const last = `The last try: ${error}`;
  if (paused_by === "owner") return { state: "paused" };
  if (paused_by === "restore") {
    const trouble = `The webhook “${name}” is paused, because the site was restored from a backup. Look the site over, then resume it.`;
    return { state: "paused", trouble };
  }
  if (paused_by === "failure") {
    const trouble = `Pressrun has stopped trying the webhook “${name}”. Its messages are kept, and are sent when you resume it. ${last}`;
    return { state: "stopped", trouble };
  }
  if (error === null) return { state: "on" };
  return {
    state: "failing",
    trouble: `The webhook “${name}” is not getting its messages. They wait, and are tried again. ${last}`,
  };
}
