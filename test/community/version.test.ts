import { expect } from "chai";
import { communitySchema, deviceSchema } from "../../server/community/schema.ts";
import { SettingsFile } from "../../server/community/settings-file.ts";

describe("the version of a community or device file", () => {
  for (const [kind, schema] of Object.entries({
    community: communitySchema,
    device: deviceSchema,
  })) {
    const versionOf = (written) => {
      const file = new SettingsFile({ name: "a.yaml", bytes: Buffer.from(`version: ${written}`) });
      return file.check(schema.shape.version, file.content.version, ["version"]);
    };

    it(`may be quoted in a ${kind} file, but must be 1`, () => {
      expect(["1", '"1"', "'1.0'"].map(versionOf)).to.eql([1, 1, 1]);
      expect(() => versionOf('"2"')).to.throw("a.yaml:1: version: this release reads version 1");
    });
  }
});
