/** The report groups its warnings by these, in this order. */
export const WARNING_KINDS = {
  public: {
    title: "Check what becomes public",
    advice:
      "Anyone can read these once they are imported. If some are private, take their files out of the export first.",
  },
  withdrawn: {
    title: "Still public here",
    advice:
      "An import never changes a post that the site has. Make drafts of any that readers should not see.",
  },
  "left-out": { title: "Left out", advice: "These were not imported. Copy by hand any that you want." },
  hidden: {
    title: "Kept private",
    advice: "Readers cannot see these. Publish any that they should.",
  },
  text: {
    title: "Text to look over",
    advice: "Something in these has no counterpart here. Open each, and mend or delete that part.",
  },
  missing: {
    title: "Missing pictures, files and links",
    advice: "The export did not have these. Upload them, or change the links.",
  },
  remote: {
    title: "Still on the old host",
    advice: "These will break when the old site closes. Download them with the import, or upload them.",
  },
  date: { title: "Dates to check", advice: "Correct any that are wrong in the post’s settings." },
  address: {
    title: "Addresses that changed",
    advice: "Old links to these may lead elsewhere. Add a redirect for any that matter.",
  },
  detail: { title: "Details with no place here", advice: "The posts are whole without them." },
  site: { title: "The site’s settings", advice: "You can change these in Settings." },
  reading: { title: "How the files were read", advice: "Look at a few posts to see that they read well." },
};

/** The advice that differs once the import is done. */
export const ADVICE_AFTERWARDS: Record<string, string | undefined> = {
  public: "Anyone can read these now. Make drafts of any that are private.",
  remote:
    "These will break when the old site closes. Upload them, or undo the import and run it again with downloads on.",
};

export type WarningKind = keyof typeof WARNING_KINDS;

/** Tells of something that was changed, guessed or left behind. Without a kind it is about the `text`. */
export type Note = (message: string, kind?: WarningKind) => void;
