import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/build.ts',
    setupFiles: 'test/support/refusals.ts',
    // One fewer than the cores would leave a small machine half idle.
    maxWorkers: '100%',
    // No test is timed. These only end one that hangs.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
