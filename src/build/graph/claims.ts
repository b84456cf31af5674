/** Who makes a file at each path. No disk can hold a file and a folder of one name, so there the folder wins. */
export class Claims<Maker> {
  readonly #makers = new Map<string, Maker[]>();
  /** How many claims lie under each folder. One that was given up counts until `settle`, as its file is still there. */
  readonly #folders = new Map<string, number>();
  readonly #givenUp: string[] = [];
  readonly #beats: (one: Maker, other: Maker) => boolean;

  constructor(beats: (one: Maker, other: Maker) => boolean) {
    this.#beats = beats;
  }

  paths(): string[] {
    return [...this.#makers.keys()];
  }

  makersOf(path: string): Maker[] {
    return this.#makers.get(path) ?? [];
  }

  winner(path: string): Maker | undefined {
    if (this.#folders.has(path)) return undefined;
    return this.#makers.get(path)?.reduce((best, maker) => (this.#beats(maker, best) ? maker : best));
  }

  /** Returns the paths that have become folders. */
  add(path: string, maker: Maker): string[] {
    if (!this.#makers.get(path)?.push(maker)) this.#makers.set(path, [maker]);
    return this.#countFolders(path, 1);
  }

  remove(path: string, maker: Maker): void {
    const others = this.makersOf(path).filter((other) => other !== maker);
    if (others.length > 0) this.#makers.set(path, others);
    else this.#makers.delete(path);
    this.#givenUp.push(path);
  }

  /** Returns the paths that were given up since the last call, and those that are therefore folders no more. */
  settle(): string[] {
    return this.#givenUp.splice(0).flatMap((path) => [path, ...this.#countFolders(path, -1)]);
  }

  /** Returns the folders above a path that came or went. */
  #countFolders(path: string, change: 1 | -1): string[] {
    const turned: string[] = [];
    for (let end = path.indexOf("/"); end > 0; end = path.indexOf("/", end + 1)) {
      const folder = path.slice(0, end);
      const before = this.#folders.get(folder) ?? 0;
      if (before + change > 0) this.#folders.set(folder, before + change);
      else this.#folders.delete(folder);
      if (before === 0 || before + change === 0) turned.push(folder);
    }
    return turned;
  }
}
