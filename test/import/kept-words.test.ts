import { expect, test } from "vitest";
import { commentText } from "../../src/markdown/from-html/text.ts";
import { readFolder } from "./sources.ts";

test("a picture in a comment keeps its description beside its address", () => {
  expect(commentText('See <img src="https://example.org/a.jpg" alt="The harbour">')).toBe(
    "See The harbour (https://example.org/a.jpg)",
  );
});

test("a Hugo summary shows its words without their Markdown", async () => {
  const { entries } = await readFolder({
    "hugo.toml": 'title = "Tides"',
    "content/posts/a.md":
      "---\ntitle: A\nsummary: On [the *old* harbour](https://example.org/) & `Vec<T>`\n---\nText.",
  });

  expect(entries[0].summary).toBe("On the old harbour & Vec<T>");
});

test("an Obsidian note keeps the date in its name as part of its title", async () => {
  const { entries } = await readFolder({
    "2024-03-01 Harbour meeting.md": "See [[2024-03-08 Harbour meeting]].",
    "2024-03-08 Harbour meeting.md": "See [[2024-03-01 Harbour meeting]].",
  });

  expect(entries.map(({ title }) => title)).toEqual([
    "2024-03-01 Harbour meeting",
    "2024-03-08 Harbour meeting",
  ]);
});
