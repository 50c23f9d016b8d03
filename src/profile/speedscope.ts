import type { Profile } from './profile.js';

/** Speedscope's "sampled" format, with one sample for each call stack, weighted by its instructions. */
export function speedscopeFile({ stacks, instructions, vl }: Profile): string {
  const names = new Map<string, number>();
  const paths: number[][] = [];
  for (const { name: symbol, demangled, caller } of stacks) {
    const name = demangled ?? symbol;
    if (!names.has(name)) names.set(name, names.size);
    paths.push([...(caller === null ? [] : paths[caller]), names.get(name) as number]);
  }
  const file = {
    $schema: 'https://www.speedscope.app/file-format-schema.json',
    exporter: 'svejit',
    shared: { frames: Array.from(names.keys(), (name) => ({ name })) },
    profiles: [
      {
        type: 'sampled',
        name: `Instructions at VL ${vl}`,
        unit: 'none',
        startValue: 0,
        endValue: instructions,
        samples: paths.filter((_, index) => stacks[index].instructions > 0),
        weights: stacks.map((frame) => frame.instructions).filter((weight) => weight > 0),
      },
    ],
  };
  return `${JSON.stringify(file)}\n`;
}
