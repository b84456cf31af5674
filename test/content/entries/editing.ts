import { expect } from "vitest";

/** What one open editor sends: its own name, a count of its requests, and the form's hidden fields. */
export async function openForm(blog, path, tab) {
  const { $ } = await blog.get(path);
  const hidden = Object.fromEntries(
    ["guid", "version", "copy"].map((name) => [name, $(`#entry [name=${name}]`).val()]),
  );
  const action = $("#entry").attr("action").slice(blog.base.length);
  let sequence = 0;
  const fields = (typed) => ({ ...hidden, tab, sequence: ++sequence, ...typed });
  return {
    $,
    fields,
    body: $("#body").val(),
    save: (typed) => blog.post(action, fields(typed)),
    discard: () => blog.submit(`${action}/discard`, fields()),
    async autosave(typed) {
      const response = await blog.post(`${action}/autosave`, fields(typed), { accept: "application/json" });
      expect(response.statusCode, response.body).toBe(200);
      return response.json();
    },
  };
}

/** The texts that the editor offers besides the one that it shows. */
export async function otherTexts(blog, path) {
  const { $ } = await blog.get(path);
  const links = $(".notice a").toArray();
  const pages = await Promise.all(links.map((link) => blog.request({ url: link.attribs.href })));
  return pages.map((page) => page.$("#body").val());
}

export function rows(blog, table) {
  return blog.db.selectFrom(table).selectAll().execute();
}

/** Why a form came back. */
export function refusalOf(response) {
  expect(response.statusCode).toBe(422);
  return response.$(".alert-danger").text();
}
