// What the editor says: how an entry stands, what its button will do, and what it did. Its script shares this file.

export type PrimaryAction = "Publish" | "Schedule" | "Update" | "Save";

/** `date` and `clock` are both on the site's wall clock, as the date field writes them. */
export function primaryAction(state: string, date: string, clock: string): PrimaryAction {
  if (state === "trashed") return "Save";
  if (date > clock) return state === "scheduled" ? "Update" : "Schedule";
  return state === "published" ? "Update" : "Publish";
}

export function outcomeOf(before: string | undefined, after: string): string {
  if (after === "trashed") return "Saved. It is still in the trash.";
  if (after !== "draft")
    return after === before ? "Updated." : after === "scheduled" ? "Scheduled." : "Published.";
  if (before === "published") return "Unpublished. It is a draft again.";
  return before === "scheduled" ? "Unscheduled. It is a draft again." : "Draft saved.";
}

type Reviewed = { status: string; review_requested: number };

/** Nothing, unless the save asked for review or took the request back. */
export function reviewOutcome(before: Reviewed | undefined, after: Reviewed): string | undefined {
  if (after.status !== "draft" || after.review_requested === (before?.review_requested ?? 0))
    return undefined;
  return after.review_requested ? "Saved and sent for review." : "Saved. It no longer waits for review.";
}

export function presenceWords(others: string[], kind: string): string {
  if (others.length === 0) return "";
  const names = new Intl.ListFormat("en-GB").format(others);
  return `${names} also ${others.length > 1 ? "have" : "has"} this ${kind} open.`;
}

/** `kept` is in the working copy of an entry that readers can see, or soon will. */
export type Saving = "saving" | "saved" | "kept" | "refused" | "offline" | "signed-out";

/** What follows "Draft" or "Live". */
export function savingWords(state: string, saving: Saving): string {
  const isUnsent = saving === "offline" || saving === "signed-out";
  if (state === "draft" || state === "trashed") {
    if (isUnsent || saving === "refused") return ", not saved yet";
    return saving === "saving" ? ", saving…" : ", saved";
  }
  if (saving === "saved") return "";
  if (isUnsent) return ", with changes not saved yet";
  return state === "published" ? ", with changes not yet published" : ", without your latest changes";
}
