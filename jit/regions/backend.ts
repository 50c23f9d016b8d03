// What the translator asks of a back end.

import type { Lowering } from '../backend/lowering.js';
import type { Statement } from '../backend/statements.js';
import type { RegionCode } from '../cache/translations.js';
import type { Style } from './block-plan.js';

export interface RegionOptions {
  readonly name: string;
  readonly usesLocals: boolean;
  /** People will read its text. */
  readonly isAnnotated: boolean;
  readonly isCounted: boolean;
  readonly callsRoutine: boolean;
}

export interface Backend {
  readonly style: Style;
  /** It has a fused multiply-add. */
  readonly fuses: boolean;
  /** How many ops a function should have at most, and how many make it worth translating again to have fewer. */
  readonly maxSize: number;
  readonly sizeLimit: number;
  newLowering(): Lowering;
  compileRegion(body: readonly Statement[], options: RegionOptions): RegionCode;
}
