import { appEndpoints } from "../../content/addresses.ts";
import type { MenuName } from "../../content/menus/menus.ts";
import { SETTINGS } from "../../content/sites/fields.ts";
import { settingOver } from "../../content/themes/superseded.ts";
import { Safe } from "../../themes/escaping.ts";
import { seal, Variables } from "../../themes/variables.ts";
import { type Fonts, fontsOf, ownCode, type SocialLink, socialLinksOf } from "./design.ts";
import { imageNamed, variableOf } from "./images.ts";
import { isAbsoluteUrl, publishedCss, publishedHtml } from "./links.ts";
import { type MenuItemVariables, menuVariables } from "./menus.ts";
import { Page } from "./page.ts";
import type { Scope } from "./scope.ts";

interface FriendVariables {
  Name: string;
  URL: string;
  Description: string;
  Feed: string | undefined;
  Picture: string | undefined;
}

/** The `site` of templates. A new one is made whenever the settings or the theme change. */
export class SiteVariables extends Variables {
  readonly #scope: Scope;
  readonly #params: Record<string, unknown> = {};
  #socialLinks: SocialLink[] | undefined;

  // Two of the getters that the block below defines, which lists read too.
  declare readonly Title: string;
  declare readonly Description: string;

  static {
    for (const setting of SETTINGS) {
      const { name, affects, variable } = setting;
      if (!variable || Object.hasOwn(SiteVariables.prototype, variable)) continue;
      Object.defineProperty(SiteVariables.prototype, variable, {
        get(this: SiteVariables) {
          if (affects === "masthead") this.#scope.facts.read("masthead");
          return variableOf(this.#scope, setting, this.#scope.model.site[name]);
        },
      });
    }
  }

  constructor(scope: Scope) {
    super();
    const { site, theme } = scope.model;
    this.#scope = scope;

    const chosen = new Map<string, unknown>(Object.entries(JSON.parse(site.theme_options)));
    for (const [name, option] of Object.entries(theme.manifest.options ?? {})) {
      const setting = settingOver(name, option);
      const value = (setting && site[setting]) || (chosen.get(name) ?? option.default);
      // An image is looked up each time it is read, so that the page which shows it publishes it.
      const get = (): unknown => (option.type === "image" ? imageNamed(scope, String(value ?? "")) : value);
      Object.defineProperty(this.#params, name, { get, enumerable: true });
    }
  }

  get Id(): string {
    return `urn:uuid:${this.#scope.model.site.guid}`;
  }

  get Created(): string {
    return this.#scope.model.site.created_at;
  }

  get BaseURL(): string {
    return this.#scope.model.urls.absolute("/").slice(0, -1);
  }

  /** In a section that has a language of its own, the whole frame speaks it, in any theme. */
  get Language(): string {
    return this.#scope.engine.language;
  }

  get Direction(): string {
    return this.#scope.model.wordingOf(this.Language).direction;
  }

  get Words(): Record<string, string> {
    return this.#scope.model.wordingOf(this.Language).words;
  }

  get Params(): Record<string, unknown> {
    return this.#params;
  }

  /** For a `<style>` element, which the text cannot close. */
  get CustomCSS(): Safe | undefined {
    const css = publishedCss(this.#scope, this.#scope.model.site.custom_css.trim());
    return css ? new Safe(css.replaceAll("</", "<\\/"), "html") : undefined;
  }

  get Fonts(): Fonts | undefined {
    return fontsOf(this.#scope);
  }

  get HomeLayout(): string | undefined {
    const { site, theme } = this.#scope.model;
    const offered = Object.keys(theme.manifest.home_layouts ?? {});
    return offered.includes(site.home_layout) ? site.home_layout : offered[0];
  }

  get Introduction(): Safe | undefined {
    const text = this.#scope.model.snapshot.introductions.home;
    return text && new Safe(publishedHtml(this.#scope, text.html, text, this.Home), "html");
  }

  get SocialLinks(): SocialLink[] {
    this.#socialLinks ??= socialLinksOf(this.#scope.model.site.social_links);
    return this.#socialLinks;
  }

  get HeadHtml(): Safe | undefined {
    return ownCode(this.#scope, this.#scope.model.site.head_html);
  }

  get FootHtml(): Safe | undefined {
    return ownCode(this.#scope, this.#scope.model.site.foot_html);
  }

  /** What writing apps look for in a page's head: `rel` and `href` of each link. */
  get Endpoints(): { Rel: string; URL: string }[] {
    const { installation, site } = this.#scope.model.snapshot;
    return Object.entries(appEndpoints(installation, site)).map(([Rel, URL]) => ({ Rel, URL }));
  }

  /** A part of the sitemap gets only its share of a list, or every part would repeat the whole site. */
  #narrowed(list: string): string {
    const { engine } = this.#scope;
    const page = engine.escaping === "xml" && engine.page;
    const part = page instanceof Page && /^sitemap(:\d+)$/.exec(Page.keyOf(page))?.[1];
    return list + (part || "");
  }

  get RegularPages(): Page[] {
    return this.#scope.lists.read(this.#narrowed("regular"));
  }

  get AllRegularPages(): Page[] {
    return this.RegularPages;
  }

  get Posts(): Page[] {
    return this.#scope.lists.read(this.#narrowed("posts"));
  }

  get Navigation(): Page[] {
    return this.#scope.lists.read("navigation");
  }

  /** Each is read by itself, so that a page depends only on the menus that it shows. */
  get Menus(): Record<MenuName, MenuItemVariables[]> {
    const scope = this.#scope;
    return {
      get main() {
        return menuVariables(scope, "main");
      },
      get footer() {
        return menuVariables(scope, "footer");
      },
    };
  }

  get Sections(): Page[] {
    return this.#scope.lists.read("sections");
  }

  get Categories(): Page[] {
    return this.#scope.lists.read(`terms:${this.#scope.model.mainSection.id}`);
  }

  get Authors(): Page[] {
    return this.#scope.lists.read("authors");
  }

  get HasSeveralAuthors(): boolean {
    return this.#scope.lists.count("two-authors") > 1;
  }

  get Years(): Page[] {
    return this.#scope.lists.read("years");
  }

  get Home(): Page {
    return this.#scope.page("home");
  }

  get Archive(): Page {
    return this.#scope.page("archive");
  }

  get Search(): Page | undefined {
    return this.#scope.model.site.search ? this.#scope.page("search") : undefined;
  }

  get SubscribeForm(): { Action: string } | undefined {
    const { installation, site } = this.#scope.model.snapshot;
    return site.newsletter ? { Action: `${installation.url}/subscribe/${site.slug}` } : undefined;
  }

  get Friends(): FriendVariables[] {
    const scope = this.#scope;
    scope.facts.read("friends");
    return scope.model.snapshot.friends.map(({ name, url, description, feed, picture }) => ({
      Name: name,
      URL: url,
      Description: description,
      Feed: feed || undefined,
      Picture: isAbsoluteUrl(picture) ? picture : imageNamed(scope, picture)?.Thumbnail,
    }));
  }
}
seal(SiteVariables);
