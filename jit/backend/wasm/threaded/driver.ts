// The loop that goes from block to block, and runs each as closures, in its batch or as a region.
import { OUTCOMES } from '../../../plan/closure-plan.js';
import { BUDGET_LEFT } from '../../../runtime/scratch.js';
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
  setLocal,
} from '../module/code.js';
import { loadWord, storeWord } from '../symbols.js';
import {
  BLOCK,
  CLOSURE_TOTAL,
  EXIT,
  EXIT_WORDS,
  followingBranch,
  INDIRECT,
  plus,
  REGION_TOTAL,
  RUNNING,
  read,
  SIZE_BITS,
  STOP_CODE,
  STOP_INDEX,
  STOP_MASK,
  STOPS,
  write,
} from './records.js';

/** Added to the driver's argument: run the block as closures, whatever its record says, and as far as the budget goes. */
export const AS_CLOSURES = 1;

const [current, left, at, outcome, index] = ['block', 'left', 'at', 'outcome', 'index'].map(getLocal);
const field = (name: keyof typeof BLOCK): Code => read(current, BLOCK[name]);
const stop = (why: keyof typeof STOPS): Code => code('return', [plus(current, STOPS[why])]);
const stopIf = (test: Code, why: keyof typeof STOPS, ...before: Code[]): Code =>
  ifElse(test, [...before, stop(why)], []);

function region(): Code[] {
  const exit = code('i32.add', [field('exits'), code('i32.mul', [outcome, i32(4 * EXIT_WORDS)])]);
  return [
    stopIf(code('i32.lt_s', [left, field('reserve')]), 'arrived'),
    setLocal('outcome', callThrough(field('region'), left, false)),
    storeWord(REGION_TOTAL, code('i32.add', [loadWord(REGION_TOTAL), code('i32.sub', [left, loadWord(BUDGET_LEFT)])])),
    setLocal('at', exit),
    stopIf(code('i32.eqz', [read(at, EXIT.countdown)]), 'exited', storeWord(STOP_CODE, outcome)),
    write(at, EXIT.countdown, plus(read(at, EXIT.countdown), -1)),
    go('indirect', code('i32.eq', [read(at, EXIT.block), i32(INDIRECT)])),
    setLocal('block', read(at, EXIT.block)),
    go('blocks'),
  ];
}

function batch(): Code[] {
  return [
    setLocal('outcome', callThrough(field('batch'), current, false)),
    setLocal('block', code('i32.and', [outcome, i32(~STOP_MASK)])),
    go('blocks', code('i32.eq', [outcome, current])),
    code('return', [outcome]),
  ];
}

/** It stops like a failure, with the outcome `done`, where the budget ends within the block. */
function closures(): Code[] {
  const header = code('local.tee', [read(at, 0)], 'header');
  const operands = plus(at, 4);
  const failure = [storeWord(STOP_CODE, outcome), storeWord(STOP_INDEX, index)];
  return [
    setLocal('at', field('closures')),
    setLocal('index', i32(0)),
    setLocal('length', field('length')),
    block('loop', 'closures', [
      stopIf(code('i32.eq', [index, left]), 'failed', setLocal('outcome', i32(OUTCOMES.done)), ...failure),
      setLocal('outcome', callThrough(code('i32.shr_u', [header, i32(SIZE_BITS)]), operands, true)),
      stopIf(code('i32.gt_u', [outcome, i32(OUTCOMES.taken)]), 'failed', ...failure),
      setLocal('at', code('i32.add', [at, code('i32.and', [getLocal('header'), i32(2 ** SIZE_BITS - 1)])])),
      go('closures', code('i32.lt_u', [code('local.tee', [plus(index, 1)], 'index'), getLocal('length')])),
    ]),
    storeWord(BUDGET_LEFT, code('i32.sub', [left, index])),
    storeWord(CLOSURE_TOTAL, code('i32.add', [loadWord(CLOSURE_TOTAL), index])),
    go('indirect', field('changes')),
    setLocal('block', code('select', [field('taken'), field('next'), outcome])),
    go('blocks'),
  ];
}

/** A function of a block. It spends `BUDGET_LEFT`, and gives one of `STOPS`. */
export function driverModule(): Module {
  const checks = block('block', 'checked', [
    ifElse(getLocal('isForced'), [setLocal('isForced', i32(0)), go('checked')], []),
    ifElse(field('region'), region(), []),
    stopIf(
      code('i32.or', [code('i32.eqz', [field('countdown')]), code('i32.lt_s', [left, field('length')])]),
      'arrived',
    ),
    ifElse(field('batch'), batch(), []),
    write(current, BLOCK.countdown, plus(field('countdown'), -1)),
  ]);
  const loop = block('loop', 'blocks', [
    setLocal('left', loadWord(BUDGET_LEFT)),
    storeWord(RUNNING, current),
    block('block', 'indirect', [checks, ...closures()]),
    ...followingBranch('lost'),
    go('blocks'),
  ]);
  const names = ['block', 'left', 'at', 'outcome', 'index', 'length', 'header', 'isForced'];
  const start = [
    setLocal('isForced', code('i32.and', [current, i32(AS_CLOSURES)])),
    setLocal('block', code('i32.and', [current, i32(~AS_CLOSURES)])),
  ];
  return {
    name: 'driver',
    locals: new Map(names.map((name) => [name, 'i32'])),
    body: [...start, block('block', 'lost', [loop]), plus(current, STOPS.lost)],
    imports: [],
    hasTable: true,
  };
}
