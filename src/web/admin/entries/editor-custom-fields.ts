// The editor's controls for custom fields: a group for each section, or one for several that declare the same.
import { themeFields } from "../../../content/custom-fields/declared.ts";
import { formName, isUntouched, valuesIn } from "../../../content/custom-fields/sent.ts";
import type { Entry } from "../../../content/entries/entry.ts";
import type { Section } from "../../../content/sections/sections.ts";
import type { Site } from "../../../content/sites/site.ts";
import {
  type CustomField,
  FIELD_LIMITS,
  FIELD_NAME,
  fittedValue,
  readDeclared,
  readValues,
  withThemeFields,
} from "../../../themes/custom-fields.ts";
import type { Manifest } from "../../../themes/manifest.ts";
import type { Fields } from "../../typed.ts";
import { idsIn } from "./editor-fields.ts";

interface Control extends CustomField {
  value: string;
}

export interface FieldGroup {
  sectionIds: number[];
  isShown: boolean;
  declared: Control[];
  /** Values that no field here declares. */
  others: Control[];
}

/** Pages have no `sections`. Nothing, if there is no control to show. */
export function fieldGroups(
  site: Site,
  manifest: Manifest,
  sections: Section[] | undefined,
  { entry, values }: { entry?: Entry; values: Fields },
): FieldGroup[] {
  const stored = readValues(entry?.fields ?? "{}");
  const typed = valuesIn(values)
    .map(([name, value]) => [name, String([value].flat().at(-1))] as const)
    .filter(([name, value]) => FIELD_NAME.test(name) && (name in stored || !isUntouched(undefined, value)))
    .slice(0, FIELD_LIMITS.values);
  const shown = new Map([
    ...Object.entries(stored).map(([name, value]) => [name, `${value}`] as const),
    ...typed,
  ]);
  const chosen = sections?.find(({ id }) => id === idsIn(values.section_id)[0]) ?? sections?.[0];
  const owners = sections ?? [{ id: 0, fields: site.page_fields }];
  const groups = [...new Set(owners.map(({ fields }) => fields))].map((json) => {
    const members = owners.filter(({ fields }) => fields === json);
    const fields = withThemeFields(
      readDeclared(json),
      themeFields(manifest, { section_id: chosen?.id ?? null }),
    );
    const others = [...shown].filter(([name]) => !fields.some((field) => field.name === name));
    return {
      sectionIds: members.map(({ id }) => id),
      isShown: !chosen || members.includes(chosen),
      declared: fields.map((field) => controlOf(field, shown.get(field.name) ?? "")),
      others: others.map(([name, value]) => controlOf({ name, label: name, type: "text" }, value)),
    };
  });
  return groups.some(({ declared, others }) => declared.length + others.length > 0) ? groups : [];
}

/** A control for numbers, dates or choices would drop a value that it cannot show, so such a one gets another. */
function controlOf(field: CustomField, text: string): Control {
  const fitted = fittedValue(field, text);
  const control = { ...field, name: formName(field.name), value: String(fitted ?? text) };
  if (fitted !== null || text === "") return control;
  const help = "This does not fit the field, so readers do not see it.";
  if (field.choices) return { ...control, help, choices: [text, ...field.choices] };
  return { ...control, help, type: "text" };
}
