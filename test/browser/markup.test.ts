import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mediaTypeOf } from "../../src/storage/media-types.ts";
import { violations } from "../support/axe.ts";
import { openTab } from "../support/browser.ts";
import { everyAdminPage, linkedPages } from "../support/sample/admin-pages.ts";
import { fillForms } from "../support/sample/fill-forms.ts";
import { startInstallation } from "../support/sample/installation.ts";
import { setSite, THEMES } from "../themes/built-in-sample.ts";

/** Leaves an attribute, an element or a running script behind, in any context that fails to escape it. */
const MARKUP = `"x-mark/'x-mark/></title></textarea></script></style>]]><x-mark>&<img/src/onerror=ran()>`;
const INJECTED = "x-mark, [x-mark], [onerror], parsererror";

/** Runs in every frame, before the page's own scripts. */
function watch() {
  window.happened = [];
  window.ran = () => happened.push("a script ran");
  addEventListener("securitypolicyviolation", ({ effectiveDirective, blockedURI }) =>
    happened.push(`${effectiveDirective} blocked ${blockedURI}`),
  );
}

async function faultsIn(tab) {
  const frames = tab.frames().filter((frame) => frame === tab.mainFrame() || frame.url() === "about:srcdoc");
  const faults = [];
  for (const frame of frames) {
    faults.push(...(await frame.evaluate(() => window.happened ?? [])));
    faults.push(...(await frame.$$eval(INJECTED, (all) => all.map((one) => one.outerHTML.slice(0, 200)))));
  }
  return faults;
}

/** Has the browser parse texts, each `{ url, type, text }`, without the cost of showing them. */
function faultsOnParsing(tab, texts) {
  return tab.evaluate(
    ([texts, injected]) =>
      texts.flatMap(({ url, type, text }) => {
        if (type.includes("json")) return JSON.parse(text) ? [] : url;
        const parsed = new DOMParser().parseFromString(text, type.includes("xml") ? "text/xml" : "text/html");
        for (const data of parsed.querySelectorAll('script[type$="json"]')) JSON.parse(data.textContent);
        return [...parsed.querySelectorAll(injected)].map((one) => `${url}: ${one.outerHTML.slice(0, 200)}`);
      }),
    [texts, INJECTED],
  );
}

/** Of one route's pages that are made of the same parts, such as its empty lists, one is enough to open. */
function distinct(pages) {
  const partsOf = ({ url, response: { $ } }) => [
    url.replace(/\/\d+|\?.*/g, ""),
    ...new Set(
      $("body *")
        .toArray()
        .map(({ name, attribs }) => `${name}.${attribs.class}`)
        .sort(),
    ),
  ];
  return new Map(pages.map((page) => [partsOf(page).join(), page])).values();
}

/** Shows a response at its address, under its own policy. */
async function show(tab, blog, { url, response: { body, headers } }) {
  const address = new URL(url, blog.server.url).href;
  const policy = { "content-security-policy": headers["content-security-policy"] };
  await tab.route(
    (asked) => asked.href === address,
    (route) => route.fulfill({ body, headers: policy, contentType: headers["content-type"] }),
    { times: 1 },
  );
  await tab.goto(address);
  if (/id="entry"|data-controller="code"/.test(body))
    await tab.locator(".cm-content, .ProseMirror").first().waitFor();
}

/** An installation with markup in every field, and a tab that notices where it is not text. */
async function startWithMarkup() {
  const installation = await startInstallation(MARKUP);
  const { blog } = installation;
  // Its form would suspend the site. The other sites' do.
  const forms = (await linkedPages(blog)).filter(({ url }) => url !== `/operator/sites/${blog.site.id}`);
  const { answers, taken } = await fillForms(blog, forms, MARKUP);
  expect([...taken]).toEqual(
    expect.arrayContaining([
      "/settings title",
      "/posts body",
      "/categories description",
      "/friends url",
      "/media/descriptions alt_1",
      "/design custom_css",
      "/account/name name",
      "/operator/sites/suspend reason",
    ]),
  );
  const tab = await openTab(blog);
  await tab.addInitScript(watch);
  const faults = [];
  const look = async (url) => faults.push(...(await faultsIn(tab)).map((fault) => `${url}: ${fault}`));

  // The checks can fail: here is a page that forgot to escape.
  const { headers } = await blog.get("/posts");
  await show(tab, blog, { url: "/careless", response: { headers, body: `<input value="${MARKUP}">` } });
  await expect
    .poll(async () => (await faultsIn(tab)).join())
    .toMatch(/script-src-attr blocked.*<input.*<x-mark/);
  return { installation, answers, tab, faults, look };
}

test("markup in any field stays text in every published format and in the editors", async () => {
  const { installation, tab, faults, look } = await startWithMarkup();
  const { blog, published } = installation;

  for (const theme of THEMES) {
    // These two are the owner's own HTML, and are published as typed.
    await setSite(blog, { theme, head_html: "", foot_html: "" });
    const texts = (await blog.files())
      .map((url) => ({
        url: `${theme} ${url}`,
        type: mediaTypeOf(url),
        text: readFileSync(join(blog.liveFolder, url), "utf8"),
      }))
      .filter(({ type }) => /html|xml|json/.test(type));
    expect(texts.filter(({ text }) => text.includes("x-mark")).length).toBeGreaterThan(15);
    faults.push(...(await faultsOnParsing(tab, texts)));
  }
  // Search results are the one thing that a published page builds itself.
  await setSite(blog, { url: "" });
  await blog.live();
  await tab.goto(`${blog.origin}/search/?q=mark`);
  await tab.locator("#search-results a").first().waitFor();
  await look("search");

  await tab.goto(`${blog.adminUrl}/posts/${published.id}`);
  await tab.getByRole("button", { name: "Markdown", exact: true }).click();
  await tab.getByRole("button", { name: "Live preview" }).click();
  await tab.frameLocator('iframe[title="Live preview"]').getByText("x-mark").first().waitFor();
  await look("live preview");
  await tab.getByRole("button", { name: "Live preview" }).click();
  await tab.getByRole("button", { name: "Visual", exact: true }).click();
  await tab.locator(".ProseMirror").waitFor();
  await look("visual editor");
  expect(faults).toEqual([]);
});

const isOfSite = ({ url }) => /^\/sites\/\d/.test(url);
const isOfContent = ({ url }) => /^\/sites\/\d+\/(posts|pages|media|categories|comments)/.test(url);

test.each([
  ["of a site's content", isOfContent],
  ["of the rest of a site", (page) => isOfSite(page) && !isOfContent(page)],
  ["outside a site", (page) => !isOfSite(page)],
])("every admin page %s keeps markup as text, and is accessible", async (_, isChosen) => {
  const { installation, answers, tab, faults, look } = await startWithMarkup();
  const pages = (await everyAdminPage(installation)).filter(isChosen);
  expect(pages.length).toBeGreaterThan(20);

  const bodies = [...answers.filter(isChosen), ...pages].map(({ url, response }) => ({
    url,
    type: "html",
    text: response.body,
  }));
  faults.push(...(await faultsOnParsing(tab, bodies)));
  for (const page of distinct(pages)) {
    expect(page.response.headers["content-security-policy"], page.url).toContain("script-src 'self';");
    await show(tab, installation.blog, page);
    faults.push(...(await violations(tab)).map((violation) => `${page.url}: ${violation}`));
    await look(page.url);
  }
  expect(faults).toEqual([]);
});
