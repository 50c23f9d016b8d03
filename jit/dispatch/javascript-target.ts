import type { Cpu } from '../../src/core/cpu.js';
import { type Factory, JavaScriptCompiler } from '../backend/js/compiler.js';
import type { Run } from '../backend/wasm/instantiate.js';
import type { Blocks } from '../cache/blocks.js';
import type { JavaScriptForm } from '../forms/form.js';
import { scriptName } from '../forms/prebuilt-forms.js';
import { prebuilt } from '../prebuilt.js';
import type { Link } from '../runtime/links.js';
import { BEFORE, COUNTING_SLOT, COUNTING_WORDS, SIZE_BITS } from '../runtime/records.js';
import { javaScriptDriver } from './javascript-driver.js';
import type { Target } from './target.js';

/** Closures whose forms are JavaScript functions. The dispatcher calls regions itself. */
export class JavaScriptTarget implements Target {
  readonly language = 'js';
  readonly compiler: JavaScriptCompiler;
  readonly drive: Run;
  /** The function in each slot. */
  private readonly runs: Run[];

  constructor(cpu: Cpu, blocks: Blocks, linkNamed: (name: string) => Link, count: (report: number) => void) {
    const { words } = blocks;
    const counting = (at: number): number => {
      count((words[at] << 3) | BEFORE);
      const outcome = this.runs[words[at + 1] >> SIZE_BITS](at + COUNTING_WORDS);
      count((words[at] << 3) | outcome);
      return outcome;
    };
    this.compiler = new JavaScriptCompiler(cpu, linkNamed);
    this.runs = Array.from({ length: COUNTING_SLOT + 1 }, () => counting);
    this.drive = javaScriptDriver(blocks, this.runs);
  }

  hostFuses(): boolean {
    return false;
  }

  fixesLength(): boolean {
    return false;
  }

  load(form: JavaScriptForm): number {
    const { compiler } = this;
    const script = form.packed && prebuilt()?.evaluated<Factory<Run>[]>(scriptName(form.packed[0]));
    return (
      this.runs.push(
        script ? compiler.link(script[form.packed[1]], form.links) : compiler.compile<Run>(form, '', 'form'),
      ) - 1
    );
  }

  /** Each function is compiled as it is loaded. */
  flush(): void {}
}
