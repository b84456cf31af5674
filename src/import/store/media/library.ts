import { MEDIA } from "../../../content/addresses.ts";
import type { Move } from "../../../content/redirects/moves.ts";
import type { Belongings } from "../../items.ts";
import { percentDecoded } from "../../links/addresses.ts";
import type { Target } from "../../links/resolve.ts";
import { named, noteIn } from "../../report.ts";
import type { OldAddresses } from "../addresses/old-addresses.ts";
import type { Import } from "../context.ts";
import { isRepeat, type Survey } from "../survey.ts";
import { Downloads } from "./downloads.ts";
import { type Incoming, type Outcome, storeFiles } from "./files.ts";
import { keyOf, type Wanted, wantedFiles } from "./wanted.ts";

/** Brings a source's files into the media library, and tells what became of each. */
export class Library {
  readonly #importing: Import;
  readonly #survey: Survey;
  #wanted = new Map<string, Wanted>();
  #outcomes = new Map<string, Outcome>();

  constructor(importing: Import, survey: Survey) {
    this.#importing = importing;
    this.#survey = survey;
  }

  store(): Promise<void> {
    const { belongings } = this.#survey;
    if (isRepeat(this.#survey)) return Promise.resolve();
    return belongings ? this.#restore(belongings) : this.#gather();
  }

  /** Empty for a file that was left on the old host. */
  outcomeOf(target: Target): Outcome {
    const isFile = target.type === "file" || target.type === "remote";
    return (isFile && this.#outcomes.get(keyOf(target))) || {};
  }

  /** By the file's name in Pressrun's own export. */
  outcomeOfOwn(name: string): Outcome {
    return this.#outcomes.get(name) ?? {};
  }

  newNameOf(name: string): string {
    return this.outcomeOfOwn(name).file?.name ?? name;
  }

  redirects(oldAddresses: OldAddresses): Move[] {
    return [...this.#wanted].flatMap(([key, { addresses, users }]) => {
      const name = this.#outcomes.get(key)?.file?.name;
      if (!name || users === "hidden") return [];
      const url = MEDIA + name;
      return oldAddresses.claim([...addresses], url).map((source) => ({ source, url }));
    });
  }

  async #restore({ library }: Belongings): Promise<void> {
    const incoming = library.map(({ name, alt, file, variants }): Incoming => {
      const exact = { variants: variants?.map((variant) => () => variant.open()) ?? null };
      return { key: name, name, alt, open: () => file.open(), exact };
    });
    this.#outcomes = await storeFiles(this.#importing, incoming);
    for (const { name } of library) this.#tellProblem(name, name);
  }

  async #gather(): Promise<void> {
    const { report, download, writer } = this.#importing;
    const downloads = new Downloads(this.#importing);
    this.#wanted = wantedFiles(this.#survey);
    const incoming: Incoming[] = [];
    const remote: [string, Wanted][] = [];
    for (const [key, wanted] of this.#wanted) {
      const { target, alt } = wanted;
      if (target.type === "file")
        incoming.push({ key, alt, name: target.file.path, open: () => target.file.open() });
      else if (download && writer)
        incoming.push({ key, alt, name: nameIn(key), open: async () => downloads.fetch(key) });
      else remote.push([key, wanted]);
    }
    this.#outcomes = await storeFiles(this.#importing, incoming);

    // An entry names the problems of the files that it uses.
    for (const { key, name } of incoming)
      if (this.#wanted.get(key)?.users === "none") this.#tellProblem(key, name);
    if (download) this.#expect(remote.map(([url]) => url));
    else {
      report.remote = remote.length;
      const unused = remote.filter(([, { users }]) => users === "none").map(([url]) => url);
      const message = `The old library has files that no entry uses and that were not downloaded: ${named(unused)}.`;
      if (unused.length > 0) noteIn(report)(message, "remote");
    }
  }

  /** A dry run fetches nothing, and expects every download to work. */
  #expect(urls: string[]): void {
    this.#importing.report.media += urls.length;
    for (const url of urls) this.#outcomes.set(url, { file: { name: nameIn(url), kind: "image" } });
  }

  #tellProblem(key: string, name: string): void {
    const problem = this.#outcomes.get(key)?.problem;
    if (problem) noteIn(this.#importing.report)(`${name} was not imported. ${problem}`, "missing");
  }
}

function nameIn(url: string): string {
  return percentDecoded(new URL(url).pathname);
}
