// Declared fields and settings in JSON. Their parsers check the values, in the admin's words.
import { z } from "zod";
import { byName, type Field, plainValue } from "../../../content/fields.ts";
import { FIELD_TYPES } from "../../../themes/custom-fields.ts";

/** A list of custom fields. Their rules are checked apart, so that a refusal can say which is broken. */
export const DeclaredFields = z.array(
  z
    .strictObject({
      name: z
        .string()
        .describe("Letters, digits, - and _. An entry’s `fields` has its value under this name."),
      label: z.string(),
      type: z.enum(FIELD_TYPES),
      choices: z.array(z.string()).optional().describe("For the type choice."),
      help: z.string().optional(),
      shown: z.boolean().optional().describe("False keeps the built-in themes from listing it."),
    })
    .meta({ id: "CustomField" }),
);

type Named = Field & { name: string };

const TYPES = { switch: z.boolean(), picture: z.string(), text: z.string(), number: z.int() };

export function shapeOf(fields: Named[]): Record<string, z.ZodType> {
  return byName(fields, ({ type, max, about }) =>
    TYPES[type].meta({ ...(max && { maxLength: max }), ...(about && { description: about }) }),
  );
}

export function valuesOf<Name extends string>(
  fields: (Field & { name: Name })[],
  row: Record<Name, unknown>,
): object {
  return byName(fields, (field) => plainValue(field, row[field.name]));
}
