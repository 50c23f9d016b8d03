// A batch is many warm blocks in one function, made by pasting their stencils end to end. That is many times quicker
// than translating a region, and saves the call of each closure.
import { BUDGET_LEFT } from '../../../runtime/scratch.js';
import type { Form } from '../form.js';
import { block, type Code, code, getLocal, go, i32, ifElse, type Module, setLocal } from '../module/code.js';
import { COMMON_LOCALS } from '../stencil.js';
import { loadWord, SERVICES, storeWord } from '../symbols.js';
import { BLOCK, followingBranch, plus, read, STOP_CODE, STOP_INDEX, STOPS } from './records.js';

export interface Member {
  readonly record: number;
  /** Each instruction's form, the name under which its function is imported, and the place of its operands. */
  readonly closures: readonly { readonly form: Form; readonly name: string; readonly operands: number }[];
}

const [left, current, exit, at] = ['left', 'block', 'exit', 'at'].map(getLocal);

/** Hosts predict a few comparisons better than one jump through a table. */
function search(first: number, end: number): Code {
  if (end - first === 1) return go(`${first}`);
  const middle = (first + end) >> 1;
  return ifElse(code('i32.lt_u', [at, i32(middle)]), [search(first, middle)], [search(middle, end)]);
}

class BatchBuilder {
  readonly imports: string[] = [...SERVICES];
  private readonly places: Map<number, number>;

  constructor(
    private readonly members: readonly Member[],
    /** The CPU's state, with the records. */
    private readonly words: Int32Array,
  ) {
    this.places = new Map(members.map(({ record }, place) => [record, place]));
  }

  private closure(
    { form, name, operands }: Member['closures'][number],
    index: number,
    isLast: boolean,
    output: Code[],
  ): void {
    if (form.stencil.canFail) output.push(setLocal('at', i32(index)));
    if (form.isPasted) {
      output.push(form.pasted(this.words, operands / 4));
      return;
    }
    if (!this.imports.includes(name)) this.imports.push(name);
    const outcome = code('local.tee', [code('call', [i32(operands)], name)], 'exit');
    output.push(go('body', code('i32.gt_u', [outcome, i32(1)])));
    if (isLast) output.push(go('taken', exit));
  }

  private goTo(record: number, from: number): Code[] {
    const place = this.places.get(record);
    if (place === undefined) return [setLocal('block', i32(record)), go('leave')];
    return place > from
      ? [go(`${place}`)]
      : place === from
        ? [go('again')]
        : [setLocal('at', i32(place)), go('search')];
  }

  private member(place: number): Code {
    const { record, closures } = this.members[place];
    const field = (name: keyof typeof BLOCK): number => this.words[record / 4 + BLOCK[name]];
    const countdown = record + 4 * BLOCK.countdown;
    const body: Code[] = [
      setLocal('block', i32(record)),
      setLocal('left', plus(left, -closures.length)),
      setLocal('at', plus(loadWord(countdown), -1)),
      go('refused', code('i32.lt_s', [code('i32.or', [left, at]), i32(0)])),
      storeWord(countdown, at),
    ];
    for (const [index, closure] of closures.entries())
      this.closure(closure, index, index === closures.length - 1, body);
    body.push(...(field('changes') ? [go('indirect')] : this.goTo(field('next'), place)));
    const attempt = block('block', 'taken', [block('block', 'body', body), go('failed')]);
    const isConditional = !field('changes') && field('taken') !== 0;
    const whole = isConditional ? [attempt, ...this.goTo(field('taken'), place)] : [attempt];
    return block(
      (isConditional && field('taken') === record) || field('next') === record ? 'loop' : 'block',
      'again',
      whole,
    );
  }

  body(slot: number): Code[] {
    let inner = [search(0, this.members.length)];
    for (let place = 0; place < this.members.length; place++)
      inner = [block('block', `${place}`, inner), this.member(place)];
    const loop = block('loop', 'search', [
      block('block', 'indirect', inner),
      ...followingBranch('lost'),
      setLocal('at', read(current, BLOCK.place)),
      go('search', code('i32.eq', [read(current, BLOCK.batch), i32(slot)])),
    ]);
    const stopping = (label: string, within: Code[], ...details: Code[]): Code[] => [
      block('block', label, [...within, go('leave')]),
      ...details,
      setLocal('block', plus(current, label === 'lost' ? STOPS.lost : STOPS.failed)),
    ];
    // A block is paid for as it starts.
    const refund = setLocal('left', code('i32.add', [left, read(current, BLOCK.length)]));
    const running = stopping('lost', [block('block', 'refused', [loop, go('leave')]), refund]);
    const all = stopping('failed', running, refund, storeWord(STOP_CODE, exit), storeWord(STOP_INDEX, at));
    return [
      setLocal('left', loadWord(BUDGET_LEFT)),
      setLocal('at', read(getLocal('argument'), BLOCK.place)),
      block('block', 'leave', all),
      storeWord(BUDGET_LEFT, left),
      current,
    ];
  }
}

/** A function of one of its blocks, like the driver. `slot` is where it will be in the driver's table. */
export function batchModule(members: readonly Member[], words: Int32Array, slot: number): Module {
  const builder = new BatchBuilder(members, words);
  return { name: 'batch', locals: COMMON_LOCALS, body: builder.body(slot), imports: builder.imports };
}
