// An entry's custom fields, as themes read them.
import { type CustomField, fittedValue, readValues } from "../../themes/custom-fields.ts";
import { Day } from "../../themes/day.ts";
import { declaredFor, type Holder } from "../snapshot/declared.ts";
import type { SiteModel } from "../snapshot/model.ts";
import { pictureOf } from "./images.ts";
import type { Scope } from "./scope.ts";

export interface ShownField {
  Name: string;
  Label: string;
  Type: CustomField["type"];
  Value: unknown;
}

type Params = Record<string, unknown>;

/** Lasts as long as its model, in which no declaration changes. */
export class CustomValues {
  static readonly #byModel = new WeakMap<SiteModel, CustomValues>();
  readonly #scope: Scope;
  readonly #declared = new Map<number | null, CustomField[]>();
  readonly #params = new WeakMap<Holder, Params>();
  /** One object a day, since `uniq` and `group_by` compare objects by identity. */
  readonly #days = new Map<string, Day>();

  private constructor(scope: Scope) {
    this.#scope = scope;
  }

  static in(scope: Scope): CustomValues {
    const known = CustomValues.#byModel.get(scope.model);
    // A picture tells its own scope that it is used.
    if (known && known.#scope === scope) return known;
    const values = new CustomValues(scope);
    CustomValues.#byModel.set(scope.model, values);
    return values;
  }

  /** A value that no field declares is as it was stored. */
  params(entry: Holder, json: string): Params {
    let params = this.#params.get(entry);
    if (params) return params;
    const stored = readValues(json);
    params = { ...stored };
    for (const field of this.#fieldsOf(entry)) {
      const value = fittedValue(field, stored[field.name]) ?? undefined;
      if (value === undefined) params[field.name] = undefined;
      else if (field.type === "date") params[field.name] = this.#day(String(value));
      else if (field.type !== "picture") params[field.name] = value;
      // Reading a picture publishes it, so that waits until a template asks for this one.
      else
        Object.defineProperty(params, field.name, {
          enumerable: true,
          get: () => pictureOf(this.#scope, String(value)),
        });
    }
    this.#params.set(entry, params);
    return params;
  }

  /** A box that is not ticked says nothing. */
  shown(entry: Holder, json: string): ShownField[] {
    const params = this.params(entry, json);
    return this.#fieldsOf(entry)
      .filter(({ shown }) => shown !== false)
      .map(({ name, label, type }) => ({ Name: name, Label: label, Type: type, Value: params[name] }))
      .filter(({ Value }) => Value !== undefined && Value !== false);
  }

  #fieldsOf(entry: Holder): CustomField[] {
    const { snapshot, theme } = this.#scope.model;
    const fields = this.#declared.get(entry.section_id) ?? declaredFor(snapshot, theme.manifest, entry);
    this.#declared.set(entry.section_id, fields);
    return fields;
  }

  #day(text: string): Day {
    const day = this.#days.get(text) ?? new Day(text);
    this.#days.set(text, day);
    return day;
  }
}
