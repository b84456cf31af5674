// Values on their way to an entry. A form names each `fields.NAME`, and JSON may send them as one object.
import { z } from "zod";
import { Invalid } from "../../errors.ts";
import { line, parse } from "../../fields.ts";
import {
  FIELD_LIMITS,
  FIELD_NAME,
  type FieldValue,
  type FieldValues,
  readValues,
} from "../../themes/custom-fields.ts";

const PREFIX = "fields.";

export type FormName = `fields.${string}`;
/** Not yet checked against their fields. Null or an empty text takes a value away. */
export type Sent = Record<FormName, FieldValue | null>;

export const formName = (name: string): FormName => `${PREFIX}${name}`;
export const isFormName = (name: string): name is FormName => name.startsWith(PREFIX);

/** Each value in a form, by the name of its field. */
export function valuesIn<Value>(form: Record<FormName, Value>): [string, Value][] {
  return Object.entries(form)
    .filter(([name]) => isFormName(name))
    .map(([name, value]) => [name.slice(PREFIX.length), value]);
}

export function withoutValues<Form extends object>(form: Form): Omit<Form, FormName> {
  return Object.fromEntries(Object.entries(form).filter(([name]) => !isFormName(name))) as Form;
}

/** `entries.fields`, as a form has it. */
export function inForm(json: string): Record<FormName, FieldValue> {
  return Object.fromEntries(Object.entries(readValues(json)).map(([name, value]) => [formName(name), value]));
}

/** A form sends every control, as text. A switch that was never on says "false". */
export function isUntouched(stored: FieldValues[string] | undefined, sent: unknown): boolean {
  if (stored === undefined) return sent === null || sent === "" || sent === "false";
  return sent === stored || sent === String(stored);
}

/** Checks only names and sizes. `longest` is for a text. */
export function readSent(input: unknown, longest = FIELD_LIMITS.text): Sent {
  const { fields } = Object(input);
  const isObject = typeof fields === "object" && fields !== null && !Array.isArray(fields);
  const pairs = [...(isObject ? Object.entries(fields) : []), ...valuesIn(Object(input))];
  // A restored revision takes away as many as it brings.
  if (pairs.length > 2 * FIELD_LIMITS.values) throw tooMany();
  const sent: Sent = {};
  for (const [name, values] of pairs) {
    if (!FIELD_NAME.test(name)) {
      const rule = `A name has up to ${FIELD_LIMITS.name} letters, digits, - and _, and starts with a letter.`;
      throw new Invalid(`No field can be named “${name.slice(0, 100)}”. ${rule}`, "fields");
    }
    // The last of two is a switch's own, after its hidden "false".
    const value = [values].flat().at(-1);
    const isPlain = value === null || typeof value === "boolean" || Number.isFinite(value);
    const text = z.object({ [formName(name)]: line(`The field ${name}`, longest) });
    Object.assign(sent, isPlain ? { [formName(name)]: value } : parse(text, { [formName(name)]: value }));
  }
  return sent;
}

export function tooMany(): Invalid {
  const { values, json } = FIELD_LIMITS;
  return new Invalid(
    `The custom fields hold too much: ${values} values and ${json.toLocaleString("en")} characters at most.`,
    "fields",
  );
}
