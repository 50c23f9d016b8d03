import { defineConfig } from 'vitest/config';

/** They change their whole process: V8's flags, the templates, or where forms come from. */
const ALONE = [
  'test/evidence/{on-demand,relaxed}.test.ts',
  'test/jit/{cache,check,failures}.test.ts',
  'test/library/lifetimes.test.ts',
];

export default defineConfig({
  test: {
    globalSetup: 'test/support/build.ts',
    // One fewer than the cores would leave a small machine half idle.
    maxWorkers: '100%',
    // The others share their processes, since loading and warming up the translator takes seconds each time.
    projects: [
      { name: 'shared', include: ['test/**/*.test.ts'], exclude: ALONE, isolate: false },
      { name: 'alone', include: ALONE },
    ].map((project) => ({
      test: {
        ...project,
        setupFiles: ['test/support/refusals.ts', 'test/support/prebuilt.ts'],
        restoreMocks: true,
        unstubGlobals: true,
        // No test is timed. These only end one that hangs.
        testTimeout: 300_000,
        hookTimeout: 300_000,
      },
    })),
  },
});
