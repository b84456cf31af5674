// The manual's index: the guides in the order to read them, and then whatever the other folders hold.
import { posix } from "node:path";
import { type ManualPage, manualFiles, manualPage } from "./manual.ts";

type Guide = [name: string, icon: string, about: string];

const GUIDES: Record<string, Guide[]> = {
  Write: [
    ["start", "signpost", "Your first post, and your way around"],
    ["writing", "pencil-square", "Headings, links, pasting and saving"],
    ["pictures", "image", "Photos, galleries and other files"],
    ["publishing", "broadcast", "Preview, schedule, change and take back"],
  ],
  "Shape your site": [
    ["design", "palette", "Theme, colours, fonts and menus"],
    ["organising", "tag", "Categories, sections and authors"],
    ["tidying", "search", "Find posts, and change many at once"],
    ["links", "link-45deg", "Redirects, broken links and friends"],
  ],
  "Readers and people": [
    ["comments", "chat", "Let readers reply, and keep out spam"],
    ["newsletter", "envelope-paper", "Send your posts by e-mail"],
    ["readers", "eye", "View counts, a contact form and private sites"],
    ["people", "people", "Write with others, and keep your account safe"],
  ],
  "Move in and out": [
    ["importing", "box-arrow-in-down", "Bring the blog that you already have"],
    ["domain", "globe2", "Use an address such as example.org"],
    ["deploying", "cloud-arrow-up", "Send a copy to Netlify, GitHub or elsewhere"],
    ["exporting", "box-arrow-up", "Keep a copy, or take your site away"],
  ],
};

const FOLDERS: Record<string, string> = {
  hosting: "Running a server",
  themes: "Making a theme",
  reference: "Reference",
  ".": "How Pressrun is built",
};

const guide = ([name]: Guide): ManualPage => manualPage(`guides/${name}.md`);

export function contents(): object {
  const pagesIn = (folder: string) =>
    manualFiles()
      .filter((file) => file.endsWith(".md") && posix.dirname(file) === folder)
      .map(manualPage);
  return {
    groups: Object.entries(GUIDES).map(([title, guides]) => ({
      title,
      links: guides.map((one) => ({
        url: guide(one).url,
        label: guide(one).title,
        icon: one[1],
        about: one[2],
      })),
    })),
    folders: Object.entries(FOLDERS).map(([folder, title]) => ({ title, pages: pagesIn(folder) })),
  };
}

export function guideAfter(page: ManualPage): ManualPage | undefined {
  const guides = Object.values(GUIDES).flat().map(guide);
  return guides.includes(page) ? guides[guides.indexOf(page) + 1] : undefined;
}
