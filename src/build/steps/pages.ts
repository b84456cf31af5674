import { filePath, folderOf, pagedAddress } from "../../content/addresses.ts";
import { commentPageAddress } from "../../content/comments/addresses.ts";
import { TemplateError } from "../../themes/engine.ts";
import type { Escaping } from "../../themes/escaping.ts";
import { type Format, templateNames } from "../../themes/formats.ts";
import type { Paging } from "../../themes/paginate.ts";
import { type Context, createPage } from "../context.ts";
import type { Made } from "../graph/jobs.ts";
import type { CommentView } from "../variables/comments/parts.ts";
import { EntryPage } from "../variables/entry-page.ts";
import { ListPage } from "../variables/list-page.ts";
import { Page } from "../variables/page.ts";
import { laterComments } from "./comments.ts";
import { withMendedLinks } from "./mended-links.ts";
import { withNoIndex } from "./no-index.ts";

/** How a template split its list. */
interface Split {
  items: unknown[];
  size: number;
  count: number;
}

interface Rendered {
  text: string;
  splits: Split[];
}

/** Renders a page in a format. Its first page finds how many more the template wants, and asks for them. */
export function renderPage(context: Context, subject: string, job: string): Made {
  const [key = "", formatName, numberText, commentsText = "1"] = subject.split(" ");
  const number = Number(numberText);
  const format = context.model.formats.find(({ file }) => `/${file}` === formatName);

  const page = context.page(key);
  const comments: CommentView = { number: Number(commentsText) };
  const { text: rendered, splits } = render(
    context,
    page,
    format,
    number,
    !format && number === 1 ? comments : undefined,
  );
  const paged = pagedAddress(page.Address, context.model.site.paginate_path, number);
  const address = commentPageAddress(paged, comments.number);
  const text = format ? rendered : withMendedLinks(context.model, rendered, page.Address, number);
  const path = filePath(format ? folderOf(address) + format.file : address);
  const isHidden = context.model.site.visibility !== "public" && path.endsWith(".html");
  const files: Made["files"] = [[path, isHidden ? withNoIndex(text) : text]];
  if (comments.number > 1) return comments.number > (comments.parts?.length ?? 1) ? {} : { files };

  const count = number === 1 ? Math.max(1, ...splits.map((split) => split.count)) : 1;
  const children = Array.from({ length: count - 1 }, (_, index) => `${job.slice(0, -1)}${index + 2}`);
  if (!comments.parts) return { files, children };
  const later = laterComments(context, page, comments.parts);
  return { files: [...files, ...later.files], children: [...children, ...later.children] };
}

function render(
  context: Context,
  page: Page,
  format: Format | undefined,
  number: number,
  comments?: CommentView,
): Rendered {
  const { model, engine } = context;
  const chosen = !format && page instanceof EntryPage && page.Template;
  const names = templateNames(page.Kind, format);
  const layout =
    (chosen && model.theme.find(page.Section, [`${chosen}.html`])) || model.theme.find(page.Section, names);
  if (!layout) throw new TemplateError(`The theme has no _default/${names.at(-1)}.`);

  const splits: Split[] = [];
  const escaping: Escaping = format?.escaping ?? "html";
  const paging = pagingOf(context, page, format, number, splits);
  // An entry's own language is that of its text. What is around the text has its section's.
  const language = page instanceof EntryPage ? page.Parent?.Language : page.Language;
  const fill = (template: string, inner?: string): string =>
    engine.render(template, {
      page: createPage(context, Page.keyOf(page), { number, inner, comments }),
      escaping,
      paging,
      language,
    });
  const inner = fill(layout.template);
  if (!layout.frame || /^\s*<(!doctype|html)/i.test(inner.slice(0, 200))) return { text: inner, splits };
  return { text: fill(layout.frame, inner), splits };
}

export function pagingOf(
  context: Context,
  page: Page,
  format: Format | undefined,
  number: number,
  splits: Split[],
): Paging {
  const { site, urls } = context.model;
  return {
    number,
    defaultSize: page instanceof ListPage ? page.Paginate : site.posts_per_page,
    segment: site.paginate_path,
    maxPages: 1000 + context.model.entries.size,
    urls(items, size, count) {
      const owner =
        (!format && mayContinue(context, page, items) && sectionThatContinues(context, items, size)) || page;
      if (owner === page) splits.push({ items, size, count });
      return (to) => {
        const address = pagedAddress(owner.Address, site.paginate_path, to);
        return urls.relative(format ? folderOf(address) + format.file : address);
      };
    },
  };
}

/** Finding out renders the section, and the page then depends on all of it. One author of many is spared that. */
function mayContinue({ lists }: Context, page: Page, items: unknown[]): boolean {
  if (page.Kind !== "author") return page.IsHome;
  const isOwnList = lists.of(items)?.key === `shown-${Page.keyOf(page)}`;
  return !isOwnList || lists.read("sole-author").some((author) => Page.keyOf(author) === Page.keyOf(page));
}

/**
 * A home page that splits the main section's posts just as the section does has no further pages of its own.
 * Nor has the page of an author who wrote them all.
 */
function sectionThatContinues(context: Context, items: unknown[], size: number): Page | undefined {
  const section = context.page(`section:${context.model.mainSection.id}`);
  const isSame = (split: Split): boolean =>
    split.size === size &&
    split.items.length === items.length &&
    split.items.every((item, index) => item === items[index]);
  return render(context, section, undefined, 1).splits.some(isSame) ? section : undefined;
}
