import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { measure, printRow } from './measure.js';

const PROGRAMS = [
  {
    name: 'Three instructions (budget: 2)',
    command: ['aarch64-linux-gnu-gcc', '-xassembler', '-static', '-nostdlib'],
    source: '.globl _start\n_start: mov x0, 0; mov x8, 93; svc 0\n',
  },
  {
    name: 'A static C hello',
    command: ['aarch64-linux-gnu-gcc', '-xc', '-static'],
    source: '#include <stdio.h>\nint main() { printf("hello %d\\n", 1); }',
  },
  {
    name: 'A dynamic C++ hello',
    command: ['aarch64-linux-gnu-g++', '-xc++'],
    source: '#include <iostream>\nint main() { std::cout << "hello" << std::endl; }',
  },
];

/** A setting such as NODE_EXTRA_CA_CERTS would slow both sides alike, and so flatter the ratio. */
const PLAIN = { env: {}, timeout: 60_000 };

const node =
  (...args: string[]) =>
  (): void =>
    void execFileSync(process.execPath, args, PLAIN);

function peakMegabytes(program: string): string {
  const report =
    'process.on("exit", () => require("fs").writeSync(2, String(process.resourceUsage().maxRSS))); require("./dist/cli.js")';
  const { stderr } = spawnSync(process.execPath, ['-e', report, '--', 'svejit', 'run', program], {
    ...PLAIN,
    encoding: 'utf8',
  });
  return `${(Number(stderr) / 1024).toFixed(0)} MB`;
}

/** The whole command against `node -e 0`, where there is a cross compiler. */
export function start(): void {
  const folder = mkdtempSync(join(tmpdir(), 'svejit-bench-'));
  const program = join(folder, 'hello');
  try {
    for (const {
      name,
      command: [compiler, ...flags],
      source,
    } of PROGRAMS) {
      if (spawnSync(compiler, [...flags, '-O2', '-o', program, '-'], { input: source }).status !== 0) {
        printRow(name, `needs ${compiler}`);
        continue;
      }
      const [ours, bare] = measure([node('dist/cli.js', 'run', program), node('-e', '0')]);
      printRow(`${name}, against node -e 0`, `${(ours / bare).toFixed(2)} times`, peakMegabytes(program));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
