import { expect } from "chai";
import { IntlMessageFormat } from "intl-messageformat";
import { globSync, readFileSync } from "node:fs";
import ts from "typescript";
import { TAKEN_AS_GIVEN } from "../../server/audit/period.ts";
import { languageCodes, loadLanguage } from "../../server/community/languages.ts";
import { chooseLanguage, Language } from "../../server/core/language.ts";

const fileOf = (code) => readFileSync(`messages/${code}.json`, "utf8");
const english = JSON.parse(fileOf("en"));

/** The names in a message, such as `amount` and `<b>`, however deep they are nested. */
function placeholdersOf(message) {
  const names = (elements) =>
    elements.flatMap(({ type, value, children, options = {} }) => [
      ...(type === 0 || value === undefined ? [] : [children ? `<${value}>` : value]),
      ...names(children ?? []),
      ...Object.values(options).flatMap((option) => names(option.value)),
    ]);
  return [...new Set(names(new IntlMessageFormat(message, "en").getAst()))].sort();
}

describe("the message files", () => {
  for (const code of languageCodes()) {
    it(`${code} has every message once, on one line, with the same placeholders as English`, () => {
      const messages = JSON.parse(fileOf(code));
      const keys = [...fileOf(code).matchAll(/^ {2}"([^"]+)": ".*",?$/gm)].map(([, key]) => key);
      expect(
        keys.filter((key, index) => keys.indexOf(key) < index),
        "twice",
      ).to.deep.equal([]);
      expect(
        Object.keys(english).filter((key) => !keys.includes(key)),
        "missing",
      ).to.deep.equal([]);
      expect(
        keys.filter((key) => !(key in english)),
        "unknown",
      ).to.deep.equal([]);
      for (const key of keys) {
        expect(placeholdersOf(messages[key]), key).to.deep.equal(placeholdersOf(english[key]));
      }
    });
  }

  it("translate what the audit takes as given", () => {
    expect(Object.values(english)).to.include.members([...TAKEN_AS_GIVEN]);
  });
});

describe("a language", () => {
  it("is the first of the browser's that there is a file for, or else English", () => {
    expect(chooseLanguage(["fr-CH", "de-AT", "en"], ["de", "en"])).to.equal("de");
    expect(chooseLanguage(["de-at"], ["de", "de-AT", "en"])).to.equal("de-AT");
    expect(chooseLanguage(["fr"], ["de", "en"])).to.equal("en");
  });

  it("counts in its own way, and falls back on English for what it lacks", () => {
    expect(loadLanguage("de").text("time.days", { n: 1200 })).to.equal("1.200 Tage");
    const italian = new Language("it", { "common.save": "Salva" }, english);
    expect([italian.text("common.save"), italian.text("common.close")]).to.eql(["Salva", "Close"]);
  });

  it("is refused by name if it has no file", () => {
    expect(() => loadLanguage("../package")).to.throw('no language "../package"; choose from ');
  });
});

describe("the app's source", () => {
  const SPOKEN = ["title", "label", "lead", "hint", "note", "submit", "placeholder", "aria-label"];
  const hasWords = (text) => /\p{L}{2}/u.test(text.replace(/Commonwatt|kWh?|https:/g, ""));

  /** Each finding as `file:line: what`. */
  function search(inspect) {
    return globSync("web/**/*.{ts,tsx}").flatMap((path) => {
      const file = ts.createSourceFile(
        path,
        readFileSync(path, "utf8"),
        ts.ScriptTarget.Latest,
        true,
      );
      const found = [];
      const visit = (node) => {
        const what = inspect(node);
        if (what) {
          found.push(`${path}:${file.getLineAndCharacterOfPosition(node.end).line + 1}: ${what}`);
        }
        ts.forEachChild(node, visit);
      };
      visit(file);
      return found;
    });
  }

  it("has no text of its own", () => {
    const written = (node) => {
      const isCode = node.parent?.openingElement?.tagName.text === "code";
      if (ts.isJsxText(node) && !isCode) return node.text.trim();
      const isNamed = ts.isJsxAttribute(node) || ts.isPropertyAssignment(node);
      const value = isNamed && SPOKEN.includes(node.name.text) && node.initializer;
      return value && ts.isStringLiteral(value) && !(value.text in english) ? value.text : "";
    };
    expect(search((node) => hasWords(written(node)) && written(node))).to.deep.equal([]);
  });

  it("gives each message the values that it names", () => {
    const lacking = (node) => {
      if (!ts.isCallExpression(node) || !["t", "rich"].includes(node.expression.text)) return "";
      const [key, values] = node.arguments;
      const given = values ? values.properties?.map(({ name }) => name?.text) : [];
      if (!ts.isStringLiteral(key) || !given || given.includes(undefined)) return "";
      const isMet = (name) =>
        name[0] === "<" ? node.expression.text === "rich" : given.includes(name);
      return placeholdersOf(english[key.text])
        .filter((name) => !isMet(name))
        .join();
    };
    expect(search(lacking)).to.deep.equal([]);
  });
});
