import { hex, range } from '../lanes.js';
import type { State } from '../state.js';
import { asCell, element } from './dom.js';

const NZCV: Readonly<Record<string, number>> = { N: 3, Z: 2, C: 1, V: 0 };
const FPSR: Readonly<Record<string, number>> = { IOC: 0, DZC: 1, OFC: 2, UFC: 3, IXC: 4, IDC: 7, QC: 27 };

function register(name: string, value: bigint, before: bigint): HTMLElement {
  const decimal = element('small', '', String(BigInt.asIntN(64, value)));
  const lane = element('span', value === before ? 'lane' : 'lane changed', element('span', '', hex(value)), decimal);
  asCell(lane, { register: name, offset: 0, size: 8, type: 'i64' });
  const node = element('div', 'scalar', element('span', 'name', name), lane);
  node.dataset.register = name;
  return node;
}

export function generalRegisters(now: State, before: State, isShown: (name: string) => boolean): HTMLElement[] {
  const shown = range(now.x.length).filter((n) => isShown(`x${n}`));
  return [...shown.map((n) => register(`x${n}`, now.x[n], before.x[n])), register('sp', now.sp, before.sp)];
}

function flagGroup(name: string, bits: Readonly<Record<string, number>>, now: number, before: number): HTMLElement {
  const cells = Object.entries(bits).map(([flag, bit], offset) => {
    const value = (now >> bit) & 1;
    const cell = element('span', `lane ${value ? 'on' : 'off'}`, `${flag} ${value}`);
    cell.classList.toggle('changed', value !== ((before >> bit) & 1));
    return name === 'nzcv' ? asCell(cell, { register: name, offset, size: 1, type: 'u8' }, 'flag') : cell;
  });
  const node = element('div', 'flags', element('span', 'name', name), ...cells);
  node.dataset.register = name;
  return node;
}

export function flags(now: State, before: State): HTMLElement[] {
  return [flagGroup('nzcv', NZCV, now.nzcv, before.nzcv), flagGroup('fpsr', FPSR, now.fpsr, before.fpsr)];
}
