import { expect } from "chai";
import { appendFileSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { commonwatt } from "../support/cli.ts";
import { edit, jsonOf } from "../support/communities.ts";
import { neighbourhood } from "../support/devices.ts";
import { scratchFolder } from "../support/scratch.ts";
import { describeWithSharedData, sharedPath } from "../support/shared-data.ts";

const ALTERATIONS = {
  sonnweg: ['"reportedWh":[0', '"reportedWh":[1'],
  "mixed-tariffs": ['"networkMicros":4', '"networkMicros":5'],
};

describeWithSharedData("communities whose members keep their own suppliers", () => {
  for (const [name, alteration] of Object.entries(ALTERATIONS)) {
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

    it(`${name} settles as previewed, and passes the audit until its evidence is altered`, async () => {
      const state = scratchFolder();
      const { members, total, provisional } = await jsonOf(["bills", folder]);
      expect(await jsonOf(["run", folder, "--state", state])).to.deep.include({
        members,
        total,
        provisional,
      });
      expect((await commonwatt(["audit", "--state", state])).status).to.equal(0);

      const evidence = join(state, "evidence", readdirSync(join(state, "evidence"))[0]);
      edit(evidence, (text) => text.replace(...alteration));
      expect((await commonwatt(["audit", "--state", state])).status).to.equal(1);
    });
  }
});

describe("members' own devices under `supply: own`", () => {
  let street;
  before(async () => (street = await neighbourhood({ members: 3, days: 1 })));
  after(() => street?.close());

  it("take part once they state the tariff that the operator has for them", async () => {
    const tariff = "tariff: { import: 0.41, network: 0.06 }";
    edit(
      join(street.folder, "community.yaml"),
      (text) => `${text.replace("- id: home-02\n", `$&    ${tariff}\n`)}supply: own\n`,
    );
    const first = await street.run();
    expect(first.status, first.stderr).to.equal(0);
    expect(first.stderr).to.match(
      /home-02 is left out.*`tariff` is not the one in the community file/,
    );

    appendFileSync(join(street.devices[1].home, "home.yaml"), `${tariff}\n`);
    const second = await street.run();
    expect(second.stderr).not.to.include("left out");
    const { members, total } = await jsonOf(["bills", street.folder]);
    expect(total.sharedInWh).to.be.above(0);
    expect(JSON.parse(second.stdout).members).to.eql(members);
  });
});
