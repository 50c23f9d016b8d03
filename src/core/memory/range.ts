import { type Device, EXECUTE, READ, type Span, WRITE } from '../addresses.js';
import type { Backing } from './backing.js';

/** Neighbouring pages of an address space that are alike. With no file and no device, they start as zeros. */
export interface Range extends Readonly<Span> {
  readonly rights: number;
  /** The most that it may be given. */
  readonly mostRights: number;
  /** Its pages count against the limit only once they are written. */
  readonly isLazy: boolean;
  readonly device: Device | undefined;
  readonly file: Backing | undefined;
  /** Writes go to the file. Otherwise a page is the file's until it is written, and from then on a private copy. */
  readonly isShared: boolean;
  /** Added to an address, it gives the position in the file or the device. */
  readonly shift: number;
}

export type Kind = Omit<Range, 'start' | 'end'>;

export const PLAIN: Omit<Kind, 'rights' | 'isLazy'> = {
  mostRights: READ | WRITE | EXECUTE,
  device: undefined,
  file: undefined,
  isShared: false,
  shift: 0,
};

export const rangeOf = (start: number, end: number, rights: number, kind?: Partial<Kind>): Range => ({
  start,
  end,
  rights,
  isLazy: false,
  ...PLAIN,
  ...kind,
});

export const areAlike = (a: Kind, b: Kind): boolean =>
  a.rights === b.rights &&
  a.mostRights === b.mostRights &&
  a.isLazy === b.isLazy &&
  a.device === b.device &&
  a.file === b.file &&
  a.isShared === b.isShared &&
  a.shift === b.shift;
