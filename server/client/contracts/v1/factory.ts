import { Contract, ContractFactory, Interface } from "ethers";
import type { AddressLike, ContractRunner, ContractTransactionResponse } from "ethers";
import type { ContractDeployTransaction, Overrides } from "ethers";
import type { CharterStruct, Commonwatt } from "../generated/typechain/Commonwatt.ts";
import { COMMONWATT_V1 } from "./abi.ts";
import { CREATION_CODE_V1 } from "./creation-code.ts";

type Arguments = [token: AddressLike, charter: CharterStruct, overrides?: Overrides];
type Deployed = Commonwatt & { deploymentTransaction(): ContractTransactionResponse };

/**
 * The factory that the library has always exported. It connects to a community of either version. It
 * deploys version 1, since version 2 takes other arguments and four transactions.
 */
export class Commonwatt__factory extends ContractFactory {
  static readonly bytecode = CREATION_CODE_V1;
  static readonly abi = JSON.parse(new Interface(COMMONWATT_V1).formatJson()) as readonly object[];

  constructor(...args: [runner?: ContractRunner] | ConstructorParameters<typeof ContractFactory>) {
    if (args.length > 1) super(...(args as ConstructorParameters<typeof ContractFactory>));
    else super(COMMONWATT_V1, CREATION_CODE_V1, args[0] as ContractRunner | undefined);
  }

  static createInterface(): Commonwatt["interface"] {
    return new Interface(COMMONWATT_V1) as Commonwatt["interface"];
  }

  static connect(address: string, runner?: ContractRunner | null): Commonwatt {
    return new Contract(address, COMMONWATT_V1, runner) as unknown as Commonwatt;
  }

  override getDeployTransaction(...args: Arguments): Promise<ContractDeployTransaction> {
    const [token, charter, overrides = {}] = args;
    return super.getDeployTransaction(token, charter, overrides);
  }

  override deploy(...[token, charter, overrides = {}]: Arguments): Promise<Deployed> {
    return super.deploy(token, charter, overrides) as Promise<Deployed>;
  }

  override connect(runner: ContractRunner | null): Commonwatt__factory {
    return new Commonwatt__factory(COMMONWATT_V1, CREATION_CODE_V1, runner);
  }

  override attach(address: Parameters<ContractFactory["attach"]>[0]): Commonwatt {
    return super.attach(address) as Commonwatt;
  }
}
