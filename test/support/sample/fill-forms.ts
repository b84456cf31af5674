import { atRoot } from "../../operator/operator.ts";

const TEXT_FIELDS =
  "textarea, input:not([type]), input:is([type=text], [type=search], [type=email], [type=url], [type=password])";

/** Sends every form of the pages with `text` in its text fields. Gives the answers, and the fields that took it. */
export async function fillForms(blog, pages, text) {
  const answers = [];
  const taken = new Set();
  for (const [number, { action, isPost, names, values }] of formsIn(pages).entries()) {
    // Numbered, so that no two records want one slug and no text is the name that confirms a deletion.
    const own = `${text}${number}`;
    async function send(changes) {
      const fields = { ...values, ...changes };
      const response = await (isPost
        ? atRoot(blog).post(action, fields)
        : atRoot(blog).get(`${action}?${new URLSearchParams(fields)}`));
      if (response.body) answers.push({ url: action, response });
      if (response.statusCode >= 400) return { refused: response.$("[aria-invalid]").attr("name") };
      Object.assign(values, changes);
      for (const name of Object.keys(changes))
        taken.add(`${action.replace(/^\/sites\/\d+|\/\d+/g, "")} ${name}`);
      return { isTaken: true };
    }
    // A webhook is really called, so it leads to this server by its number.
    const origin = action.includes("/webhooks") ? `http://127.0.0.1:${blog.server.port}` : blog.origin;
    await fill(names, [own, `${origin}/${own}`, `/${own}`, `${own}@example.org`], send);
  }
  return { answers, taken };
}

/** A field that refuses one shape gets the next, and after the last is left as it was. */
async function fill(names, shapes, send) {
  const tries = new Map(names.map((name) => [name, 0]));
  while (tries.size > 0) {
    const { isTaken, refused } = await send(
      Object.fromEntries([...tries].map(([name, at]) => [name, shapes[at]])),
    );
    if (isTaken) return;
    if (!tries.has(refused)) break;
    tries.set(refused, tries.get(refused) + 1);
    if (tries.get(refused) === shapes.length) tries.delete(refused);
  }
  // The refusal named none of them.
  for (const [name, at] of tries) await send({ [name]: shapes[at] });
}

function formsIn(pages) {
  const forms = new Map();
  for (const { url, response } of pages) {
    const { $ } = response;
    for (const form of $("form")
      .toArray()
      .map((one) => $(one))) {
      const action = form.attr("action") ?? url.split("?")[0];
      const controls = form.find("[name]").add($(`[form="${form.attr("id")}"]`));
      const names = controls
        .filter(TEXT_FIELDS)
        .toArray()
        .map(({ attribs }) => attribs.name);
      const values = {};
      for (const { name, value } of controls.serializeArray())
        values[name] = [...(values[name] ?? []), value];
      // So that a form can be sent twice, and nothing is ever deployed.
      delete values.version;
      if (values.schedule) values.schedule = "manual";
      if (names.length > 0)
        forms.set(action + names, { action, isPost: form.attr("method") === "post", names, values });
    }
  }
  return [...forms.values()];
}
