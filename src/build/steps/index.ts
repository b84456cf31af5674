import { UserError } from "../../errors.ts";
import type { Format } from "../../themes/formats.ts";
import type { Context } from "../context.ts";
import { type Job, Jobs, type Made, type Steps } from "../graph/jobs.ts";
import type { SiteModel } from "../snapshot/model.ts";
import { Page } from "../variables/page.ts";
import {
  fonts,
  friends,
  media,
  robots,
  rootFiles,
  script,
  sharingCopy,
  sitemap,
  themeFiles,
} from "./files.ts";
import { renderPage } from "./pages.ts";
import { redirects } from "./redirects.ts";
import { search, searchCards, searchWords } from "./search.ts";

/** A step reads the site only through `context`, recording each fact that it uses. */
type Step = (context: Context, subject: string, key: string) => Made;

/** A job's key starts with its step. A later step replaces an earlier one at the same path, so pages come last. */
const STEPS: Record<string, Step> = {
  plan,
  redirects,
  robots,
  fonts,
  themeFiles,
  script,
  media,
  sharingCopy,
  search,
  searchWords,
  searchCards,
  comments: renderPage,
  post: renderPage,
  list: renderPage,
  sitemap,
  friends,
  rootFiles,
  page: renderPage,
  homePage: renderPage,
};
const UNTOUCHED_BY_SETTINGS: Step[] = [script, media, sharingCopy, searchWords, rootFiles];
const RANKS = Object.keys(STEPS);

export function runJob(context: Context, key: string): Made {
  const name = stepOf(key);
  const step = STEPS[name];
  if (!step) throw new Error(`There is no job ${key}.`);
  if (!UNTOUCHED_BY_SETTINGS.includes(step)) context.facts.read("site");
  return step(context, key.slice(name.length + 1), key);
}

/** The jobs of a site, as an earlier publish stored them, or with only the first to run. */
export function jobsOf(context: Context, stored?: Job[]): Jobs {
  const steps: Steps = {
    run: (key) => runJob(context, key),
    rank: (key) => RANKS.indexOf(stepOf(key)),
    waitToRetry: (attempts) => context.texts.arrival?.(attempts),
    checkSize: (build) => checkSize(build, context.model.entries.size),
  };
  const jobs = new Jobs(context.facts, steps, stored);
  // Redirects give way to real content.
  context.isTaken = (path) => jobs.makersOf(path).some(({ key }) => key !== "redirects");
  return jobs;
}

/** What a theme may make of a site is far above any honest use, and grows with the site. */
function checkSize(build: { characters: number; jobs: number }, entries: number): void {
  const [maxJobs, maxCharacters] = [20_000 + 20 * entries, 500_000_000 + 300_000 * entries];
  if (build.characters > maxCharacters) {
    throw new UserError(
      `The theme makes more than ${Math.round(maxCharacters / 1e6)} MB of pages, this site’s limit.`,
    );
  }
  if (build.jobs > maxJobs)
    throw new UserError(`The theme makes more than ${maxJobs} pages, this site’s limit.`);
}

function stepOf(key: string): string {
  return key.split(" ", 1)[0] ?? "";
}

/** The first job. It asks for all the others. */
function plan(context: Context): Made {
  const { lists, model } = context;
  const jobsFor = (step: string, pages: Page[]): string[] =>
    pages.flatMap((page) => {
      const isHomePage = page.IsHome && page.IsPage;
      return formatsToRender(model, page).map(
        (format) => `${isHomePage ? "homePage" : step} ${Page.keyOf(page)} ${format} 1`,
      );
    });
  const others = ["404", ...(model.site.search ? ["search"] : [])].map((key) => context.page(key));
  return {
    children: [
      "themeFiles",
      ...jobsFor("post", lists.read("all-posts")),
      ...jobsFor("list", [...lists.read("lists"), ...others]),
      ...jobsFor("page", lists.read("pages")),
      ...(model.site.search ? ["search"] : []),
      "sitemap",
      "robots",
      "friends",
      "rootFiles",
      "redirects",
    ],
  };
}

/** With a page at `/`, the HTML there is that page's, and the feeds stay the list's. */
function formatsToRender(model: SiteModel, page: Page): string[] {
  const formats = model.formats.filter((format) => format.for.includes(page.Kind));
  const named = (some: Format[]): string[] => some.map(({ file }) => `/${file}`);
  if (!page.IsHome || !model.homePage) return ["html", ...named(formats)];
  return page.IsPage
    ? ["html", ...named(formats.filter((format) => !format.for.includes("home")))]
    : named(formats);
}
