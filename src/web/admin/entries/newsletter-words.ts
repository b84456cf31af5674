// How a newsletter stands, in the words of the editor and of the list of newsletters.
import { counted } from "../../../amounts.ts";
import type { Progress } from "../../../audience/newsletters/newsletters.ts";
import type { Delay } from "../../../content/entries/delays.ts";
import { hasRole } from "../../../content/sites/roles.ts";
import type { Site } from "../../../content/sites/site.ts";
import { formatDate } from "../../../themes/dates.ts";
import { type Instant, now } from "../../../time.ts";

export interface Standing extends Progress {
  words: string;
  /** What went wrong, or holds it up. */
  trouble: string;
  /** Whether this member may open the list of newsletters. */
  hasList: boolean;
  /** The label and question of the button that ends it, if this member may. */
  stop?: { label: string; confirm: string };
}

const HINDRANCES: Record<Delay, string> = {
  publishing: "",
  sending: "",
  "publish-failed": "It waits, because publishing has failed.",
  "send-failed": "It waits, because the site’s host could not be updated.",
  unsent: "It waits until the site is deployed to all of its hosts.",
};

export function standingOf(site: Site, progress: Progress): Standing {
  const { state } = progress;
  const stop = {
    waiting: {
      label: "Call it off",
      confirm: "Call off this newsletter? Subscribers will not get the post.",
    },
    sending: {
      label: "Stop sending",
      confirm: "Stop this newsletter? The other subscribers will not get the post.",
    },
  }[state as string];
  return {
    ...progress,
    words: state === "waiting" ? planOf(site, progress) : outcomeOf(progress),
    trouble: troubleOf(progress),
    hasList: hasRole(site, "editor"),
    ...(stop && hasRole(site, "author") && { stop }),
  };
}

function planOf(site: Site, { readers, scheduledAt, leavesAt, live_at }: Progress): string {
  const at = (time: Instant, pattern: string): string =>
    formatDate(Date.parse(time), pattern, { language: "en", timezone: site.timezone });
  const goes = `Goes to ${counted(readers, "subscriber")}`;
  if (leavesAt) {
    const minutes = Math.ceil((Date.parse(leavesAt) - Date.now()) / 60_000);
    return `${goes} in ${counted(minutes, "minute")}, at ${at(leavesAt, "%H:%M")}. What you update before then is in the mail.`;
  }
  const delay = live_at ? 0 : site.newsletter_delay_minutes;
  const after = delay ? `${counted(delay, "minute")} after` : "as soon as";
  return `${goes} ${after} the post is live${scheduledAt ? `, on ${at(scheduledAt, "%-d %b %Y")}` : ""}.`;
}

function outcomeOf({ state, due_at, pauses, readers, sent, refused, failed, delayed }: Progress): string {
  const share = `${sent.toLocaleString("en")} of ${counted(readers, "subscriber")}`;
  if (state === "stopped" && sent === 0) return "Not sent.";
  if (state === "sent" && readers === 0) return "Not sent, since the site had no subscribers.";
  const left = state === "sent" ? readers - sent - refused - failed : 0;
  const hasOnlyRetries = pauses === 0 && (due_at ?? "") > now();
  const parts = [
    state === "sending" && `${hasOnlyRetries ? "Sent to" : "Sending:"} ${share} so far.`,
    state === "stopped" && `Stopped after ${share}.`,
    state === "sent" && `Sent to ${sent === readers ? counted(sent, "subscriber") : share}.`,
    refused && `${counted(refused, "address takes", "addresses take")} no mail, and will get no more.`,
    failed && `${counted(failed, "mail")} could not be delivered.`,
    delayed && `${counted(delayed, "mail")} will be tried again.`,
    left && `${counted(left, "reader")} left meanwhile.`,
  ];
  return parts.filter(Boolean).join(" ");
}

function troubleOf({ state, hindrance, pauses, reason, failed, delayed }: Progress): string {
  if (hindrance) return HINDRANCES[hindrance];
  if (state === "sending" && pauses > 0) return `It is paused, and goes on by itself. ${reason}`;
  return state === "stopped" || failed || delayed ? (reason ?? "") : "";
}
