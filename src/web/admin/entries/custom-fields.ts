// The pages on which a section's fields are declared, or those of the site's pages.
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import {
  moveField,
  ownFields,
  placeOf,
  removeField,
  type Scope,
  saveField,
  themeFields,
} from "../../../content/custom-fields/declared.ts";
import { heldValues, misfitsAmong } from "../../../content/custom-fields/held.ts";
import { findSection } from "../../../content/sections/sections.ts";
import { manifestOf, themeRef } from "../../../content/themes/files.ts";
import { type FieldType, withThemeFields } from "../../../themes/custom-fields.ts";
import { type Filled, fieldsOf, idOf, queryText, submit } from "../../forms.ts";
import type { Services } from "../../services.ts";

const TYPES: Record<FieldType, string> = {
  text: "Text",
  number: "Number",
  date: "Date",
  boolean: "Yes or no",
  link: "Link",
  picture: "Picture",
  choice: "Choice from a list",
};
/** An import may bring any number of names. */
const MAX_UNDECLARED = 100;

export function customFieldRoutes(
  app: FastifyInstance,
  { db }: Services,
  owner: "/pages" | "/sections/:id",
): void {
  const scopeOf = (request: FastifyRequest): Scope => ({
    section_id: owner === "/pages" ? null : idOf(request),
  });
  const ownerUrl = (request: FastifyRequest): string =>
    request.base + owner.replace(":id", `${idOf(request)}`);
  const listUrl = (request: FastifyRequest): string => `${ownerUrl(request)}/fields`;

  async function partsOf(request: FastifyRequest) {
    const { site } = request;
    const scope = scopeOf(request);
    const section = scope.section_id === null ? undefined : await findSection(db, site, scope.section_id);
    return {
      section,
      noun: section ? "post" : "page",
      types: TYPES,
      ownerUrl: ownerUrl(request),
      own: await ownFields(db, site, scope),
      held: await heldValues(db, site, scope),
    };
  }

  async function showForm(reply: FastifyReply, editing: string, filled?: Filled): Promise<FastifyReply> {
    const parts = await partsOf(reply.request);
    const field = editing ? parts.own[placeOf(parts.own, editing)] : undefined;
    const name = field?.name ?? queryText(reply.request, "name");
    const held = parts.held.get(name) ?? [];
    const sample = typeof held[0]?.value;
    const guessed = {
      name,
      label: name.replace(/[_-]+/g, " ").replace(/^./, (first) => first.toUpperCase()),
      // Values that are there already must not reach readers unasked.
      shown: held.length === 0,
      type: sample in TYPES ? sample : "text",
    };
    return reply.page("custom-fields/form", {
      ...parts,
      field,
      count: held.length,
      values: { shown: true, ...(field ?? guessed), choices: field?.choices?.join("\n"), ...filled?.values },
      error: filled?.error,
    });
  }

  app.get(`${owner}/fields`, async (request, reply) => {
    const parts = await partsOf(request);
    const { own, held } = parts;
    const manifest = await manifestOf(db, themeRef(request.site));
    const all = withThemeFields(own, themeFields(manifest, scopeOf(request)));
    const undeclared = [...held].filter(([name]) => !all.some((field) => field.name === name));
    return reply.page("custom-fields/index", {
      ...parts,
      fields: all.map((field) => ({ ...field, misfits: misfitsAmong(field, held.get(field.name)) })),
      undeclared: undeclared.sort(([, a], [, b]) => b.length - a.length).slice(0, MAX_UNDECLARED),
    });
  });

  app.get(`${owner}/fields/edit`, (request, reply) => showForm(reply, queryText(request, "field")));

  app.post(`${owner}/fields`, (request, reply) =>
    submit(
      reply,
      async (fields) => {
        await saveField(db, request.site, scopeOf(request), fields);
        return reply.done(listUrl(request), "Field saved.");
      },
      (filled) => showForm(reply, String(fieldsOf(request).editing ?? ""), filled),
    ),
  );

  app.post(`${owner}/fields/move`, async (request, reply) => {
    const { up, down } = fieldsOf(request);
    await moveField(db, request.site, scopeOf(request), String(up ?? down), up ? -1 : 1);
    return reply.done(`${listUrl(request)}#field-${up ?? down}`, "Order saved.");
  });

  app.post(`${owner}/fields/delete`, async (request, reply) => {
    await removeField(db, request.site, scopeOf(request), queryText(request, "field"));
    return reply.done(listUrl(request), "Field deleted. Its values are kept.");
  });
}
