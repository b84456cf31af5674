import type { VariableNames } from "../../themes/warnings/shapes.ts";
import { EntryPage } from "./entry-page.ts";
import { ListPage } from "./list-page.ts";
import { Page } from "./page.ts";
import { SiteVariables } from "./site.ts";

/** Taken from the classes themselves, so that a theme's writer is never warned about a new variable. */
export function variableNames(): VariableNames {
  return { site: gettersOf(SiteVariables), page: [Page, EntryPage, ListPage].flatMap(gettersOf) };
}

export function gettersOf({ prototype }: { prototype: object }): string[] {
  const properties = Object.entries(Object.getOwnPropertyDescriptors(prototype));
  return properties.flatMap(([name, { get }]) => (get ? name : []));
}
