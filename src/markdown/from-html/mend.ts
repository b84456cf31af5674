// Puts today's markup in place of what no browser shows any more, before any of it becomes Markdown.
import { type ChildNode, Element, isComment, isTag, Text } from "domhandler";
import { findAll } from "domutils";
import { hostedVideo } from "../blocks/video.ts";
import { videoPage } from "../write.ts";
import { isBlank, type Tell } from "./dom.ts";
import { sourceOf } from "./media.ts";

/** Scripts that drew a page of another site into the post, and that page. */
const DRAWN_PAGES: [script: RegExp, page: string][] = [
  [/^gist\.github\.com\/((?:[\w-]+\/)?\w+)\.js(?:\?.*)?$/, "https://gist.github.com/$1"],
  [/^(gitlab\.com\/.*snippets\/\d+|asciinema\.org\/a\/\w+)\.js$/, "https://$1"],
  [/^pastebin\.com\/embed_js(?:\/|\.php\?i=)(\w+).*/, "https://pastebin.com/$1"],
  [/^(jsfiddle\.net\/.+\/)embed\/.*/, "https://$1"],
];

export function mended(nodes: ChildNode[], note: Tell, parent = ""): ChildNode[] {
  const kept = nodes.flatMap((node): ChildNode[] => {
    if (!isTag(node)) return [node];
    const replacement = isSpareCopy(node) ? [] : replacementOf(node, note);
    if (replacement) return replacement;
    const isWrapper = isList(parent) && /^(div|span|font)$/.test(node.name) && node.children.some(isItem);
    node.children = mended(node.children, note, isWrapper ? parent : node.name);
    return isWrapper ? node.children : [node];
  });
  return isList(parent) || !kept.some(isItem) ? kept : inLists(kept);
}

/** Nothing if the element is fine as it is. */
export function replacementOf(element: Element, note: Tell): Element[] | undefined {
  if (element.name === "img" && isOnOwnComputer(sourceOf(element), note)) return [];
  if (element.name === "script") return linkForScript(element.attribs.src ?? "");
  return element.name === "object" || element.name === "embed" ? playerForPlugin(element) : undefined;
}

/** Says so too. Such an address holds the writer's folder names, and never worked for a reader. */
export function isOnOwnComputer(picture: string, note: Tell): boolean {
  if (!/^(file:|[a-z]:(\\|\/(?!\/)|%5c)|blob:|webkit-fake-url:|cid:)/i.test(picture)) return false;
  const name = picture.split(/[/\\]|%5c/i).at(-1);
  note(`The picture ${name} was left out: it was on the writer’s own computer, not on the web.`, "missing");
  return true;
}

/** A picture that a script loads has a copy beside it, for browsers without scripts. */
function isSpareCopy({ name, children, prev, next }: Element): boolean {
  const [copy, other] = name === "noscript" ? children.filter((child) => !isBlank(child)) : [];
  if (!copy || other || !isTag(copy) || copy.name !== "img") return false;
  const neighbours = [prev, prev?.prev, next, next?.next];
  return neighbours.some((node) => node && isTag(node) && sourceOf(node) === sourceOf(copy));
}

function linkForScript(src: string): Element[] | undefined {
  const address = src.trim().replace(/^(https?:)?\/\//, "");
  const known = DRAWN_PAGES.find(([script]) => script.test(address));
  if (!known) return undefined;
  const file = /[?&]file=([^&]+)/.exec(address)?.[1];
  const href = address.replace(...known) + (file ? `#file-${file.toLowerCase().replace(/\W+/g, "-")}` : "");
  return [new Element("p", {}, [new Element("a", { href }, [new Text(href.replace(/^https:..|#.*/g, ""))])])];
}

/** Flash and QuickTime name what they play in an attribute, a `<param>`, or the query of either. */
function playerForPlugin(element: Element): Element[] | undefined {
  const values = [element, ...findAll(() => true, element.children)].flatMap(({ attribs }) =>
    [attribs.src, attribs.data, attribs.value, attribs.flashvars].flatMap((value) => value?.trim() || []),
  );
  const page = values.map(withoutFlash).map(videoPage).find(Boolean);
  const src = page && hostedVideo(page)?.player.replace(/autoplay=1&|&autoplay=1/, "");
  if (src) return [new Element("iframe", { src, allowfullscreen: "" })];
  const file = values
    .flatMap((value) => [value, ...new URLSearchParams(value.replace(/^[^?=]*\?/, "")).values()])
    .find((value) => /^[^?=\s]+\.(mp3|m4a|ogg|wav|mp4|m4v|mov|webm)$/i.test(value));
  const name = /(mp3|m4a|ogg|wav)$/i.test(file ?? "") ? "audio" : "video";
  return file ? [new Element(name, { src: file, controls: "" })] : undefined;
}

function withoutFlash(url: string): string {
  return url
    .replace(/vimeo\.com\/moogaloop(?:_local)?\.swf\?(?:.*&)?clip_id=(\d+).*/, "vimeo.com/$1")
    .replace(/\/\/(?:\w+\.)?youtube(?:\.googleapis)?\.com\/[ev]\//, "//youtube.com/v/");
}

function isList(name: string): boolean {
  return name === "ul" || name === "ol";
}

function isItem(node: ChildNode): boolean {
  return isTag(node) && node.name === "li";
}

/** Browsers show items that have no list around them as one. */
function inLists(nodes: ChildNode[]): ChildNode[] {
  const grouped: ChildNode[] = [];
  let list: Element | undefined;
  for (const node of nodes) {
    if (isItem(node) && !list) {
      list = new Element("ul", {});
      grouped.push(list);
    } else if (!isItem(node) && (isComment(node) || !isBlank(node))) list = undefined;
    (list?.children ?? grouped).push(node);
  }
  return grouped;
}
