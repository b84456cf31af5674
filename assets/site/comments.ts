// Takes a link to a comment on to the page that the comment is on. Only entries with several pages of them load it.
const PREFIX = "#comment-";
const index = document.currentScript?.dataset.index ?? "";

async function follow(): Promise<void> {
  const { hash } = location;
  if (!hash.startsWith(PREFIX) || document.getElementById(decodeURIComponent(hash.slice(1)))) return;
  const id = decodeURIComponent(hash.slice(PREFIX.length));
  const pages: [url: string, starts: string[]][] = await (await fetch(index, { cache: "no-cache" })).json();
  // The index has only the start of each id. One id may be the start of another.
  let best = { url: "", length: 0 };
  for (const [url, starts] of pages)
    for (const start of starts)
      if (start.length > best.length && id.startsWith(start)) best = { url, length: start.length };
  if (location.hash !== hash) return;
  // Some hosts drop the ending of a page's address.
  const bare = (path: string): string => path.replace(/(index)?\.html$/, "");
  if (best.url && bare(best.url) !== bare(location.pathname)) location.replace(best.url + hash);
  else document.getElementById("comments")?.scrollIntoView();
}

addEventListener("hashchange", follow);
void follow();

export {};
