// Writes docs/reference/settings.md from the tables that the server, the forms and the API follow.
import { ENVIRONMENT } from "../../src/config/environment.ts";
import { FIELDS } from "../../src/content/entries/fields.ts";
import { listed, plainValue } from "../../src/content/fields.ts";
import { OTHER_SETTINGS, SETTINGS } from "../../src/content/sites/fields.ts";

const code = (value) => `\`${value}\``;

function item(name, notes, about) {
  const said = notes.filter(Boolean).join("; ");
  return `- ${code(name)}${said && ` (${said})`}: ${about}`;
}

function variableLine({ name, about, fallback }) {
  return item(name, [fallback !== undefined && code(fallback)], about);
}

/** A form's hint is plain text, in which `<head>` and `*stars*` must stay as they are. */
function fieldLine(field, initial = "") {
  const { name, only, about, help, label, control } = field;
  const choices = (control?.choices ?? []).map(([value]) => value).filter(Boolean);
  const text = (about ?? help ?? `${label}.`).replace(/[<*]/g, "\\$&");
  return item(
    name,
    [initial !== "" && code(initial), only && `${only}s only`],
    choices.length > 0 ? `${text} One of ${choices.map(code).join(", ")}.` : text,
  );
}

/** A new site holds its columns' defaults. The title has none. */
export function settingsPage(newSite) {
  const siteLine = (field) =>
    fieldLine(field, field.name === "title" ? "" : plainValue(field, newSite[field.name] ?? ""));
  return `# Settings

Each default follows its name.

## The server

Set these in the environment, or in \`.env\` in the working folder. The environment wins. Commands use the address and
the sites domain that the server last started with.

${listed(ENVIRONMENT).map(variableLine).join("\n")}

## A site

These are the keys of \`pressrun site set\` and the fields of \`POST /sites/:siteID/settings\`. An empty design setting leaves
the theme's own.

${[...SETTINGS, ...OTHER_SETTINGS].map(siteLine).join("\n")}

## A post or page

[Forms](scripting.md#forms) and [the API](api.md) take these beside the title and text.

${FIELDS.map((field) => fieldLine(field)).join("\n")}
`;
}
