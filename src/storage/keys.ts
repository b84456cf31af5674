export const UPLOADS = "uploads";

/** A site, as far as its files go. They stay where they are when its slug changes. */
export interface Stored {
  folder: string;
}

/** Everything of a site lies in this folder. */
export function siteKey({ folder }: Stored): string {
  return `sites/${folder}`;
}

export function mediaKey(site: Stored): string {
  return `${siteKey(site)}/media`;
}

export function pathOf(dataDir: string, key: string): string {
  if (/(^|\/)\.{0,2}(\/|$)|[\0\\]/.test(key)) throw new Error(`“${key}” is not the key of a stored file.`);
  return `${dataDir}/${key}`;
}

/** The SHA-256 of a file that is named by its content. */
export function hashIn(key: string): string | undefined {
  return /(?:^|\/)([\da-f]{64})$/.exec(key)?.[1];
}

/** Media is published from where the library keeps it. */
export function publishedKey(site: Stored, file: { hash: string; is_media: number }): string {
  return `${siteKey(site)}/${file.is_media ? "media" : "published"}/${file.hash}`;
}

export function checkpointKey(site: Stored, hash: string): string {
  return `${siteKey(site)}/checkpoints/${hash}`;
}
