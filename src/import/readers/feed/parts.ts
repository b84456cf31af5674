/** What RSS, Atom and JSON Feed have in common. Texts are plain unless they are called HTML. */
export type Part = About | FeedItem;

/** A feed may say these in several parts, before or after its items. */
export interface About {
  type: "about";
  title?: string;
  description?: string;
  language?: string;
  /** The blog's home page. */
  link?: string;
  /** The feed's own URL. */
  self?: string;
  author?: string;
  generator?: string;
  /** It asks not to be listed, as a podcast's feed for paying listeners does. */
  isPrivate?: boolean;
}

export interface FeedItem {
  type: "item";
  id: string;
  title: string;
  link: string;
  /** The page elsewhere that the post is about. */
  related: string;
  html: string;
  summaryHtml: string;
  /** RSS has one element for both a summary and a whole text. */
  summaryMayBeWhole?: boolean;
  /** What its relative links start from, if not its own address. */
  base?: string;
  date: string;
  updated: string;
  author: string;
  categories: string[];
  picture: string;
  attachments: Attachment[];
  isDraft?: boolean;
  isReply?: boolean;
}

export interface Attachment {
  url: string;
  /** Such as `audio/mpeg`. May be empty. */
  mediaType: string;
  title: string;
}
