import { LebNumbers } from './leb128.js';
import { ifKnown } from './symbols.js';

/** What one reading of a source has to guess. The source is read again until every guess turns out to be right. */
export class Guesses {
  readonly lebNumbers: LebNumbers = new LebNumbers();
  /** A subsection starts where the one before it ends, and later lines may still add to that. */
  readonly subsectionStarts = new Map<string, number>();
  private sizes: number[] = [];
  private laterSizes: (() => number)[] = [];

  /** A size that may depend on symbols that come later. It then has the value that the last reading ended with. */
  size(evaluate: () => number): number {
    return ifKnown(evaluate) ?? this.sizes[this.laterSizes.push(evaluate) - 1] ?? 0;
  }

  /** Ends a reading, and says whether all its sizes were right. */
  settle(): boolean {
    const sizes = this.laterSizes.map((evaluate) => evaluate());
    const wereRight = sizes.every((size, index) => size === (this.sizes[index] ?? 0));
    [this.sizes, this.laterSizes] = [sizes, []];
    return this.lebNumbers.settle() && wereRight;
  }
}
