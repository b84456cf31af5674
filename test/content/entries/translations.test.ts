import { expect, test } from "vitest";
import { addBlog, startBlog } from "../../support/blog.ts";
import { colleague, textsOf } from "../../web/roles/team.ts";
import { refusalOf, rows } from "./editing.ts";

const originals = async (blog) =>
  (await rows(blog, "entries")).sort((a, b) => a.id - b.id).map(({ translation_of }) => translation_of);

async function startWithThree() {
  const blog = await startBlog();
  const en = await blog.addPost({ title: "Hello" });
  const de = await blog.addPost({ title: "Hallo", language: "de", translation_of: en.id });
  const fr = await blog.addPost({ title: "Salut", language: "fr", translation_of: de.id });
  return { blog, en: en.id, de: de.id, fr: fr.id };
}

test("translations share one original, follow it to another, and stay linked when it is purged", async () => {
  const { blog, en, de } = await startWithThree();
  expect(await originals(blog)).toEqual([null, en, en]);
  const { id } = await blog.addPost({ title: "Hola", language: "es" });
  await blog.submit(`/posts/${en}`, { translation_of: id });
  expect(await originals(blog)).toEqual([id, id, id, null]);
  expect(await blog.read("/posts/salut/")).toContain('hreflang="es"');

  for (const gone of [id, en])
    for (const action of ["delete", "purge"]) await blog.submit(`/posts/${gone}/${action}`);
  expect(await originals(blog)).toEqual([null, de]);
  expect(await blog.read("/posts/salut/")).toContain('hreflang="de"');
});

test("an entry cannot translate itself, its own translation, another kind, or another site's", async () => {
  const { blog, en, de } = await startWithThree();
  const foreign = await (await addBlog(blog.server, "other")).addPost();
  const page = await blog.addPage({ title: "About" });
  const link = async (translation_of) => refusalOf(await blog.post(`/posts/${en}`, { translation_of }));

  expect(await link(en)).toContain("of itself");
  expect(await link(de)).toContain("linked already");
  for (const { id } of [foreign, page]) expect(await link(id)).toContain("another post of this site");
});

test("the settings list the others and unlink any of them, and an untouched picker changes nothing", async () => {
  const { blog, en, de, fr } = await startWithThree();
  expect(textsOf(await blog.get(`/posts/${de}`), ".translations small")).toEqual([
    "English · the original",
    "French",
  ]);
  const picker = { translation_of: "", translation_of_name: "" };
  await blog.submit(`/posts/${de}`, picker);
  await blog.submit(`/posts/${en}`, { ...picker, unlink_ids: fr });
  expect(await originals(blog)).toEqual([null, en, null]);
  expect(await blog.read("/posts/hallo/")).not.toContain('hreflang="fr"');
  await blog.submit(`/posts/${de}`, { ...picker, unlink_ids: en });
  expect(await originals(blog)).toEqual([null, null, null]);
});

test("a title typed in full links two posts, and the desk says when they are in one language", async () => {
  const blog = await startBlog();
  const section = await blog.addSection({ title: "Deutsch", language: "de" });
  const en = await blog.addPost({ title: "Hello there" });
  const { id } = await blog.addPost({ title: "Hallo" });
  const path = `/posts/${id}`;
  const refused = await blog.post(path, { translation_of_name: "hello" });
  expect(refusalOf(refused)).toContain("Did you mean “Hello there”?");
  expect(refused.$("#translation_of").val()).toBe("hello");

  await blog.submit(path, { translation_of_name: "hello there" });
  expect(await originals(blog)).toEqual([null, en.id]);
  expect((await blog.get(path)).$(".notice").text()).toContain("are both in English");

  await blog.submit(path, { section_id: section.id });
  const { $ } = await blog.get(path);
  expect([$(".notice").length, $("#title").attr("lang"), $("#language :selected").text()]).toEqual([
    0,
    "de",
    "Same as its section: German",
  ]);
  await blog.submit("/settings", { smart_punctuation: "true" });
  const rendered = await blog.postJson("/markdown", { body: '"Ja"', section_id: section.id });
  expect(rendered.json().html).toContain("„Ja“");
});

test("an author can translate a live post, and learns nothing of anyone's draft", async () => {
  const { blog, en, de } = await startWithThree();
  const draft = await blog.addPost({ title: "Secret", status: "draft", translation_of: en });
  const ann = await colleague(blog, "ann", "author");
  expect((await ann.get("/choices/posts?q=secret")).json().choices).toEqual([]);
  expect(refusalOf(await ann.post("/posts", { translation_of: draft.id }))).not.toContain("Secret");

  const { id } = await ann.addPost({ title: "Ciao", language: "it", translation_of: en });
  expect((await ann.get(`/posts/${id}`)).body).not.toContain("Secret");
  expect(refusalOf(await ann.post(`/posts/${id}`, { unlink_ids: de }))).toContain("Only an editor");
});
