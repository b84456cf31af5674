// The settings that decide who reads a site, and how they hear of it.
import { z } from "zod";
import { wholeNumber } from "../../fields.ts";
import { onOff } from "../fields.ts";

export const AUDIENCE_FIELDS = {
  visibility: {
    type: "text",
    label: "Who can read the site",
    parser: z.enum(["public", "hidden", "private"], "The visibility must be public, hidden or private."),
    control: {
      choices: [
        ["public", "Everyone"],
        ["hidden", "Everyone but search engines"],
        ["private", "Only people with the passphrase"],
      ],
    },
    group: "audience",
    affects: "site",
    inApi: false,
  },
  newsletter: {
    ...onOff("Newsletter"),
    help: "Readers can subscribe, and you can send them a post by e-mail as you publish it.",
    group: "audience",
    affects: "site",
    inApi: false,
  },
  newsletter_delay_minutes: {
    type: "number",
    label: "Minutes before a newsletter leaves",
    parser: wholeNumber("The newsletter’s delay", 0, 1440),
    help: "Time to mend a slip or call it off. With 0, it leaves as soon as the post is live.",
    control: { type: "number", attrs: { required: true, min: 0, max: 1440 } },
    group: "audience",
    affects: "nothing",
    inApi: false,
  },
  stats: {
    ...onOff("Count views"),
    help: "Shows how often each page is read. It needs no script or cookie, and stores nothing about a reader.",
    group: "audience",
    affects: "nothing",
    inApi: false,
  },
} as const;
