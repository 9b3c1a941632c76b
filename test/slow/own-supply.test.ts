import { expect } from "chai";
import { existsSync, readFileSync } from "node:fs";
import { commonwatt } from "../support/cli.ts";
import { jsonOf } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";
import { describeWithSharedData, sharedPath } from "../support/shared-data.ts";

describeWithSharedData("communities whose members keep their own suppliers", () => {
  for (const name of ["sonnweg", "mixed-tariffs"]) {
    const folder = sharedPath("communities", name);
    const entries = existsSync(folder)
      ? JSON.parse(readFileSync(`${folder}/expected.json`, "utf8"))
      : [];

    for (const { allocation, sharing, members: expected } of entries) {
      it(`${name} has the reference bills under ${allocation} and ${sharing}`, async () => {
        const { days, members } = await jsonOf([
          "bills",
          folder,
          "--allocation",
          allocation,
          "--sharing",
          sharing,
        ]);
        expect(members.map(({ id }) => id)).to.eql(Object.keys(expected));
        for (const member of members) {
          expect(member.missing).to.equal(0);
          for (const [field, value] of Object.entries(expected[member.id])) {
            const allowed = days * (field.endsWith("Wh") ? 2 : 0.001);
            expect(Number(member[field]), `${member.id} ${field}`).to.be.closeTo(value, allowed);
          }
        }
      });
    }

    it(`${name} settles as previewed, and passes the audit`, async () => {
      const state = scratchFolder();
      const { members, total, provisional } = await jsonOf(["bills", folder]);
      expect(await jsonOf(["run", folder, "--state", state])).to.deep.include({
        members,
        total,
        provisional,
      });
      expect((await commonwatt(["audit", "--state", state])).status).to.equal(0);
    });
  }
});
