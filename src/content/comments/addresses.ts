// The further files of a long discussion lie in the entry's own folder, where its relative links still hold.

export function commentPageAddress(entryAddress: string, number: number): string {
  return number === 1 ? entryAddress : `${stemOf(entryAddress)}-${number}.html`;
}

/** Says which page each comment is on. */
export function commentPageIndexAddress(entryAddress: string): string {
  return `${stemOf(entryAddress)}-pages.json`;
}

/** For an address that has the form of a later page of comments, or of their index, which comes with the first. */
export function splitCommentPage(address: string): [entryAddress: string, number: number] | undefined {
  const [, folder, file, number] =
    /^(?:(.*\/)|(.*)\.)comments-(?:(\d{1,6})\.html|pages\.json)$/.exec(address) ?? [];
  return folder || file ? [folder ?? `${file}.html`, Number(number ?? 1)] : undefined;
}

function stemOf(address: string): string {
  return address.endsWith("/") ? `${address}comments` : `${address.replace(/\.html$/, "")}.comments`;
}
