import { Context, Liquid, LiquidError, RenderError, type Template, toValueSync } from "liquidjs";
import { UserError } from "../errors.ts";
import { renderCompiled } from "./compile.ts";
import type { Locale } from "./dates.ts";
import { type Escaping, escapeFor, withoutForbiddenXml } from "./escaping.ts";
import { type KeptLists, keepListFilters, type ListStep } from "./list-filters.ts";
import { allowance, limitFilters, TOO_MUCH_MEMORY } from "./memory.ts";
import { type Paging, paginate } from "./paginate.ts";
import { type KeptPartials, registerCaptureTag, registerRenderTag } from "./tags.ts";
import { markCdata, registerTextFilters } from "./text-filters.ts";

/** Liquid checks these itself between steps. The builder's process has hard limits behind them. */
const TEMPLATE_LIMITS = { characters: 1_000_000, renderMs: 10_000 };

export class TemplateError extends UserError {}

/** What the engine asks of the build that it serves. */
export interface EngineHost extends Locale {
  site: unknown;
  keptLists: KeptLists;
  keptPartials: KeptPartials;
  formatNow(pattern: string): string;
  /** Told whenever a template reads something that differs from one output to the next. */
  readsPage(): void;
  url(address: string, absolute: boolean): string;
}

export interface Rendering {
  page: unknown;
  escaping: Escaping;
  paging: Paging;
  /** Without one, the site's. */
  language?: string;
}

/** Renders one theme's templates. It reads no file: a template can reach only what it is given. */
export class Engine {
  readonly applyStep: (list: unknown[], step: ListStep) => unknown[];
  readonly #liquid: Liquid;
  readonly #globals: { site: unknown; page: unknown };
  readonly #parsed = new Map<string, Template[]>();
  readonly #siteLanguage: string;
  #current: Rendering | undefined;

  constructor(templates: Record<string, string>, host: EngineHost) {
    const escaping = (): Escaping => this.escaping;
    const rendering = (): Rendering | undefined => {
      host.readsPage();
      return this.#current;
    };
    const liquid = createLiquid(templates, (value) => escapeFor(this.escaping, value));
    const locale = (): Locale => ({ language: this.language, timezone: host.timezone });
    registerTextFilters(liquid, { escaping, locale, formatNow: host.formatNow });
    registerRenderTag(liquid, (file) => this.#templatesOf(file), host.keptPartials);
    registerCaptureTag(liquid, escaping);
    liquid.registerFilter("paginate", (list: unknown, size: unknown) => {
      const paging = rendering()?.paging;
      return paging && paginate(list, size, paging);
    });
    liquid.registerFilter("relative_url", (address: unknown) => host.url(String(address ?? ""), false));
    liquid.registerFilter("absolute_url", (address: unknown) => host.url(String(address ?? ""), true));
    this.applyStep = keepListFilters(liquid, host.keptLists);
    limitFilters(liquid);
    this.#liquid = liquid;
    this.#siteLanguage = host.language;
    this.#globals = {
      site: host.site,
      get page(): unknown {
        return rendering()?.page;
      },
    };
  }

  get escaping(): Escaping {
    return this.#current?.escaping ?? "html";
  }

  /** That of the page which is being rendered. */
  get language(): string {
    return this.#current?.language ?? this.#siteLanguage;
  }

  /** The page that is being rendered. Whatever asks differs from page to page, so its output is not kept. */
  get page(): unknown {
    return this.#globals.page;
  }

  render(file: string, rendering: Rendering): string {
    const outer = this.#current;
    this.#current = rendering;
    try {
      const liquid = this.#liquid;
      const options = { globals: this.#globals, sync: true };
      const context = new Context({}, liquid.options, options, { liquid, memoryLimit: allowance() });
      const text = String(liquid.renderSync(this.#templatesOf(file), context));
      return rendering.escaping === "xml" ? withoutForbiddenXml(text).trimStart() : text;
    } catch (error) {
      throw explain(error);
    } finally {
      this.#current = outer;
    }
  }

  /** Throws a `TemplateError` with the file and line if the template's syntax is wrong. */
  parse(file: string): Template[] {
    try {
      return this.#templatesOf(file);
    } catch (error) {
      throw explain(error);
    }
  }

  /** Throws if these, or what they lead to, name a partial that is missing, even in a branch that is seldom taken. */
  checkPartials(files: string[]): void {
    const templates = new Set(files.flatMap((file) => this.parse(file)));
    for (const template of templates) {
      try {
        for (const child of toValueSync(template.children?.(true, true)) ?? []) templates.add(child);
      } catch (error) {
        throw explain(LiquidError.is(error) ? error : new RenderError(error as Error, template));
      }
    }
  }

  #templatesOf(file: string): Template[] {
    let templates = this.#parsed.get(file);
    if (!templates) {
      templates = this.#liquid.parseFileSync(file);
      this.#parsed.set(file, templates);
    }
    return templates;
  }
}

/** Checks one template's syntax, tags and filters, as a build would, and gives it parsed. */
export function checkTemplate(file: string, source: string): Template[] {
  const unused = (): never => {
    throw new Error("Parsing renders nothing.");
  };
  const host = { keptLists: unused, keptPartials: unused, formatNow: unused, readsPage: unused, url: unused };
  return new Engine({ [file]: source }, { ...host, site: null, language: "en", timezone: "UTC" }).parse(file);
}

function createLiquid(sources: Record<string, string>, outputEscape: (value: unknown) => string): Liquid {
  const templates: Record<string, string> = Object.create(null);
  for (const [file, source] of Object.entries(sources)) templates[file] = markCdata(source);
  const parsed = new Map<string, Template[] | Promise<Template[]>>();
  const liquid = new Liquid({
    templates,
    outputEscape,
    cache: {
      read: (key) => parsed.get(key),
      write: (key, value) => void parsed.set(key, value),
      remove: (key) => void parsed.delete(key),
    },
    locale: "en",
    strictFilters: true,
    ownPropertyOnly: true,
    parseLimit: 50 * TEMPLATE_LIMITS.characters,
    renderLimit: TEMPLATE_LIMITS.renderMs,
  });
  renderCompiled(liquid, outputEscape);
  return liquid;
}

const PLAIN_WORDS: [RegExp, string][] = [
  [/^ENOENT: Failed to lookup (".*") in .*/, "the theme has no file $1"],
  [
    /^template render limit exceeded/,
    `the page took more than ${TEMPLATE_LIMITS.renderMs / 1000} seconds to render`,
  ],
  [/^Invalid (string|array) length/, TOO_MUCH_MEMORY],
  [/^Maximum call stack size exceeded/, "templates include each other without end"],
];

function explain(error: unknown): unknown {
  if (!LiquidError.is(error)) return error;
  // `paginate` may render another page, whose fault is none of this template's.
  if (error.originalError instanceof TemplateError) return error.originalError;
  const message = error.message.replace(/, (file:.*, )?line:\d+, col:\d+$/s, "");
  const cause = PLAIN_WORDS.reduce((text, [pattern, words]) => text.replace(pattern, words), message);
  return new TemplateError(
    `${error.token.file}, line ${error.token.getPosition()[0]}: ${cause.slice(0, 300)}.`,
  );
}
