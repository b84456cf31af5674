// The ways to a site's pages: a few links that are always in view, and the sections of Settings for the rest.
import { SETTING_GROUPS } from "../content/sites/fields.ts";
import type { Site } from "../content/sites/site.ts";
import { mayVisit } from "./roles.ts";

interface Place {
  /** Under the site. The pages below it belong to it too. */
  path: string;
  label: string;
  icon: string;
  /** What people come for, in words that need no manual. */
  about?: string;
}

interface Link extends Place {
  url: string;
  isCurrent: boolean;
}

interface Section<Item> {
  title: string;
  links: Item[];
}

export interface Navigation {
  main: Link[][];
  sections: Section<Link>[];
  /** The section of Settings that holds this page. */
  section: Section<Link> | undefined;
  settingsUrl: string;
}

const place = (path: string, label: string, icon: string, about?: string): Place => ({
  path,
  label,
  icon,
  about,
});

const SUBSCRIBERS = place("subscribers", "Subscribers", "envelope-paper", "Who gets your posts by e-mail");
const SETTINGS = place("settings/all", "Settings", "gear");

/** With the two links of the publish state, these may come to ten. */
const MAIN: Place[][] = [
  [
    place("", "Dashboard", "house"),
    place("posts", "Posts", "pencil-square"),
    place("pages", "Pages", "file-earmark-text"),
    place("media", "Media", "image"),
    place("comments", "Comments", "chat"),
    SUBSCRIBERS,
  ],
  [place("design", "Design", "palette"), SETTINGS],
];

const SECTIONS: Section<Place>[] = [
  {
    title: "This site",
    links: Object.entries(SETTING_GROUPS).map(([name, { title, icon, about }]) =>
      place(`settings#${name}`, title, icon, about),
    ),
  },
  {
    title: "Organise",
    links: [
      place("menus", "Menus", "list-nested", "The links at the top and foot of every page"),
      place("categories", "Categories", "tag", "Gather posts by subject"),
      place("sections", "Sections", "collection", "Keep notes or projects apart from posts"),
      place("authors", "Authors", "person-vcard", "The names that posts carry"),
      place("friends", "Friends", "heart", "Other blogs that you recommend"),
    ],
  },
  {
    title: "On the web",
    links: [
      place(
        "settings/address",
        "Site address",
        "signpost",
        "Change the site’s name on this server (its slug)",
      ),
      place("domain", "Domain", "globe2", "Use your own address, such as example.org"),
      place("redirects", "Redirects", "signpost-split", "Send readers from old addresses to new ones"),
      place("links", "Link check", "link-45deg", "Find broken links and missing pictures"),
      place(
        "root-files",
        "Root files",
        "file-earmark-code",
        "Add ads.txt, or a file that proves the site is yours",
      ),
      place(
        "deploys",
        "Deploy to other hosts",
        "cloud-arrow-up",
        "Send a copy to Netlify, GitHub or elsewhere",
      ),
    ],
  },
  {
    title: "People and apps",
    links: [
      place("members", "Members", "people", "Who can work on this site"),
      SUBSCRIBERS,
      place("apps", "Apps and API", "plug", "Let other programs write here"),
      place("webhooks", "Webhooks", "send", "Tell other services when the site changes"),
      place("activity", "Activity", "clock-history", "Who changed what, and when"),
    ],
  },
  {
    title: "Upkeep",
    links: [
      place("replace", "Find and replace", "search", "Change a word or a link in every post"),
      place("transfer", "Import and export", "arrow-left-right", "Bring a blog in, or download this one"),
      place("newsletters", "Newsletters", "envelope-check", "The posts that you have sent by e-mail"),
      place("publishes", "Publish history", "broadcast", "When changes reached your readers"),
      place("settings/storage", "Storage and deletion", "hdd", "Free some space, or delete the site"),
    ],
  },
];

/** A refused form is shown at the address that it was sent to, which may not be below its page. Themes are part of Design, and messages stand beside Comments. */
const SHOWN_ON: Record<string, string> = {
  theme: "design",
  views: "",
  messages: "comments",
  invitations: "members",
  "settings/delete": "settings/storage",
};

/** What this member may open, with the page at `url` marked. */
export function navigationOf(site: Site, url: string): Navigation {
  const base = `/sites/${site.id}`;
  const here = pageAt(url);
  // Subscribers are in view while the newsletter is on, and else among the settings.
  const linksTo = (places: Place[]): Link[] =>
    places
      .filter((one) => one !== SUBSCRIBERS || MAIN.includes(places) === Boolean(site.newsletter))
      .filter((one) => mayVisit(site, pageOf(one)))
      .map((one) => ({ ...one, url: `${base}/${one.path}`, isCurrent: one.path === here }));

  const sections = SECTIONS.map(({ title, links }) => ({ title, links: linksTo(links) })).filter(
    ({ links }) => links.length > 0,
  );
  const section = sections.find(({ links }) => links.some((link) => pageOf(link) === here));
  const main = MAIN.map(linksTo).map((links) =>
    links.map((link) => (section && link.path === SETTINGS.path ? { ...link, isCurrent: true } : link)),
  );
  return { main, sections, section, settingsUrl: `${base}/${SETTINGS.path}` };
}

function pageOf({ path }: Place): string {
  return path.replace(/#.*/, "");
}

function pageAt(url: string): string {
  const [first = "", second] = url.replace(/\?.*/, "").split("/").slice(3);
  const page = first === "settings" && second ? `${first}/${second}` : first;
  return SHOWN_ON[page] ?? page;
}
