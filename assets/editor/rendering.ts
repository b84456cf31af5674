import { element } from "../dom/element.ts";

export interface Rendering {
  /** Made from the writer's text, so never to be put into the admin's own document. */
  html: string;
  warnings: string[];
}

/** Asks the server for the HTML that it would publish. */
export async function render(base: string, body: string, signal?: AbortSignal): Promise<Rendering> {
  const chosen = (name: string) => document.querySelector<HTMLSelectElement>(`#entry [name=${name}]`)?.value;
  const response = await fetch(`${base}/markdown`, {
    method: "POST",
    headers: { "Content-Type": "application/json", Accept: "application/json" },
    body: JSON.stringify({ body, language: chosen("language"), section_id: chosen("section_id") }),
    signal,
  });
  if (!response.ok) throw new Error(`The server answered with status ${response.status}.`);
  return response.json();
}

/** Where the admin finds a file that the text calls `/media/<name>`. */
export function adminAddress(base: string, address: string): string {
  return address.replace(/^\/media\//, `${base}/media/files/`);
}

const PAGE = `<!doctype html>
<link rel="stylesheet" href="/assets/content.css"><link rel="stylesheet" href="/assets/editor.css">
<body class="editor-frame editor-prose">`;

/** Shows rendered HTML in a frame where no script runs. */
export class Frame {
  readonly element: HTMLIFrameElement;
  private body?: HTMLElement;
  private template?: HTMLTemplateElement;
  private html = "";
  /** The markup that each child came from, since opening a solution, say, changes the child. */
  private readonly markup = new WeakMap<Node, string>();

  constructor(
    private readonly base: string,
    title: string,
    onResize = () => {},
  ) {
    this.element = element("iframe", { sandbox: "allow-same-origin", title, srcdoc: PAGE });
    this.element.addEventListener("load", () => {
      const page = this.element.contentDocument;
      if (!page) return;
      const { body, documentElement } = page;
      documentElement.dataset.bsTheme = document.documentElement.dataset.bsTheme;
      const around = getComputedStyle(this.element);
      for (const name of ["--bs-link-color", "--reader-font", "--reader-heading-font"])
        documentElement.style.setProperty(name, around.getPropertyValue(name));
      body.dir = around.direction;
      this.body = body;
      this.template = page.createElement("template");
      new ResizeObserver(() => {
        this.element.style.setProperty("--content-height", `${body.offsetHeight + 1}px`);
        onResize();
      }).observe(body);
      this.show(this.html);
    });
  }

  /** Replaces only the blocks that differ, so that pictures do not flash and players play on. */
  show(html: string): void {
    this.html = html;
    if (!this.body || !this.template) return;
    this.template.innerHTML = html;
    for (const name of ["src", "poster"]) {
      for (const media of this.template.content.querySelectorAll(`[${name}]`)) {
        media.setAttribute(name, adminAddress(this.base, media.getAttribute(name) ?? ""));
      }
    }
    // The sandbox refuses new windows, so a click on a link cannot replace the frame's document.
    for (const link of this.template.content.querySelectorAll("a")) link.setAttribute("target", "_blank");
    const fresh = [...this.template.content.childNodes];
    for (const node of fresh) this.markup.set(node, (node as Element).outerHTML ?? node.textContent);
    const stale = [...this.body.childNodes];
    const same = (a?: Node, b?: Node) => a && b && this.markup.get(a) === this.markup.get(b);
    while (same(stale[0], fresh[0])) {
      stale.shift();
      fresh.shift();
    }
    let next: Node | null = null;
    while (same(stale.at(-1), fresh.at(-1))) {
      next = stale.pop() ?? null;
      fresh.pop();
    }
    for (const node of stale) node.remove();
    for (const node of fresh) this.body.insertBefore(node, next);
  }

  scrollTo(fraction: number): void {
    const view = this.element.contentWindow;
    if (view && this.body) view.scrollTo(0, fraction * (this.body.offsetHeight - view.innerHeight));
  }
}
