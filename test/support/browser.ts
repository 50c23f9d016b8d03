import { type Browser, chromium } from 'playwright-core';
import { findTool } from './toolchain.js';

export const CHROMIUM = findTool('chromium', 'chromium-browser');

export const launchChromium = (): Promise<Browser> => chromium.launch({ executablePath: CHROMIUM });
