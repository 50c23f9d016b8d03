import { PAGE_SIZE } from '../../../src/core/addresses.js';
import { type MEMORY_OPERATION_FORMATS, STAGE } from '../../../src/isa/base/memory-operations.js';
import { MOVE_BYTES, MOVES, NOT_MOVED } from '../../runtime/memory-operations.js';
import { js, opening, type Templates, template } from '../template.js';

/** Most copies and fills are this short. The prologue does them in line, and the host's own copy does the others. */
const SHORT = 64;
/** Longer ones are left to the interpreter. */
const LONGEST = 2 ** 30;

export const MEMORY_OPERATION_TEMPLATES: Templates<typeof MEMORY_OPERATION_FORMATS> = {
  // The hints in `imm2` change nothing.
  memoryOperation: opening(
    ['imm2'],
    template(
      js`
    const HS = 2;
    const isInPage = (address, size) => (address & (PAGE_SIZE - 1)) + size <= PAGE_SIZE;

    // Each range of sizes is covered by a few pieces of one width, the last of which may overlap the one before.
    const piecesOf = (size) =>
      [[16, SHORT], [8, 15], [4, 7], [1, 3]].flatMap(([bytes, longest]) =>
        times((longest + bytes - 1) / bytes, (i) => ({
          bytes,
          offset: i === 0 ? 0 : clamp(size - bytes, 0, i * bytes),
          isNeeded: size >= max(bytes, i * bytes + 1) && size <= longest,
        })),
      );

    const inLine = (to, from, size) => {
      const pieces = piecesOf(size);
      const source = op === 'set' ? 0 : readable(from, SHORT);
      const values = pieces.map(({ offset, bytes }) =>
        op === 'set' ? join(times(bytes, () => unsigned(from, 8)), 8) : load(source, offset, bytes),
      );
      const target = writable(to, SHORT);
      pieces.forEach(({ offset, bytes, isNeeded }, i) => {
        if (isNeeded) store(target, offset, bytes, values[i]);
      });
    };

    // The pointers move on by an offset. The interpreter could not take a checked copy back, so it does those.
    const onHost = (offset, left, isForward) => {
      guard(left < LONGEST && !isChecked);
      const request = MOVES[op] + part + (isForward ? 0 : MOVES.backwards);
      const done = callWithMemory(MOVE_BYTES, x(d) + offset, op === 'set' ? x(m) : x(m) + offset, left, request);
      guard(done !== NOT_MOVED);
      return done;
    };

    const prologue = () => {
      const [to, from, size] = [x(d), x(m), x(n)];
      const gap = unsigned(to, 56) - unsigned(from, 56);
      const isForward = op !== 'cpy' || gap <= 0 || gap >= size;
      const isShort = size <= SHORT && isInPage(to, SHORT) && (op === 'set' || isInPage(from, SHORT));
      if (isShort) inLine(to, from, unsigned(size, 7));
      const done = isShort ? size : onHost(isForward ? 0 : size, size, isForward);
      setX(d, to + (isForward ? size : 0));
      if (op !== 'set') setX(m, from + (isForward ? size : 0));
      setX(n, isForward ? done - size : size - done);
      setNzcv(0);
    };

    const laterStage = () => {
      const count = signed(x(n), 64);
      const isForward = op !== 'cpy' || count < 0;
      const left = unsigned(isForward ? -count : count, 64);
      if (count !== 0) guard(!holds(HS));
      const done = count === 0 || (part === STAGE.MAIN && left < PAGE_SIZE) ? 0 : onHost(count, left, isForward);
      setX(n, count + (isForward ? done : -done));
    };

    guard(n !== ZR);
    if (part === STAGE.PROLOGUE) prologue();
    else laterStage();
  `,
      { PAGE_SIZE, SHORT, LONGEST, STAGE, MOVE_BYTES, MOVES, NOT_MOVED },
    ),
  ),
};
