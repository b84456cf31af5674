import { Parser } from "htmlparser2";
import { Invalid } from "../../errors.ts";
import type { SourceFile } from "../items.ts";
import { checkRecord } from "../limits.ts";
import type { Reading } from "../readers/reader.ts";
import { streamText } from "./text.ts";
import { Builder, type XmlElement } from "./xml-builder.ts";

/**
 * Streams the children of the element named `parent`, one at a time. The parser is forgiving, as
 * exports are often not well-formed, and it never reads a DTD or expands an entity from one.
 */
export async function* streamXml(
  file: SourceFile,
  parent: string,
  reading: Reading,
): AsyncGenerator<XmlElement> {
  const builder = new Builder(file.path, parent);
  const parser = new Parser(builder, { xmlMode: true, lowerCaseTags: true, lowerCaseAttributeNames: true });
  let held = "";
  let sinceRecord = 0;
  for await (const text of streamText(file, reading)) {
    const end = Math.max(
      text.lastIndexOf("</item>"),
      text.lastIndexOf("</entry>"),
      text.lastIndexOf("</wp:tag>"),
    );
    sinceRecord += text.length;
    checkRecord(file.path, sinceRecord);
    if (end < 0 && held.length < 2 ** 20) held += text;
    else {
      parser.write(mendCdata(held + text.slice(0, Math.max(end, 0))));
      held = text.slice(Math.max(end, 0));
    }
    if (builder.finished.length > 0) sinceRecord = 0;
    yield* builder.finished.splice(0);
  }
  parser.write(mendCdata(held));
  yield* builder.finished;
  if (builder.declaresEntities)
    reading.warn(`${file.path} declares XML entities, which were not expanded.`, "reading");
  if (!builder.isComplete) {
    throw new Invalid(
      `${file.path} stops before its closing </${parent}>, so it is incomplete. Export it again.`,
    );
  }
}

/** Old WordPress did not escape `]]>` in a text. Two ends with no start between them give it away. */
function mendCdata(xml: string): string {
  let mended = "";
  let done = 0;
  let start = xml.indexOf("<![CDATA[");
  for (let end = start < 0 ? -1 : xml.indexOf("]]>", start), next = 0; end >= 0; end = next) {
    next = xml.indexOf("]]>", end + 3);
    if (start >= 0 && start < end) start = xml.indexOf("<![CDATA[", end);
    if (next < 0 || (start >= 0 && start < next) || /^\]\]>\s*<\/\w+:/.test(xml.slice(end, end + 40)))
      continue;
    mended += `${xml.slice(done, end)}]]]]><![CDATA[>`;
    done = end + 3;
  }
  return mended + xml.slice(done);
}
