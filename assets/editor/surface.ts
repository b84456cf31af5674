import { Controller } from "@hotwired/stimulus";
import type { Direction } from "../../src/markdown/direction.ts";
import type { MediaItem } from "../media/item.ts";
import type { Format, Snippet } from "./blocks.ts";
import type { Uploads } from "./uploads/uploads.ts";

/** Pixels that keep the cursor clear of the bars above and below the text. */
export const SCROLL_MARGIN = {
  // A phone on its side has little room above its keyboard.
  get top(): number {
    return Math.min(130, (visualViewport?.height ?? innerHeight) * 0.4);
  },
  get bottom(): number {
    return Math.min(90, (visualViewport?.height ?? innerHeight) / 3);
  },
  left: 0,
  right: 0,
};

export interface Span {
  from: number;
  to: number;
}

/** What a surface needs from the editor around it. */
export interface Host {
  base: string;
  /** The published site, ending in a slash. */
  siteUrl: string;
  /** The text was edited. `write` gives it, and is not called until it is needed. */
  changed(write: () => string): void;
  uploads: Uploads;
  /** The selection moved, so other formats may be in force. */
  moved(): void;
}

/** One way to edit the text: the Markdown source, or the visual view of it. */
export abstract class Surface extends Controller<HTMLElement> {
  /** Places that wait for an upload. They are dropped when another text is shown. */
  protected readonly held = new Set<Span>();

  override connect(): void {
    this.dispatch("ready", { prefix: "editor", detail: this });
  }

  /** Shows `text`, keeping the cursor and the undo history if it is showing already. */
  abstract show(text: string, host: Host): void;
  abstract focus(): void;
  abstract toggle(format: Format): void;
  abstract isActive(format: Format): boolean;
  abstract undo(): void;
  abstract redo(): void;
  abstract addFootnote(label: string): void;
  /** Where the cursor is in the Markdown. Finding it may take the whole text, so it is not for every key. */
  abstract get cursor(): number;
  abstract set cursor(offset: number);
  /** From the top of the window, unless the cursor is too far away to be drawn. */
  protected abstract get cursorTop(): number | undefined;
  protected abstract scrollToCursor(): void;
  /** The nearest place that cuts no paragraph in two. */
  abstract gapAt(point: { x: number; y: number }): Span;
  /** Whether the surface reads this pasted HTML better by itself: in code, say. */
  abstract takesPaste(html: string): boolean;
  /** Puts an uploaded file in the place of its stand-in. Without one, takes the stand-in away. */
  abstract settle(standIn: string, item: MediaItem | undefined): void;
  protected abstract get selection(): Span;
  /** Replaces `span`, and tells where the snippet ends. */
  protected abstract replace(span: Span, snippet: Snippet): number;

  /** What a change of mode keeps. `scrolled` is how much of the text is above the window, from 0 to 1. */
  get whereabouts(): { cursor: number; isInView: boolean; scrolled: number } {
    const { top, height } = this.element.getBoundingClientRect();
    const { cursor, cursorTop = -1 } = this;
    return {
      cursor,
      isInView: cursorTop >= 0 && cursorTop < innerHeight,
      scrolled: height > 0 ? -top / height : 0,
    };
  }

  set whereabouts({ cursor, isInView, scrolled }) {
    if (cursor !== this.cursor) this.cursor = cursor;
    const { top, height } = this.element.getBoundingClientRect();
    if (scrolled > 0) scrollBy({ top: top + scrolled * height, behavior: "instant" });
    if (isInView) this.scrollToCursor();
  }

  /** The site's direction, which the page sets around the surface. */
  protected get direction(): Direction {
    return this.element.closest("[dir]")?.getAttribute("dir") === "rtl" ? "rtl" : "ltr";
  }

  /** Moves the held places along with an edit. */
  protected follow(map: (position: number, side: -1 | 1) => number): void {
    for (const place of this.held) {
      place.to = map(place.to, -1);
      place.from = Math.min(map(place.from, 1), place.to);
    }
  }

  /** Marks a span, or the selection, as the place for something that is still on its way. */
  hold({ from, to }: Span = this.selection): Span {
    const place = { from, to };
    this.held.add(place);
    return place;
  }

  /** Inserts at a held place, or at the cursor if there is none or the text was replaced since. */
  insert(snippet: Snippet, place?: Span): void {
    if (place && this.held.has(place)) place.from = place.to = this.replace({ ...place }, snippet);
    else this.replace(this.selection, snippet);
  }
}
