import type { Urls } from "../../content/addresses.ts";
import type { Format } from "../../themes/formats.ts";

/** One of `page.OutputFormats`. In SuCoS each is only a name, so it also equals its name and prints as it. */
export class OutputFormat {
  readonly Name: string;
  readonly Rel = "alternate";
  readonly MediaType: string;
  readonly Permalink: string;
  readonly RelPermalink: string;

  constructor({ name, mediaType, file }: Format, urls: Urls, folder: string) {
    this.Name = name;
    this.MediaType = mediaType;
    this.RelPermalink = urls.relative(folder + file);
    this.Permalink = urls.origin + this.RelPermalink;
  }

  toString(): string {
    return this.Name;
  }

  equals(other: unknown): boolean {
    return other instanceof OutputFormat ? other.Permalink === this.Permalink : other === this.Name;
  }
}

// Liquid asks `equals` only of a value that has all of these too.
for (const name of ["gt", "geq", "lt", "leq"])
  Object.defineProperty(OutputFormat.prototype, name, { value: () => false });
