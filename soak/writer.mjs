import assert from "node:assert/strict";
import { query } from "./evidence.mjs";

const WORDS = "press ink paper proof galley folio quire serif margin column spine plate".split(" ");
/** A post keeps this many of its latest revisions, and its first. */
const KEPT_REVISIONS = 200;

/** Someone who keeps rewriting a few posts. Every save carries a mark that no other has. */
export class Writer {
  /** In order. All but the last are known to be stored. */
  saves = [];
  acknowledged = 0;
  #pressrun;
  #roll;
  #ids = [];
  #count = 0;
  /** What the tab's working copy may be: the last autosave that was acknowledged, and any sent since. */
  #autosaves = [undefined];

  constructor(trial, pressrun, site, name) {
    Object.assign(this, { site, name });
    this.#pressrun = pressrun;
    this.#roll = trial.dice(name);
  }

  async addPosts(count) {
    for (let post = 0; post < count; post++) {
      const { headers } = await this.#send(post, "published", `/sites/${this.site.id}/posts`);
      this.#ids.push(Number(/\d+$/.exec(headers.location)[0]));
    }
    return this;
  }

  /** One save in six takes the post down, so that files come and go as well as change. */
  save() {
    const post = this.#roll(this.#ids.length);
    return this.#send(post, this.#roll(6) === 0 ? "draft" : "published", this.pathOf(post));
  }

  /** From a tab that stays open on the first post. Each takes the place of the one before. */
  async autosave() {
    const form = { tab: this.name, sequence: ++this.#count, body: `unsaved${this.#count} ${this.text()}` };
    this.#autosaves.push(form.body);
    const response = await this.#pressrun.send(`${this.pathOf(0)}/autosave`, { form });
    assert.equal(response.status, 200, `An autosave was answered ${response.status}.`);
    this.#autosaves = [form.body];
    return response;
  }

  pathOf(post) {
    return `/sites/${this.site.id}/posts/${this.#ids[post]}`;
  }

  text() {
    const paragraph = () => Array.from({ length: 30 }, () => WORDS[this.#roll(WORDS.length)]).join(" ");
    return `${paragraph()}.\n\n## More\n\n${paragraph()}.`;
  }

  /** The last save of each post, among the first `count` saves. */
  postsAfter(count) {
    return [...new Map(this.saves.slice(0, count).map((save) => [save.slug, save])).values()];
  }

  /** A save that got no answer may be stored or not, but never in part. */
  checkStored() {
    const sql = "select slug, title, body, status from entries where site_id = ? and slug like ? order by id";
    const stored = query(this.#pressrun, sql, this.site.id, `${this.name}-%`);
    const isLastStored = stored.some(({ title }) => title === this.saves.at(-1).title);
    if (this.saves.length > this.acknowledged && !isLastStored) this.saves.pop();
    this.acknowledged = this.saves.length;
    assert.deepEqual(stored, this.postsAfter(this.acknowledged), `A save by ${this.name} was lost.`);
    this.#checkRevisions();
    this.#checkAutosave();
  }

  /** The saves that later ones have overwritten. */
  #checkRevisions() {
    const sql = `select slug, revisions.title, revisions.body from entries join revisions on entry_id = entries.id
      where entries.site_id = ? and slug like ? order by entries.id, revisions.version`;
    const kept = this.postsAfter(this.saves.length).flatMap((post) => {
      const [first, ...later] = this.saves.filter(({ slug }) => slug === post.slug);
      return [first, ...later.slice(-KEPT_REVISIONS)].map(({ slug, title, body }) => ({ slug, title, body }));
    });
    const stored = query(this.#pressrun, sql, this.site.id, `${this.name}-%`);
    assert.deepEqual(stored, kept, `An earlier save by ${this.name} was lost.`);
  }

  #checkAutosave() {
    const [copy] = query(this.#pressrun, "select fields from working_copies where tab = ?", this.name);
    const body = copy && JSON.parse(copy.fields).body;
    assert.ok(this.#autosaves.includes(body), `An autosave by ${this.name} was lost.`);
    this.#autosaves = [body];
  }

  async #send(post, status, path) {
    const title = `mark${this.name}n${++this.#count}x`;
    const save = { slug: `${this.name}-${post}`, title, body: `${title} ${this.text()}`, status };
    this.saves.push(save);
    const response = await this.#pressrun.submit(path, save);
    assert.match(response.headers.location, /\/posts\/\d+$/);
    this.acknowledged = this.saves.length;
    return response;
  }
}
