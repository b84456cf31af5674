import { type FoundPicture, findPictures } from "../../markdown/find-pictures.ts";
import type { RenderOptions } from "../../markdown/options.ts";
import type { Rendered } from "../../markdown/render.ts";
import { type Searchable, type Weighed, weighTexts } from "../search/weigh.ts";

export interface TextFacts extends Pick<Rendered, "summary" | "headings" | "needsDiagramScript"> {
  pictures: FoundPicture[];
  /** Filled in when the text is indexed, or else when a template first reads it. */
  wordCount?: number;
}

/** Rendered Markdown, by entry id, ready to be read from inside a template. */
export interface TextSource {
  about(id: number): TextFacts;
  html(id: number): string;
  /** Fails, as reading a text too early does, until every text is in and indexed. */
  requireAll?(): void;
  /** After a job fails: waits for the text that it read too early, or gives false if it read none. */
  arrival?(attempts: number): Promise<boolean>;
}

export interface RenderedText {
  id: number;
  key: string;
  /** JSON: `TextFacts`. */
  about: string;
  html: string;
}

export interface Body extends RenderOptions {
  id: number;
  key: string;
  body: string;
}

/** Runs on either thread. */
export async function renderBodies(bodies: Body[]): Promise<RenderedText[]> {
  const { renderMarkdown } = await import("../../markdown/render.ts");
  const texts: RenderedText[] = [];
  for (const { id, key, body, ...options } of bodies) {
    const { html, summary, headings, needsDiagramScript } = await renderMarkdown(body, options);
    const about: TextFacts = { summary, headings, needsDiagramScript, pictures: findPictures(html) };
    texts.push({ id, key, about: JSON.stringify(about), html });
  }
  return texts;
}

/** Also takes the search terms of `entries`, while their texts are at hand. Runs on either thread. */
export async function renderAndWeigh(
  bodies: Body[],
  entries: Omit<Searchable, "html">[],
  series?: string,
): Promise<{ rendered: RenderedText[]; weighed: Weighed }> {
  const rendered = await renderBodies(bodies);
  const html = new Map(rendered.map((text) => [text.id, text.html]));
  const weighed = weighTexts(
    entries.map((entry) => ({ ...entry, html: html.get(entry.id) ?? "" })),
    series,
  );
  return { rendered, weighed };
}
