import { join } from 'node:path';
import type { Machine } from '../machine/machine.js';
import { Tracer } from '../profile/tracer.js';
import { printTrace } from './output.js';
import { makeDirectory, writeOutput } from './output-file.js';
import type { TraceOptions } from './trace.js';

function dumpTranslations(machine: Machine, directory: string): void {
  const versions = new Map<number, number>();
  makeDirectory(directory);
  machine.onTranslate(({ address, name, source, wasm }) => {
    const version = (versions.get(address) ?? 0) + 1;
    versions.set(address, version);
    // A shell would expand the name's `$`.
    const stem = join(directory, `${name.replace('$', '-')}${version > 1 ? `.${version}` : ''}`);
    writeOutput(`${stem}.js`, `${source}\n`);
    if (wasm) writeOutput(`${stem}.wat`, `${wasm}\n`);
  });
}

export function startTracing(machine: Machine, { dumpJs, trace, traceMemory }: TraceOptions): void {
  if (dumpJs !== undefined) dumpTranslations(machine, dumpJs);
  if (!trace && !traceMemory) return;
  const tracer = new Tracer(machine.executor, printTrace);
  machine.executor.observe(tracer);
  if (traceMemory) machine.onMemory((access) => tracer.access(access));
}
