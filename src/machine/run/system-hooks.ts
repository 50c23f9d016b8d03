import type { Cpu } from '../../core/cpu.js';
import { ZR } from '../../core/layout.js';
import { Trap } from '../../core/trap.js';
import { systemRegisterKey, systemRegisterName } from '../../isa/base/system-names.js';
import { isSystem, readsCounter, type WaitKind, waitKind } from '../../isa/classes.js';
import { decode } from '../../isa/decode.js';
import type { Instruction } from '../../isa/instruction.js';
import { checkCallbacks, mustBe, show } from '../arguments.js';
import { HookList, type Remove } from './hook-list.js';

/** `deadline` is the value of the counter at which a timed wait ends. */
export type WaitHook = (kind: WaitKind, deadline?: bigint) => void;

/** What stands in for a system register. An access that has no callback is an undefined instruction. */
export interface SystemRegister {
  read?(): bigint;
  write?(value: bigint): void;
}

const refusal = (key: number, isWrite: boolean): Trap =>
  new Trap({
    kind: 'undefined',
    why: `the hook for the system register ${systemRegisterName(key, isWrite)} has no ${isWrite ? 'write' : 'read'}`,
  });

/** The hooks that go by what an instruction is, wherever it stands. Generated code leaves those to the interpreter. */
export class SystemHooks {
  readonly waits: HookList<{ hook: WaitHook }>;
  /** The last for a key is the one in force. */
  private readonly registers = new Map<number, readonly SystemRegister[]>();

  constructor(
    /** Only the run loop knows how many instructions have run. */
    private readonly interceptsCounter: boolean,
    private readonly onChange: () => void,
  ) {
    this.waits = new HookList(onChange);
  }

  get isInUse(): boolean {
    return this.interceptsCounter || this.waits.items.length > 0 || this.registers.size > 0;
  }

  intercepts(word: number): boolean {
    if (this.interceptsCounter && readsCounter(word)) return true;
    return (this.waits.items.length > 0 && waitKind(word) !== undefined) || this.registerOf(word) !== undefined;
  }

  addRegister(name: string, given: SystemRegister): Remove {
    const key = typeof name === 'string' ? systemRegisterKey(name) : undefined;
    if (key === undefined)
      throw mustBe("a system register's name", "such as 'vbar_el1', 'daif' or 's3_0_c12_c0_0'", name);
    const { read, write } = checkCallbacks('a system register', given);
    const checkedRead = (): bigint => {
      const value = read?.();
      if (typeof value === 'bigint' || Number.isSafeInteger(value)) return BigInt.asUintN(64, BigInt(value as bigint));
      throw new TypeError(`the read of the system register ${name} must return a bigint, not ${show(value)}`);
    };
    const register = { read: read && checkedRead, write };
    const set = (registers: readonly SystemRegister[]): void => {
      if (registers.length > 0) this.registers.set(key, registers);
      else this.registers.delete(key);
      this.onChange();
    };
    set([...(this.registers.get(key) ?? []), register]);
    return () => set(this.registers.get(key)?.filter((other) => other !== register) ?? []);
  }

  /** What stands in for the register that a word reads or writes. */
  registerOf(word: number): SystemRegister | undefined {
    const instruction = this.registers.size > 0 && isSystem(word) ? decode(word) : undefined;
    return instruction?.family.endsWith('SystemRegister') ? this.registers.get(instruction.imm)?.at(-1) : undefined;
  }
}

/** Does what an MRS or MSR does, with an embedder's register. `call` calls one of that one's functions. */
export function accessRegister(
  { x }: Cpu,
  word: number,
  { read, write }: SystemRegister,
  call: <Result>(action: () => Result) => Result,
): void {
  const { op, imm: key, d, n, constant } = decode(word) as Instruction;
  const current = (): bigint => {
    if (!read) throw refusal(key, false);
    return call(read);
  };
  if (op === 'mrs') {
    const value = current();
    if (d !== ZR) x[d] = value;
    return;
  }
  if (!write) throw refusal(key, true);
  const value = op === 'daifclr' ? current() & ~constant : (op === 'daifset' ? current() : x[n]) | constant;
  call(() => write(value));
}
