import type { Cpu } from '../../src/core/cpu.js';
import { SP_WORD } from '../../src/core/layout.js';
import { IS_COUNTING, NOTE_BYTES, NOTES, NOTES_END, NOTES_LIMIT, NOTES_ROOM } from '../runtime/scratch.js';
import { NOTE_KINDS, type Note, type Recorder } from './recorder.js';

const [FIRST_WORD, END_WORD] = [NOTES / 4, NOTES_END / 4];

/**
 * Generated code notes each call and return in a list in the buffer: the note's number, its budget and SP. They reach the
 * follower in batches. A number has the kind in its low three bits, and the kinds from `URGENT_NOTE` on cannot wait.
 */
export class Notes<Owner> {
  private readonly words: Int32Array;
  private readonly owners: Owner[] = [];
  private readonly numbers: Map<Owner, number> = new Map();
  /** What is left of the whole run's budget, beyond that of the code that is running. */
  private reserve = 0;

  constructor(
    cpu: Cpu,
    private readonly recorder: Recorder<Owner>,
  ) {
    this.words = cpu.elements(Int32Array, 0, (NOTES + NOTES_ROOM) / 4);
  }

  /** 0 for none. */
  numberOf(note: Note | undefined, owner: Owner): number {
    if (!note) return 0;
    if (!this.numbers.has(owner)) this.numbers.set(owner, 8 * this.owners.push(owner));
    return (this.numbers.get(owner) as number) + NOTE_KINDS.indexOf(note);
  }

  start(budget: number): void {
    this.recorder.follower.mark = budget;
    this.words[END_WORD] = 0;
    this.flush();
  }

  /** Comes before some code is given a part of the budget. */
  keepBack(reserve: number): void {
    if (this.words[END_WORD] !== 0) this.flush();
    this.reserve = reserve;
  }

  /** Every way out of a function has a note, so what has run since the last one is in the function where the run ends. */
  stop(left: number, pc: number): void {
    const { recorder } = this;
    this.flush();
    if (left !== recorder.follower.mark) recorder.follower.take('leave', recorder.ownerAt(pc), left, 0);
  }

  /** For JavaScript, which has no need of the list. */
  take(number: number, budget: number): void {
    this.pass(number, budget, this.words[SP_WORD]);
    this.publish();
  }

  flush(): void {
    const { words } = this;
    const end = FIRST_WORD + (words[END_WORD] >> 2);
    for (let at = FIRST_WORD; at < end; at += NOTE_BYTES / 4) this.pass(words[at], words[at + 1], words[at + 2]);
    words[END_WORD] = 0;
    this.publish();
  }

  private pass(number: number, budget: number, sp: number): void {
    this.recorder.follower.take(NOTE_KINDS[number & 7], this.owners[(number >> 3) - 1], budget + this.reserve, sp);
  }

  private publish(): void {
    const { isCounting, needsEachNote } = this.recorder.follower;
    this.words[IS_COUNTING / 4] = Number(isCounting);
    this.words[NOTES_LIMIT / 4] = needsEachNote ? 0 : NOTES_ROOM - NOTE_BYTES;
  }
}
