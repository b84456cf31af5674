import { categoryAddress } from "../../../content/addresses.ts";
import {
  createCategory,
  deleteCategory,
  findCategory,
  twinsAmong,
  updateCategory,
} from "../../../content/catalogue/categories.ts";
import { mergeCategory } from "../../../content/catalogue/category-merge.ts";
import type { Routes } from "../../services.ts";
import { catalogueRoutes } from "./catalogue.ts";
import { recordRoutes } from "./records.ts";

export const categories: Routes = (app, { db }) => {
  catalogueRoutes(app, db, {
    kind: "categories",
    merge: mergeCategory,
    more: (all) => ({ twins: twinsAmong(all) }),
  });

  recordRoutes(app, db, {
    plural: "categories",
    find: findCategory,
    create: createCategory,
    update: updateCategory,
    remove: deleteCategory,
    listOf: ({ slug }, { main_section }) => categoryAddress(main_section, slug, main_section),
    notices: { saved: "Category saved.", removed: "Category deleted. Its posts are kept." },
  });
};
