// The rows of `SITE_SETTINGS` that the Design page draws. Empty leaves the theme's own.
import { z } from "zod";
import { line, lines } from "../../fields.ts";
import { FONT_PAIRS, PAIR_NAMES } from "../../themes/fonts.ts";
import { LAYOUT_NAME } from "../../themes/manifest.ts";
import { picture, SHARING_IMAGE, textLines } from "../fields.ts";
import { AccentColor } from "./accent.ts";
import { SocialLinks } from "./social-links.ts";

const CHOICE = { group: "design", affects: "site", inApi: false } as const;
const THEMES_OWN = ["", "The theme’s own"];

export const DESIGN_FIELDS = {
  logo: {
    ...picture("Logo"),
    about: "The name of an image in the library.",
    ...CHOICE,
    help: "Shown at the top of every page.",
    maxMb: 5,
    variable: "Logo",
  },
  icon: {
    ...picture("Icon"),
    about: "A library image, for the browser’s tab.",
    ...CHOICE,
    help: "A small square picture for the browser’s tab.",
    maxMb: 5,
    variable: "Icon",
  },
  og_image: {
    ...SHARING_IMAGE,
    about: "A library image or an https URL, for sharing pages that have no picture.",
    ...CHOICE,
    help: "Shown when someone shares a page that has no picture of its own.",
    variable: "Image",
  },
  accent_color: {
    type: "text",
    label: "Accent colour",
    parser: AccentColor,
    help: "For links and buttons. It is made darker or lighter where it would be hard to read.",
    about: "As #rrggbb. Themes darken or lighten it until it can be read.",
    ...CHOICE,
    variable: "AccentColor",
  },
  fonts: {
    type: "text",
    label: "Fonts",
    parser: z.enum(["", ...PAIR_NAMES], `The fonts must be one of: ${PAIR_NAMES.join(", ")}.`),
    control: { choices: [THEMES_OWN, ...PAIR_NAMES.map((name) => [name, FONT_PAIRS[name].label])] },
    about: "The fonts of headings and text.",
    ...CHOICE,
  },
  color_scheme: {
    type: "text",
    label: "Light or dark",
    parser: z.enum(["", "light", "dark", "auto"], "The colour scheme must be light, dark or auto."),
    control: {
      choices: [THEMES_OWN, ["auto", "As the reader’s device is set"], ["light", "Light"], ["dark", "Dark"]],
    },
    ...CHOICE,
    variable: "ColorScheme",
  },
  // Any name is kept, since the next theme may offer it.
  home_layout: {
    type: "text",
    label: "Home page layout",
    parser: line("The home page layout", 50).refine((name) => name === "" || LAYOUT_NAME.test(name), {
      error: "The home page layout must be the name of one that a theme offers, such as list or grid.",
    }),
    about: "One that the theme offers, such as grid. Any other leaves the theme’s first.",
    ...CHOICE,
  },
  introduction: {
    ...textLines("Introduction", 5000, 4),
    help: "A few words of welcome at the top of the home page. An empty line starts a new paragraph.",
    about: "Markdown for the top of the home page.",
    ...CHOICE,
  },
  social_links: {
    type: "text",
    label: "Social links",
    parser: SocialLinks,
    help: "Your profiles elsewhere, or an email address. One a line. For Mastodon, write @you@your.server.",
    control: { rows: 3, attrs: { spellcheck: "false", autocapitalize: "none" } },
    about: "Web, email or Mastodon addresses, one a line.",
    ...CHOICE,
  },
  footer_text: {
    ...textLines("Footer text", 10_000, 2),
    help: "At the bottom of every page, in place of the site’s title.",
    ...CHOICE,
    variable: "FooterText",
  },
  custom_css: {
    type: "text",
    label: "Custom CSS",
    parser: lines("The custom CSS", 100_000),
    help: "Only if you know the language CSS: style rules of your own, added after the theme’s.",
    control: {
      rows: 7,
      attrs: { class: "form-control font-monospace", spellcheck: "false", autocapitalize: "none" },
    },
    about: "Style rules, added after the theme’s.",
    ...CHOICE,
  },
} as const;
