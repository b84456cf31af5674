import type { Engine } from "../../themes/engine.ts";
import type { Facts } from "../graph/facts.ts";
import type { SiteModel } from "../snapshot/model.ts";
import type { TextSource } from "../texts/rendered.ts";
import type { Lists } from "./lists.ts";
import type { Page } from "./page.ts";

/** What the getter of a template's variable may use. It records each part of `model` that it reads in `facts`. */
export interface Scope {
  readonly facts: Facts;
  readonly model: SiteModel;
  readonly texts: TextSource;
  readonly engine: Engine;
  readonly lists: Lists;
  readonly variables: {
    Title: string;
    Description: string;
    Words: Record<string, string>;
  };
  page(key: string): Page;
  need(job: string): void;
}
