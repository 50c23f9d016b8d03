import type { Cpu } from '../../src/core/cpu.js';
import { type Factory, JavaScriptCompiler } from '../backend/js/compiler.js';
import type { Run } from '../backend/wasm/instantiate.js';
import type { Blocks } from '../cache/blocks.js';
import type { JavaScriptForm } from '../forms/form.js';
import { scriptName } from '../forms/prebuilt-forms.js';
import { prebuilt } from '../prebuilt.js';
import type { Probe } from '../profiling/probe.js';
import type { Link } from '../runtime/links.js';
import { COUNTING_SLOTS, GAUGE, GAUGE_WORDS, OUTCOMES, SIZE_BITS } from '../runtime/records.js';
import { IS_COUNTING } from '../runtime/scratch.js';
import { javaScriptDriver } from './javascript-driver.js';
import type { Target } from './target.js';

/** Closures whose forms are JavaScript functions. The dispatcher calls regions itself. */
export class JavaScriptTarget implements Target {
  readonly language = 'js';
  readonly compiler: JavaScriptCompiler;
  readonly drive: Run;
  /** The function in each slot. */
  private readonly runs: Run[];

  constructor(cpu: Cpu, blocks: Blocks, linkNamed: (name: string) => Link, probe: Probe | undefined) {
    const { words } = blocks;
    const gauged = (at: number): number => {
      const counter = words[at - 1 + GAUGE.counter];
      const lanes = words[IS_COUNTING >> 2] && (probe as Probe).lanesOf(words[at - 1 + GAUGE.number]);
      const outcome = this.runs[words[at - 1 + GAUGE_WORDS] >> SIZE_BITS](at + GAUGE_WORDS);
      if (outcome === OUTCOMES.done) probe?.counters.add(counter, lanes);
      return outcome;
    };
    this.compiler = new JavaScriptCompiler(cpu, linkNamed);
    this.runs = Array.from({ length: COUNTING_SLOTS.gauged + 1 }, () => gauged);
    this.drive = javaScriptDriver(blocks, this.runs, probe);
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
