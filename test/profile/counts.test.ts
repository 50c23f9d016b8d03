import { describe, expect, it } from 'vitest';
import { formatProfile, startProfile } from '../../src/index.js';
import { ALL_ENGINES } from '../support/machine.js';
import { foldedStacks, guestSide, profileOf, SAXPY, smallMachine } from './support.js';

describe.each(ALL_ENGINES)('%s', (engine) => {
  it.each([128, 384, 2048])('counts saxpy with a partial last vector at VL %i', (vl) => {
    const [n, lanes] = [2001, vl / 32];
    const turns = Math.ceil(n / lanes);
    const profile = profileOf(SAXPY.replace('saxpy', 'main'), n, { engine, vl });
    expect(profile).toMatchObject({
      instructions: 4 + 7 * turns,
      sve: 2 + 6 * turns,
      scalar: 2 + turns,
      advsimd: 0,
      lanes: 4 * turns * lanes,
      activeLanes: 4 * n,
      flops: 2 * n,
      bytesLoaded: 8 * n,
      bytesStored: 4 * n,
      flopsPerByte: 1 / 6,
      gatherScatterShare: 0,
      features: { sve: 2 + 6 * turns },
      mnemonics: { ld1w: 2 * turns, fmla: turns, whilelo: turns + 1, mov: 2, ret: 1 },
    });
    const { blocks } = profile.functions[0];
    expect(blocks.map(({ count, code }) => [count, code.length])).toEqual([
      [1, 3],
      [turns, 7],
      [1, 1],
    ]);
    expect(blocks[1].code[2]).toMatchObject({ text: 'fmla z2.s, p0/m, z1.s, z0.s', activeLanes: n });
    if (engine !== 'auto') expect(blocks[1].translations.length > 0).toBe(engine !== 'interp');
  });

  // At VL 256, with 5 of 8 words active in p1 and 11 of 16 in the counter pn8.
  it.each([
    ['ld1h z0.s, p1/z, [x1]', { activeLanes: 5, lanes: 8, bytesLoaded: 10 }],
    ['ld3w {z0.s-z2.s}, p1/z, [x1]', { bytesLoaded: 60 }],
    ['ld1w z0.s, p1/z, [x1, z9.s, uxtw]', { bytesLoaded: 20, bytesGathered: 20 }],
    ['st1b z0.s, p1, [x1, z9.s, uxtw]', { bytesStored: 5, bytesScattered: 5 }],
    ['ld1w {z0.s, z1.s}, pn8/z, [x1]', { activeLanes: 11, lanes: 16, bytesLoaded: 44 }],
    ['ld1rw z0.s, p1/z, [x1]', { bytesLoaded: 4 }],
    ['ld1rqw z0.s, p1/z, [x1]', { activeLanes: 4, lanes: 4, bytesLoaded: 16 }],
    ['ldr z0, [x1]; str p1, [x1]', { bytesLoaded: 32, bytesStored: 4, lanes: 0 }],
    ['ld2 {v0.2s, v1.2s}, [x1]; st1 {v0.h}[1], [x1]', { bytesLoaded: 16, bytesStored: 2, advsimd: 2 }],
    ['ldp q0, q1, [x1]; strh w0, [x1]; ldr d0, [x1]', { bytesLoaded: 40, bytesStored: 2, advsimd: 1 }],
    ['ldadd x3, x4, [x1]; dc zva, x1; prfm pldl1keep, [x1]', { bytesLoaded: 8, bytesStored: 72 }],
    ['fmadd d0, d0, d0, d0; fmla v0.4s, v0.4s, v0.4s; fneg s0, s0', { flops: 10, advsimd: 1 }],
    ['fcmla z0.s, p1/m, z1.s, z2.s, #90; fadd z0.d, z0.d, z0.d', { flops: 14 }],
    ['bfdot z0.s, z1.h, z2.h; fmmla z0.s, z1.s, z2.s; faddp s0, v0.2s', { flops: 65 }],
    ['uaddv d0, p1, z0.h', { activeLanes: 5, lanes: 16 }],
    ['fadd z0.d, p1/m, z0.d, z0.d', { activeLanes: 3, lanes: 4, flops: 3 }],
    ['compact z0.s, p1, z0.s', { activeLanes: 5 }],
    ['ptest p1, p1.b; cntp x3, p1, p1.s', { lanes: 0 }],
    // p2 has 5 lanes, then 3 and then 1, and each value governs an instruction.
    [
      'cmplt p2.s, p1/z, z9.s, #9; cmplt p2.s, p2/z, z9.s, #3; cmplt p2.s, p2/z, z9.s, #1; neg z0.s, p2/m, z0.s',
      { activeLanes: 14, lanes: 32 },
    ],
  ])('counts the work of %s', (text, each) => {
    const source = `main: ptrue p1.s, vl5; index z9.s, #0, #1; mov x3, #11; whilelo pn8.s, xzr, x3, vlx2
      1: ${text}; subs x0, x0, #1; b.ne 1b; ret`;
    const expected = Object.fromEntries(Object.entries(each).map(([key, count]) => [key, 400 * count]));
    expect(profileOf(source, 400, { engine, vl: 256 })).toMatchObject(expected);
  });

  it('counts once what a failed guard hands to closures, part-way through a vector', () => {
    const machine = smallMachine({ engine, vl: 2048, jit: { threshold: 5, passes: { unroll: false } } });
    const program = machine.load(`f: mov x3, #0
      1: ptrue p0.s; b 2f
      2: ld1w z1.s, p0/z, [x1, x3, lsl #2]; fadd z1.s, p0/m, z1.s, z1.s; fcmgt p0.s, p0/z, z1.s, #0.0
         incw x3; cmp x3, x0; b.lo 1b; ret`);
    const data = machine.alloc(Float32Array, 6400).map((_, index) => (index % 2 === 0 ? 1.1 : -1.1));
    const x = machine.alloc(Float32Array, 6400);
    x.set(data);
    x[90 * 64 + 40] = Number.NaN;
    const profiler = startProfile(machine);
    program.function('f', { args: ['i64', 'ptr'], returns: 'void' })(6400, x);
    const profile = profiler.stop();
    expect(profile).toMatchObject({ instructions: 802, activeLanes: 3 * 6400, flops: 6400 });
    if (engine === 'interp') return;
    expect(profile.translations.some(({ guardFailures }) => guardFailures > 0)).toBe(true);
  });

  const CALLS = `
    main:   stp x19, x30, [sp, #-16]!
            mov x19, x0
    1:      bl outer
            .inst 0x2520e020
            bl leaf
            .inst 0x2520e040
            subs x19, x19, #1
            b.ne 1b
            ldp x19, x30, [sp], #16
            ret
    outer:  str x30, [sp, #-16]!
            adr x5, leaf
            blr x5
            ldr x30, [sp], #16
            b tail
    tail:   nop
    leaf:   add x6, x6, #1
            ret`;

  it('follows calls, tail calls and falls from one function into the next', () => {
    expect(foldedStacks(profileOf(CALLS, 1000, { engine }))).toEqual({
      main: 6004,
      'main;outer': 5000,
      'main;outer;leaf': 2000,
      'main;tail': 1000,
      'main;leaf': 4000,
    });
  });

  it.each([
    [{ function: 'outer' }, { outer: 5000, leaf: 4000, tail: 1000 }],
    [{ function: 'leaf' }, { leaf: 6000 }],
    [{ markers: true }, { leaf: 2000, main: 1000 }],
    [{ function: 'leaf', markers: true }, { leaf: 2000 }],
    [{ function: 'absent' }, {}],
  ])('keeps to %o', (scope, expected) => {
    const profile = profileOf(CALLS, 1000, { engine }, scope);
    expect(Object.fromEntries(profile.functions.map(({ name, instructions }) => [name, instructions]))).toEqual(
      expected,
    );
    expect(profile.stacks.reduce((total, { instructions }) => total + instructions, 0)).toBe(profile.instructions);
  });

  it('keeps few stacks, however deep the recursion and however often calls are abandoned', () => {
    const source = `
      main: stp x0, x30, [sp, #-16]!; mov x20, sp; bl ping; ldr x0, [sp]
      1:    bl jumps
      2:    subs x0, x0, #1; b.ne 1b; ldp x0, x30, [sp], #16; ret
      jumps: sub sp, sp, #16; bl longjmp
      longjmp: mov sp, x20; adr x5, 2b; br x5
      ping: str x30, [sp, #-16]!; subs x0, x0, #1; b.eq 1f; bl pong
      1:    ldr x30, [sp], #16; ret
      pong: str x30, [sp, #-16]!; bl ping; ldr x30, [sp], #16; ret`;
    const [short, long] = [500, 5000].map((count) => profileOf(source, count, { engine }));
    expect(long.stacks.length).toBe(short.stacks.length);
    expect(foldedStacks(long)).toMatchObject({ 'main;jumps': 10_000, 'main;jumps;longjmp': 15_000 });
  });

  it('counts a JavaScript function as one instruction, and what it calls by itself', () => {
    const machine = smallMachine({ engine });
    machine.define('host', { args: [], returns: 'void' }, () => leaf());
    const program = machine.load('main: str x30, [sp, #-16]!; bl host; ldr x30, [sp], #16; ret; leaf: nop; ret');
    const [main, leaf] = ['main', 'leaf'].map((name) => program.function(name, { args: [], returns: 'void' }));
    const profiler = startProfile(machine);
    main();
    const profile = profiler.stop();
    expect(profile.instructions).toBe(machine.stats.instructions);
    expect(profile.mnemonics['(javascript)']).toBe(1);
    expect(foldedStacks(profile)).toMatchObject({ main: 4, leaf: 2 });
  });

  it('gives the same counts when a run is cut into slices', () => {
    const machine = smallMachine({ engine });
    const main = machine.load(CALLS).function('main', { args: ['i64'], returns: 'void', budget: 1 });
    const profiler = startProfile(machine);
    expect(() => main(1000)).toThrow('budget');
    for (let turn = 0; machine.run({ budget: 1 + (turn % 50) }).reason === 'budget'; ) turn++;
    expect(guestSide(profiler.stop())).toEqual(guestSide(profileOf(CALLS, 1000, { engine: 'interp' })));
  });
});

