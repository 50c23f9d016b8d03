// Shifts by amounts that are not constants. WebAssembly shifts all lanes alike.
import { choose, type Op, operation } from '../../op.js';
import { narrowed, WORDS, word } from '../words.js';
import { column, firstOf, isUniform, type Lanes, type Packer } from './packer.js';
import { shuffle, truncate } from './shuffles.js';
import * as v from './vectors.js';

export type Shift = 'shl' | 'shr_s' | 'shr_u';

/** Two to the power of each lane's low byte, or zero if the lane cannot hold that. Each byte looks up its own bit. */
function powersOfTwo(exponents: Op, bits: number): Op {
  const size = bits / 8;
  const spread = shuffle(Array.from({ length: 16 }, (_, at) => ({ source: exponents, index: at - (at % size) })));
  const starts = v.constantLanes(8, (at) => 8 * (at % size));
  const powers = v.constantLanes(8, (at) => (at < 8 ? 1 << at : 0));
  return v.vector('i8x16.swizzle', powers, v.onIntegers('sub', 8, spread, starts));
}

/** The host takes an amount modulo the size of a lane, where a longer shift must leave nothing. */
function byOneAmount(name: Shift, values: Op, amount: Op, most: number, bits: number): Op {
  const shifted = (places: Op): Op => v.onIntegers(name, bits, values, narrowed(places));
  if (most < bits) return shifted(amount);
  const isWithin = WORDS.lessUnsigned(amount, word(bits));
  return name === 'shr_s'
    ? shifted(WORDS.select(isWithin, amount, word(bits - 1)))
    : choose(isWithin, shifted(amount), v.ZEROS);
}

/** Each of two lanes gets a shift of its own. */
function byTwoAmounts(name: Shift, values: Op, places: Op, most: number): Op {
  const isSigned = name === 'shr_s';
  // Hosts have no signed shift of such lanes, and a shift of the inverse does as well.
  const sign = v.shiftRight(values, 63, 64, true);
  const shifted = [0, 2].map((lane) => {
    const amount = operation('i32x4.extract_lane', 'i32', [places], lane);
    return v.onIntegers(isSigned ? 'shr_u' : name, 64, isSigned ? v.xor(values, sign) : values, amount);
  });
  const joined = shuffle(Array.from({ length: 16 }, (_, index) => ({ source: shifted[index >> 3], index })));
  const kept = most < 64 ? joined : v.and(joined, v.less(places, v.repeated(64, 64), 64, true));
  return isSigned ? v.xor(kept, sign) : kept;
}

/** A shift to the right is the upper part of a product. */
function byProducts(name: Shift, values: Op, places: Op, bits: number): Op {
  if (name === 'shl') return v.onIntegers('mul', bits, values, powersOfTwo(places, bits));
  if (name === 'shr_s') {
    const sign = v.shiftRight(values, bits - 1, bits, true);
    return v.xor(byProducts('shr_u', v.xor(values, sign), places, bits), sign);
  }
  const factors = powersOfTwo(v.onIntegers('sub', 8, v.repeated(bits - 1, 8), places), bits);
  const halves = ['low', 'high'].map((half) => {
    const products = v.onIntegers(`extmul_${half}_${v.shapeOf(bits)}_u`, 2 * bits, values, factors);
    return v.shiftRight(products, bits - 1, 2 * bits, false);
  });
  return bits === 16 ? v.onIntegers('narrow_i32x4_u', 16, ...halves) : truncate(halves, 64, 32, 4);
}

/** Each bit of the amounts takes a step. */
function bySteps(name: Shift, values: Op, places: Op, most: number, bits: number): Op {
  let result = values;
  for (let step = 1; step <= most; step *= 2) {
    const bit = v.repeated(step, bits);
    const shifted =
      name === 'shl' ? v.shiftLeft(result, step, bits) : v.shiftRight(result, step, bits, name === 'shr_s');
    result = v.blend(v.onIntegers('eq', bits, v.and(places, bit), bit), shifted, result);
  }
  return result;
}

export function shiftedByLane(packer: Packer, lanes: Lanes, bits: number, name: Shift): Op | undefined {
  const amounts = column(lanes, 1);
  const most = Math.max(...amounts.map((amount) => amount?.max ?? 0));
  const values = (): Op => packer.pack(column(lanes, 0), bits);
  if (isUniform(amounts)) return byOneAmount(name, values(), packer.word(firstOf(amounts)), most, bits);
  if (bits === 64) return byTwoAmounts(name, values(), packer.pack(amounts, bits), most);
  if (most >= 2 ** bits) return undefined;
  const places = packer.pack(amounts, bits);
  return bits > 8 && most < 128
    ? byProducts(name, values(), places, bits)
    : bySteps(name, values(), places, most, bits);
}
