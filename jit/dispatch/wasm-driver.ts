// The loop that goes from block to block in WebAssembly, and runs each as a region, as baseline code or as closures.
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
import { findingTarget, isJumpTarget, read, write } from '../backend/wasm/records.js';
import { loadWord, storeWord } from '../backend/wasm/symbols.js';
import {
  AS_CLOSURES,
  BLOCK,
  CALLS_LEFT,
  CLOSURE_TOTAL,
  ENDINGS,
  EXIT,
  EXIT_WORDS,
  INDIRECT,
  MODE_FIELD_MASK,
  MODE_KEYS,
  OUTCOMES,
  REGION_TOTAL,
  RUNNING,
  SIZE_BITS,
  SIZE_MASK,
  STOP_CODE,
  STOP_INDEX,
  STOP_MASK,
  STOPS,
  TIMING_PERIOD,
} from '../runtime/records.js';
import { BUDGET_LEFT, IS_COUNTING } from '../runtime/scratch.js';
import { MAX_CALL_DEPTH } from './policy.js';
import { addToCounter } from './wasm-counting.js';

const LOCALS = ['block', 'left', 'at', 'outcome', 'index', 'header', 'calls', 'returnSite', 'isForced'];
const [current, left, at, outcome, index, header, calls, returnSite, isForced] = LOCALS.map(getLocal);

const field = (name: keyof typeof BLOCK): Code => read(current, BLOCK[name]);
const tee = (name: string, value: Code): Code => code('local.tee', [value], name);
const when = (test: Code, ...body: Code[]): Code => ifElse(test, body, []);
const stop = (why: keyof typeof STOPS): Code => code('return', [plus(current, STOPS[why])]);
const addTo = (total: number, amount: Code): Code => storeWord(total, code('i32.add', [loadWord(total), amount]));

/** Calls one of the methods that the build compiles, for the current block. Without them, the dispatcher does the work. */
type Helping = (name: 'decode' | 'newTarget') => Code;

/** Goes on to the block that the latest branch to a register goes to, or else to the label `lost`. */
const following = (help: Helping): Code[] => [
  block('block', 'found', [
    block('block', 'new', [...findingTarget('at', 'new'), go('found')]),
    go('lost', code('i32.eqz', [tee('at', help('newTarget'))])),
  ]),
  setLocal('block', at),
];

function otherMode(): Code {
  const key = field('key');
  const wanted = code('i32.load', [code('i32.shl', [code('i32.and', [key, i32(MODE_FIELD_MASK)]), i32(2)])], MODE_KEYS);
  const isLast = code('i32.eqz', [field('otherMode')]);
  return when(
    code('i32.ne', [key, wanted]),
    when(isLast, stop('arrived')),
    setLocal('block', field('otherMode')),
    go('blocks'),
  );
}

const noting = (which: 'noteBefore' | 'noteAfter'): Code =>
  when(field(which), code('drop', [code('call', [field(which)], 'note')]));

function region(counts: boolean): Code[] {
  const spent = code('i32.sub', [left, loadWord(BUDGET_LEFT)]);
  const runs = field('regionCounter');
  const isTimed = code('i32.eqz', [code('i32.and', [code('i32.load', [runs], 0), i32(TIMING_PERIOD - 1)])]);
  return [
    ...(counts ? [when(isTimed, stop('arrived'))] : []),
    when(code('i32.lt_s', [left, field('regionReserve')]), stop('arrived')),
    setLocal('outcome', callThrough(field('region'), left, false)),
    addTo(REGION_TOTAL, spent),
    ...(counts ? [addToCounter(runs, i32(1)), addToCounter(plus(runs, 8), spent)] : []),
    setLocal('at', code('i32.add', [field('exits'), code('i32.mul', [outcome, i32(4 * EXIT_WORDS)])])),
    when(code('i32.eqz', [read(at, EXIT.countdown)]), storeWord(STOP_CODE, outcome), stop('exited')),
    write(at, EXIT.countdown, plus(read(at, EXIT.countdown), -1)),
    go('indirect', code('i32.eq', [read(at, EXIT.block), i32(INDIRECT)])),
    setLocal('block', read(at, EXIT.block)),
    go('blocks'),
  ];
}

/** Baseline code gives one of `STOPS` too. */
function baseline(): Code[] {
  const why = code('i32.and', [outcome, i32(STOP_MASK)]);
  return [
    storeWord(CALLS_LEFT, calls),
    setLocal('outcome', callThrough(field('baseline'), current, true)),
    setLocal('block', code('i32.and', [outcome, i32(~STOP_MASK)])),
    go('indirect', code('i32.eq', [why, i32(STOPS.lost)])),
    go('blocks', code('i32.eqz', [why])),
    code('return', [outcome]),
  ];
}

