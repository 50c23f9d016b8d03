// Does in 32 bits what needs no more. The host's first compiler folds nothing, and its second keeps each cut to 32 bits.
import { type Code, code, i32, type Symbolic } from './module/code.js';

const LOW_HALF = 2 ** 32 - 1;
/** The low half of their result owes nothing to the high halves of their operands. */
const CLOSED = new Set(['i64.add', 'i64.sub', 'i64.mul', 'i64.and', 'i64.or', 'i64.xor']);
const BITWISE = new Set(['i64.and', 'i64.or', 'i64.xor']);
const COMPARISONS = new Set(['i64.eq', 'i64.ne', 'i64.lt_s', 'i64.lt_u']);

const numberIn = ({ name, immediate }: Code): number =>
  (name === 'i64.const' || name === 'i32.const') && typeof immediate !== 'object' ? Number(immediate) : Number.NaN;

const isUnsigned = (value: Code): boolean =>
  value.name === 'i64.extend_i32_u' || value.name === 'i64.load32_u' || numberIn(value) >>> 0 === numberIn(value);
/** A hole has 32 bits. */
const isSigned = (value: Code): boolean =>
  value.name === 'i64.extend_i32_s' ||
  value.name === 'i64.load32_s' ||
  (value.name === 'i64.const' && (typeof value.immediate === 'object' || (numberIn(value) | 0) === numberIn(value)));

const hasNoEffect = ({ name, args }: Code): boolean =>
  (name === 'local.get' || name.startsWith('i')) && name !== 'if' && args.every(hasNoEffect);

/** The low half of a word. */
export function wrap(value: Code): Code {
  const { name, args, immediate } = value;
  if (name.startsWith('i64.extend_i32')) return args[0];
  if (name === 'i64.load' || name.startsWith('i64.load32_')) return code('i32.load', args, immediate);
  if (name === 'i64.const' && typeof immediate === 'object') return code('i32.const', undefined, immediate as Symbolic);
  if (name === 'i64.const') return i32(Number(BigInt.asIntN(32, BigInt(immediate as number))));
  const second = args.length === 2 ? numberIn(args[1]) : Number.NaN;
  if (name === 'i64.shl' && second < 32) return code('i32.shl', [wrap(args[0]), i32(second)]);
  if (name === 'i64.shl' && second < 64 && hasNoEffect(args[0])) return i32(0);
  if (!CLOSED.has(name)) return code('i32.wrap_i64', [value]);
  if (name === 'i64.and' && second === LOW_HALF) return wrap(args[0]);
  const amount = name === 'i64.and' && args[0].name === 'i64.shr_u' ? numberIn(args[0].args[1]) : Number.NaN;
  if (second >= 0 && second * 2 ** amount <= LOW_HALF) {
    const shifted = code('i32.shr_u', [wrap(args[0].args[0]), i32(amount)]);
    return second === LOW_HALF >>> amount ? shifted : code('i32.and', [shifted, i32(second)]);
  }
  const [left, right] = args.map(wrap);
  return name === 'i64.or' && numberIn(right) === 0 ? left : code(`i32${name.slice(3)}`, [left, right]);
}

/** An instruction whose operands are as narrow as they can be already. */
export function narrow(value: Code): Code {
  const { name, args, immediate } = value;
  if (name === 'i32.wrap_i64') return wrap(args[0]);
  if (name === 'i16x8.splat' && args[0].args[0]?.name === 'i64.load16_u' && args[0].name === 'i32.wrap_i64')
    return code('v128.load16_splat', args[0].args[0].args, args[0].args[0].immediate);
  if (name === 'i64.extend32_s') return code('i64.extend_i32_s', [wrap(args[0])]);
  if (name === 'i64.store32') return code('i32.store', [args[0], wrap(args[1])], immediate);
  if (BITWISE.has(name) && (name === 'i64.and' ? args.some(isUnsigned) : args.every(isUnsigned)))
    return code('i64.extend_i32_u', [wrap(value)]);
  if (!COMPARISONS.has(name)) return value;
  if (args.every(isUnsigned)) return code(`i32${name.slice(3).replace('_s', '_u')}`, args.map(wrap));
  return args.every(isSigned) ? code(`i32${name.slice(3)}`, args.map(wrap)) : value;
}
