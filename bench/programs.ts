// Whole programs from start to exit, most of them Debian's own arm64 builds.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { printRow } from './measure.js';
import { build, geometricMean, qemu, svejit, timed, WORK } from './processes.js';

const PACKAGES = [
  'libopenblas0-pthread',
  'libsleef3',
  'perl-base',
  'mawk',
  'gzip',
  'xz-utils',
  'jq',
  'libgtest-dev',
  'libstdc++6',
];
const ROOT = join(WORK, `debian-${PACKAGES.length}`);
const LIBRARIES = join(ROOT, 'usr/lib/aarch64-linux-gnu');

/** It keeps its own lists of packages, and installs nothing. */
function fetchPackages(): void {
  const apt = join(WORK, 'apt');
  for (const folder of ['lists/partial', 'archives/partial', 'root']) mkdirSync(join(apt, folder), { recursive: true });
  writeFileSync(join(apt, 'status'), '');
  const settings = {
    'APT::Architecture': 'arm64',
    'APT::Architectures::': 'arm64',
    'APT::Sandbox::User': 'root',
    'Dir::State': apt,
    'Dir::State::status': join(apt, 'status'),
    'Dir::Cache': apt,
  };
  const flags = ['-qq', ...Object.entries(settings).map(([name, value]) => `-o${name}=${value}`)];
  for (const command of [['update'], ['install', '--download-only', '--no-install-recommends', ...PACKAGES]])
    execFileSync('apt-get', [...flags, ...command], { stdio: 'inherit' });
  for (const name of readdirSync(join(apt, 'archives')).filter((file) => file.endsWith('.deb')))
    execFileSync('dpkg', ['--extract', join(apt, 'archives', name), join(apt, 'root')]);
  renameSync(join(apt, 'root'), ROOT);
}

type Program = readonly [name: string, vl: number, argv: readonly string[]];

function groups(): Record<string, Program[]> {
  if (!existsSync(ROOT)) fetchPackages();
  const linked = (source: string, library: string): string =>
    build('gcc', source, join(LIBRARIES, library), '-Wl,--allow-shlib-undefined');
  const tool = (name: string): string =>
    [join(ROOT, 'usr/bin', name), join(ROOT, 'bin', name)].find(existsSync) as string;
  const data = join(LIBRARIES, 'libsleef.so.3');
  const suite = build('g++', 'case.cpp', '-idirafter', join(ROOT, 'usr/include'), join(LIBRARIES, 'libgtest.a'));
  return {
    start: [['One GoogleTest case', 512, [suite, '--gtest_filter=*/33', '--gtest_print_time=0']]],
    SVE: [
      ["OpenBLAS's dgesv", 256, [linked('solve.c', 'openblas-pthread/libopenblas.so.0')]],
      ["SLEEF's special functions", 512, [linked('special.c', 'libsleef.so.3')]],
      ['C++ algorithms', 512, [build('g++', 'pipeline.cpp', '-static')]],
    ],
    general: [
      ['perl', 512, [tool('perl'), '-e', '$h{$_ % 3001} .= chr(65 + $_ % 26) for 1..400000; print length join "", %h']],
      ['mawk', 512, [tool('mawk'), 'BEGIN { for (i = 0; i < 400000; i++) s[i % 999] += length(i "x"); print s[7] }']],
      ['gzip', 512, [tool('gzip'), '-9nc', data]],
      ['xz', 512, [tool('xz'), '-T1', '-3c', data]],
      ['jq', 512, [tool('jq'), '-n', '[range(40000) | {a: ., b: (. % 97 | tostring)}] | group_by(.b) | length']],
    ],
  };
}

const PATH = [join(LIBRARIES, 'openblas-pthread'), LIBRARIES, join(ROOT, 'lib/aarch64-linux-gnu')].join(':');

/** The best of some runs. The first run of the command also writes its cache of bytecode. */
function best(runs: number, emulator: readonly string[], argv: readonly string[]): ReturnType<typeof timed> {
  const env = { OPENBLAS_NUM_THREADS: '1', OPENBLAS_CORETYPE: 'neoversev1' };
  const line = [...emulator, '-L', ROOT, '-E', `LD_LIBRARY_PATH=${PATH}`, ...argv];
  return Array.from({ length: runs }, () => timed(line, env)).reduce((a, b) => (a.seconds < b.seconds ? a : b));
}

export function profiles(): void {
  printRow('From start to exit', 'profile / run');
  for (const [name, vl, argv] of Object.values(groups()).flat()) {
    const lineOf = (command: string): string[] => svejit(vl, true).map((word) => (word === 'run' ? command : word));
    const [profiled, plain] = ['profile', 'run'].map((command) => best(2, lineOf(command), argv).seconds);
    printRow(name, (profiled / plain).toFixed(2));
  }
}

export function programs(): void {
  printRow('Times faster than QEMU, from start to exit', "QEMU's seconds", 'WebAssembly', 'JavaScript');
  for (const [group, members] of Object.entries(groups())) {
    const rows = members.map(([name, vl, argv]) => {
      const [peer, ...ours] = [qemu(vl), svejit(vl, true), svejit(vl, false)].map((emulator) =>
        best(group === 'start' ? 7 : 1, emulator, argv),
      );
      if (ours.some(({ output }) => output !== peer.output)) throw new Error(`${name} differs from QEMU`);
      const ratios = ours.map(({ seconds }) => peer.seconds / seconds);
      printRow(name, ...[peer.seconds, ...ratios].map((value) => value.toFixed(2)));
      return ratios;
    });
    if (rows.length === 1) continue;
    printRow(
      `Geometric mean, ${group}`,
      '',
      ...[0, 1].map((at) => geometricMean(rows.map((row) => row[at])).toFixed(2)),
    );
  }
}
