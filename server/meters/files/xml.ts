import { SaxesParser } from "saxes";
import type { Report } from "../report.ts";

const MAX_DEPTH = 64;

/** An element as it closes. Names of elements come without their namespace prefix. */
export interface XmlElement {
  name: string;
  parent: string | undefined;
  attributes: Record<string, string>;
  text: string;
  line: number;
}

/** Visits each element after its children. A document that defines entities is refused. */
export function walkXml(xml: string, report: Report, visit: (element: XmlElement) => void): void {
  xmlWalker(report, visit).write(xml.trimStart()).close();
}

/** As `walkXml`, for a document that is written to it piece by piece, and then closed. */
export function xmlWalker(report: Report, visit: (element: XmlElement) => void): SaxesParser {
  const parser = new SaxesParser();
  const open: XmlElement[] = [];
  const append = (text: string): void => {
    if (open.length > 0) open.at(-1)!.text += text;
  };
  parser.on("doctype", () => {
    throw report.error("XML with a DOCTYPE is refused, since it can expand entities", parser.line);
  });
  parser.on("error", ({ message }) => {
    throw report.error(`not valid XML: ${message.replace(/^\d+:\d+: /, "")}`, parser.line);
  });
  parser.on("opentag", ({ name, attributes }) => {
    if (open.length === MAX_DEPTH) throw report.error("the XML is nested too deeply", parser.line);
    const local = name.slice(name.indexOf(":") + 1);
    open.push({ name: local, parent: open.at(-1)?.name, attributes, text: "", line: parser.line });
  });
  parser.on("text", append);
  parser.on("cdata", append);
  parser.on("closetag", () => visit(open.pop()!));
  return parser;
}
