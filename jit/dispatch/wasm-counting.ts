// The functions that closures and baseline code call under a profiler.
import { SP, X_OFFSET } from '../../src/core/layout.js';
import {
  block,
  type Code,
  callThrough,
  code,
  getLocal,
  go,
  i32,
  ifElse,
  type Module,
  plus,
  setLocal,
} from '../backend/wasm/module/code.js';
import { read } from '../backend/wasm/records.js';
import { loadWord, storeWord } from '../backend/wasm/symbols.js';
import { GAUGE, GAUGE_WORDS, SIZE_BITS, URGENT_NOTE } from '../runtime/records.js';
import { BUDGET_LEFT, IS_COUNTING, NOTE_BYTES, NOTES, NOTES_END, NOTES_LIMIT } from '../runtime/scratch.js';

const [argument, at, total] = ['argument', 'at', 'total'].map(getLocal);

const service = (name: string, body: readonly Code[], helpers?: readonly Module[]): Module => ({
  name,
  locals: new Map(['argument', 'at', 'total'].map((local) => [local, 'i32'])),
  body,
  imports: [],
  isForModules: true,
  helpers,
});

/** Adds an i32 to the counter at a place, which must be cheap to evaluate twice. */
export const addToCounter = (place: Code, amount: Code): Code =>
  code('i64.store', [place, code('i64.add', [code('i64.load', [place], 0), code('i64.extend_i32_u', [amount])])], 0);

/** Its argument is the place of a closure's operands, which is a word after its header. */
const gauge = (field: number): Code => read(argument, field - 1);

function gauging(): Module {
  const lanes = code('i32.popcnt', [code('i32.and', [code('i32.load', [at], 0), gauge(GAUGE.mask)])]);
  const words = block('loop', 'words', [
    setLocal('total', code('i32.add', [total, lanes])),
    go('words', code('i32.ne', [code('local.tee', [plus(at, 4)], 'at'), gauge(GAUGE.end)])),
  ]);
  const asking = setLocal('total', code('call', [gauge(GAUGE.counter)], 'count'));
  return service('gauge', [
    ifElse(gauge(GAUGE.mask), [setLocal('at', gauge(GAUGE.start)), words], [asking]),
    code('i32.mul', [total, loadWord(IS_COUNTING)]),
  ]);
}

const GAUGING = gauging();

const GAUGED = service(
  'gauged',
  [
    setLocal('total', code('call', [argument], 'gauge')),
    setLocal('at', code('i32.shr_u', [gauge(GAUGE_WORDS), i32(SIZE_BITS)])),
    setLocal('at', callThrough(at, plus(argument, 4 * GAUGE_WORDS), true)),
    ifElse(code('i32.eqz', [at]), [addToCounter(gauge(GAUGE.counter), total)], []),
    at,
  ],
  [GAUGING],
);

function noting(): Module {
  const entry = [argument, loadWord(BUDGET_LEFT), loadWord(X_OFFSET + 8 * SP)];
  const isFull = code('i32.ge_u', [plus(at, NOTE_BYTES), loadWord(NOTES_LIMIT)]);
  const isDue = code('i32.or', [isFull, code('i32.and', [argument, i32(URGENT_NOTE)])]);
  return service('note', [
    setLocal('at', loadWord(NOTES_END)),
    ...entry.map((value, index) => code('i32.store', [at, value], NOTES + 4 * index)),
    storeWord(NOTES_END, plus(at, NOTE_BYTES)),
    ifElse(isDue, [code('call', [i32(0)], 'count')], [i32(0)], 'i32'),
  ]);
}

export const NOTING: Module = noting();

/** In the order of `COUNTING_SLOTS`. */
export const COUNTING: readonly Module[] = [GAUGED, GAUGING, NOTING];
