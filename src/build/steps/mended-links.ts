// Two links that templates written for SuCoS join from parts, and that would lead nowhere here.
import { folderOf, pagedAddress } from "../../content/addresses.ts";
import type { SiteModel } from "../snapshot/model.ts";

const LINK = /(?<=\b(?:href|value)=["']?)[^\s"'>]+/gi;

/** `html` is the page `number` of what is at `address`. */
export function withMendedLinks(model: SiteModel, html: string, address: string, number: number): string {
  const mended = number > 1 ? withFeedLinks(model, html, address, number) : html;
  return model.site.paginate_path ? mended : withNumberedLinks(model, mended);
}

/** `{{ page.Permalink }}index.xml` on a later page. To mend the link spares every such page a copy of the feed. */
function withFeedLinks({ urls, site }: SiteModel, html: string, address: string, number: number): string {
  const missing = urls.relative(`${pagedAddress(address, site.paginate_path, number)}index.xml`);
  if (!html.includes(missing)) return html;
  const feed = urls.relative(`${folderOf(address)}index.xml`);
  return html.replace(LINK, (url) =>
    url === missing ? feed : url === urls.origin + missing ? urls.origin + feed : url,
  );
}

/** `{{ pager.BaseUrl }}{{ site.PaginatePath }}/2/` with no word between the slashes. At the root, `//2/` names a host. */
function withNumberedLinks({ urls }: SiteModel, html: string): string {
  if (!/\/\/\d+\//.test(html)) return html;
  const root = urls.basePath.slice(0, -1);
  return html.replace(LINK, (url) => {
    const [, list, number] = /^(\/(?:[^/?#]+\/)*)\/(\d{1,6})\/$/.exec(url) ?? [];
    if (!list?.startsWith(urls.basePath)) return url;
    return root + pagedAddress(list.slice(root.length), "", Number(number));
  });
}
