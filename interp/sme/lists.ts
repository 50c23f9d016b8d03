import { times } from '../../src/core/big-integers.js';
import { SPARE } from '../../src/core/layout.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { D, PART, VECTOR_OPERANDS } from '../../src/isa/lists.js';
import type { Handler } from '../semantics.js';
import { arrayPlace, asForZa, registerPlace } from './array.js';

/**
 * Runs a family for each member of an instruction's lists. The destination, and each operand in ZA, is copied to a spare
 * vector for it. So no result is written until all sources have been read.
 */
export const overLists =
  (handler: Handler): Handler =>
  (cpu, instruction) => {
    const { vectors, rows, lists, za, esize } = instruction;
    const turn = (member: number, row: number): (() => void) => {
      const single: Instruction = Object.create(instruction);
      const places = VECTOR_OPERANDS.map((name, index) => {
        if (lists & (1 << index)) single[name] = (instruction[name] + member) % 32;
        const isInZa = za & (1 << index);
        if (!isInZa && name !== 'd') return undefined;
        const place = isInZa ? arrayPlace(cpu, instruction, member, row) : registerPlace(cpu, single.d, esize);
        single[name] = SPARE + index;
        registerPlace(cpu, single[name], esize).write(place.read());
        return place;
      });
      if (rows > 1) single.part = single.part2 = row;
      if (lists & PART) single.part = member;
      handler(cpu, single);
      const results = places.map((place, index) => place && registerPlace(cpu, SPARE + index, esize).read());
      // A source in ZA may have been cleared, unless it is the destination too.
      return () => {
        for (const [index, result] of results.entries())
          if (result && (index === 0 || !(za & D))) places[index]?.write(result);
      };
    };
    const run = (): (() => void)[] => times(vectors * rows, (index) => turn(Math.floor(index / rows), index % rows));
    for (const commit of za & D ? asForZa(cpu, run) : run()) commit();
  };