/** It stops like a failure, with the outcome `done`, where the budget ends within the block. */
function closures(counts: boolean): Code[] {
  const failure = [storeWord(STOP_CODE, outcome), storeWord(STOP_INDEX, index), stop('failed')];
  const slot = code('i32.shr_u', [tee('header', read(at, 0)), i32(SIZE_BITS)]);
  const noteChange = [
    write(current, BLOCK.taken, field('next')),
    write(current, BLOCK.next, at),
    write(current, BLOCK.changes, plus(field('changes'), 1)),
  ];
  return [
    ...(counts ? [noting('noteBefore')] : []),
    setLocal('at', field('closures')),
    setLocal('index', i32(0)),
    block('loop', 'closures', [
      when(code('i32.eq', [index, left]), setLocal('outcome', i32(OUTCOMES.done)), ...failure),
      when(code('i32.gt_u', [tee('outcome', callThrough(slot, plus(at, 4), true)), i32(OUTCOMES.taken)]), ...failure),
      setLocal('at', code('i32.add', [at, code('i32.and', [header, i32(SIZE_MASK)])])),
      go('closures', code('i32.lt_u', [tee('index', plus(index, 1)), field('length')])),
    ]),
    storeWord(BUDGET_LEFT, code('i32.sub', [left, index])),
    addTo(CLOSURE_TOTAL, index),
    ...(counts ? [addToCounter(field('counter'), loadWord(IS_COUNTING)), noting('noteAfter')] : []),
    when(
      code('i32.lt_u', [field('ending'), i32(ENDINGS.indirectCall)]),
      setLocal('block', code('select', [field('taken'), field('next'), outcome])),
      go('blocks'),
    ),
    ...findingTarget('at', 'indirect'),
    when(code('i32.ne', [at, field('next')]), ...noteChange),
  ];
}

/** From a block that ends in a call, to the function that it calls. */
const entering = (help: Helping): Code[] => [
  setLocal('returnSite', field('returnSite')),
  ifElse(code('i32.eq', [field('ending'), i32(ENDINGS.call)]), [setLocal('block', field('next'))], following(help)),
  // The caller's own driver then goes on with the function.
  when(code('i32.lt_s', [tee('calls', plus(loadWord(CALLS_LEFT), -1)), i32(0)]), stop('arrived')),
];

const starting = (): Code[] => [
  setLocal('isForced', code('i32.and', [current, i32(AS_CLOSURES)])),
  setLocal('block', code('i32.and', [current, i32(~AS_CLOSURES)])),
  setLocal('calls', i32(MAX_CALL_DEPTH)),
];

/**
 * A function of a block. It spends `BUDGET_LEFT`, and gives one of `STOPS`. Baseline code calls a driver of its own for
 * each of the guest's calls, which also ends when a branch comes back. The host's frames hold no state of the guest's,
 * so they can be given up at any time, as after a `longjmp`. One for a profiler is given the service that takes a `note`.
 */
export function driver(isForCall: boolean, methods: readonly Module[], note: Module | undefined): Module {
  const counts = note !== undefined;
  const help: Helping = (name) => (methods.length > 0 ? code('call', [current], name) : i32(0));
  const isNew = code('i32.and', [code('i32.eqz', [field('ending')]), code('i32.gt_s', [left, i32(0)])]);
  const checks = block('block', 'checked', [
    ...(isForCall ? [] : [when(isForced, setLocal('isForced', i32(0)), go('checked'))]),
    when(field('key'), otherMode()),
    when(field('region'), ...region(counts)),
    when(code('i32.eqz', [field('countdown')]), when(isNew, go('blocks', help('decode'))), stop('arrived')),
    when(code('i32.lt_u', [plus(field('baselineReserve'), -1), left]), ...baseline()),
    when(code('i32.lt_s', [left, field('length')]), stop('arrived')),
    write(current, BLOCK.countdown, plus(field('countdown'), -1)),
  ]);
  const returning = when(isJumpTarget(returnSite), storeWord(CALLS_LEFT, plus(calls, 1)), code('return', [i32(0)]));
  const loop = block('loop', 'blocks', [
    setLocal('left', loadWord(BUDGET_LEFT)),
    storeWord(RUNNING, current),
    block('block', 'indirect', [checks, ...closures(counts)]),
    ...(isForCall ? [returning] : []),
    ...following(help),
    go('blocks'),
  ]);
  return {
    name: `${counts ? 'counting ' : ''}${isForCall ? 'call' : 'driver'}`,
    locals: new Map(LOCALS.map((name) => [name, 'i32'])),
    body: [block('block', 'lost', [...(isForCall ? entering(help) : starting()), loop]), plus(current, STOPS.lost)],
    imports: [],
    isForModules: isForCall,
    helpers: note ? [...methods, note] : methods,
  };
}
