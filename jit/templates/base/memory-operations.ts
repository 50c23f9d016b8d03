import { PAGE_SIZE } from '../../../src/core/addresses.js';
import { type MEMORY_OPERATION_FORMATS, STAGE } from '../../../src/isa/base/memory-operations.js';
import { js, type Templates, template } from '../template.js';

/** Most copies and fills are this short. The prologue does them whole, and the interpreter's host copy all others. */
const SHORT = 64;

export const MEMORY_OPERATION_TEMPLATES: Templates<typeof MEMORY_OPERATION_FORMATS> = {
  memoryOperation: template(
    js`
    const withinPage = (address, size) => {
      guard((address & (PAGE_SIZE - 1)) + size <= PAGE_SIZE);
      return address;
    };

    // Each range of sizes is covered by a few pieces of one width, the last of which may overlap the one before.
    const piecesOf = (size) =>
      [[16, SHORT], [8, 15], [4, 7], [1, 3]].flatMap(([bytes, longest]) =>
        times((longest + bytes - 1) / bytes, (i) => ({
          bytes,
          offset: i === 0 ? 0 : clamp(size - bytes, 0, i * bytes),
          isNeeded: size >= max(bytes, i * bytes + 1) && size <= longest,
        })),
      );

    const prologue = () => {
      guard(x(n) <= SHORT);
      const size = unsigned(x(n), 7);
      const [to, from] = [withinPage(smallX(d), size), op === 'set' ? 0 : withinPage(smallX(m), size)];
      const pieces = piecesOf(size);
      const source = op === 'set' ? 0 : readable(from, SHORT);
      const values = pieces.map(({ offset, bytes }) =>
        op === 'set' ? join(times(bytes, () => unsigned(x(m), 8)), 8) : load(source, offset, bytes),
      );
      const target = writable(to, SHORT);
      pieces.forEach(({ offset, bytes, isNeeded }, i) => {
        if (isNeeded) store(target, offset, bytes, values[i]);
      });
      const gap = unsigned(to, 56) - unsigned(from, 56);
      const step = op === 'cpy' && gap > 0 && gap < size ? 0 : size;
      setX(d, to + step);
      if (op !== 'set') setX(m, from + step);
      setX(n, 0);
      setNzcv(0);
    };

    guard(n !== ZR);
    if (part === STAGE.PROLOGUE) prologue();
    else guard(x(n) === 0);
  `,
    { PAGE_SIZE, SHORT, STAGE },
  ),
};
