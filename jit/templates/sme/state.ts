import { ZT0_BYTES } from '../../../src/core/layout.js';
import { type STATE_FORMATS, WHOLE_TABLE } from '../../../src/isa/sme/state.js';
import { SWITCH_STATE, ZERO_TILES } from '../../runtime/streaming.js';
import { js, type Library, library, opening, type Templates, template } from '../template.js';

/** What follows a switch is for another mode, so it is in another block. NZCV may rest on a predicate of the old length. */
export const switching: Library = library(
  js`
  const switchTo = (value) => {
    if (!isClosure) return interpret();
    setNzcv(flags());
    callWithMemory(SWITCH_STATE, value);
    endBlock();
  };
`,
  { SWITCH_STATE },
);

export const STATE_TEMPLATES: Templates<typeof STATE_FORMATS> = {
  switchState: template(js`switchTo(mode ? svcr() | part : svcr() & ~part);`, switching),

  addStreamingLength: opening(['imm'], template(js`setX(d, x(n) + imm * (SVL / esize));`)),

  zeroTiles: opening(['imm'], template(js`callWithMemory(ZERO_TILES, unsigned(imm, 8));`, { ZERO_TILES })),

  transferArrayVector: template(
    js`
    const length = mode === WHOLE_TABLE ? ZT0_BYTES : SVL / 8;
    const vector = mode === WHOLE_TABLE ? lookUpTable() : arrayRow((x(s, 32) + slice) & (length - 1));
    const block = (op === 'load' ? readable : writable)(unsigned(x(n) + slice * length, 64), length);
    if (op === 'load') setZ(vector, 64, times(length / 8, (e) => load(block, 8 * e, 8)));
    else times(length / 8, (e) => store(block, 8 * e, 8, z(vector, e, 64)));
  `,
    { WHOLE_TABLE, ZT0_BYTES },
  ),
};
