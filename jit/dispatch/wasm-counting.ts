// The functions that closures and baseline code call under a profiler.
import { SP_WORD } from '../../src/core/layout.js';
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
import { loadWord } from '../backend/wasm/symbols.js';
import { GAUGE, GAUGE_WORDS, SIZE_BITS } from '../runtime/records.js';
import { BUDGET_LEFT, IS_COUNTING } from '../runtime/scratch.js';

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
  const asking = setLocal('total', code('call', [gauge(GAUGE.number)], 'count'));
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

/** Takes a note with the method that the build has compiled, or else in JavaScript. */
export function noting(methods: readonly Module[]): Module {
  const inJavaScript = code('call', [code('i32.sub', [i32(0), argument])], 'count');
  const compiled = code('call', [argument, loadWord(BUDGET_LEFT), loadWord(4 * SP_WORD)], 'take');
  return service('note', [methods.length > 0 ? compiled : inJavaScript], methods);
}

/** With `noting`, these are in the order of `COUNTING_SLOTS`. */
export const GAUGE_SERVICES: readonly Module[] = [GAUGED, GAUGING];
