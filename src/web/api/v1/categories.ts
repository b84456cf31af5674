import { z } from "zod";
import {
  categoriesOf,
  createCategory,
  deleteCategory,
  findCategory,
  updateCategory,
} from "../../../content/catalogue/categories.ts";
import { mergeCategory } from "../../../content/catalogue/category-merge.ts";
import { listedWhole, recordOperations } from "./records.ts";

export const categories = recordOperations({
  names: ["Category", "Categories"],
  summaries: { list: "List categories, by name", delete: "Delete a category, and keep its posts" },
  readers: "contributor",
  fields: {
    name: z.string(),
    slug: z.string(),
    description: z.string(),
    is_series: z.boolean().describe("Its posts are numbered parts, oldest first."),
  },
  required: ["name"],
  list: listedWhole(categoriesOf, ({ name }) => name),
  find: findCategory,
  show: (category) => ({ ...category, is_series: category.is_series === 1 }),
  create: createCategory,
  update: updateCategory,
  delete: deleteCategory,
  merge: mergeCategory,
});
