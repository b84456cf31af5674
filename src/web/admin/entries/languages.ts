const CODES =
  `af sq am ar hy az eu be bn bs bg my ca zh-Hans zh-Hant hr cs da nl en en-GB en-US eo et fil fi fr gl ka de el gu ha he hi
  hu is id ga it ja kn kk km ko ku la lv lt mk ms ml mr mn ne nb ps fa pl pt pt-BR pa ro ru sr si sk sl es sw sv ta te th tr
  uk ur uz vi cy yi yo zu`.split(/\s+/);

const NAMES = new Intl.DisplayNames("en", { type: "language", languageDisplay: "standard" });
const COMMON = CODES.map(choiceOf);

/** For a select, by name. It has the `chosen` code too, whichever a script may have stored. */
export function namedLanguages(chosen: string): [code: string, name: string][] {
  const choices = !chosen || CODES.includes(chosen) ? COMMON : [...COMMON, choiceOf(chosen)];
  return choices.toSorted(([, a], [, b]) => a.localeCompare(b, "en"));
}

/** The same, after an empty choice for the site's language. */
export function languageChoices(siteLanguage: string, chosen: string): [code: string, name: string][] {
  return [["", sameAs("the site", siteLanguage)], ...namedLanguages(chosen)];
}

export function sameAs(owner: string, code: string): string {
  return `Same as ${owner}: ${languageName(code)}`;
}

export function languageName(code: string): string {
  return choiceOf(code)[1];
}

function choiceOf(code: string): [string, string] {
  try {
    return [code, NAMES.of(code) ?? code];
  } catch {
    // A refused form comes back with what was sent.
    return [code, code];
  }
}