describe('a profiler', () => {
  it('counts only between its start and its stop, and leaves no counting in later code', () => {
    const machine = smallMachine({ engine: 'jit' });
    const f = machine.load('f: nop; ret').function('f', { args: [], returns: 'void' });
    const sources: string[] = [];
    machine.onTranslate(({ source }) => sources.push(source));
    f();
    const profiler = startProfile(machine);
    expect(() => startProfile(machine)).toThrow('already being profiled');
    f();
    const profile = profiler.stop();
    f();
    expect(profiler.stop().instructions).toBe(2);
    // The code is made again for the profiler, and again without its counters. No listing shows them.
    expect(sources).toEqual([sources[0], sources[0], sources[0]]);
    expect(profile.translations[0].source).toBe(sources[0]);
  });

  it('names what is wrong with its arguments', () => {
    const machine = smallMachine();
    expect(() => startProfile({} as never)).toThrow('a Machine');
    expect(() => startProfile(machine, { marker: true } as never)).toThrow("'marker' is not among");
    expect(() => startProfile(machine, { function: 5 } as never)).toThrow("a symbol's name");
    const profile = startProfile(machine).stop();
    expect(() => formatProfile(profile, 'pdf' as never)).toThrow('speedscope');
    expect(() => formatProfile({ ...profile, version: 2 } as never)).toThrow('version 1');
    expect(formatProfile(profile, 'html')).not.toMatch(/NaN|undefined/);
  });
});
