import type { Instruction } from '../src/isa/instruction.js';
import { BASE_SEMANTICS } from './base/index.js';
import { CONVERT_SEMANTICS } from './convert/index.js';
import { CRYPTO_SEMANTICS } from './crypto/index.js';
import { FLOAT_SEMANTICS } from './float/index.js';
import { FP8_SEMANTICS } from './fp8/index.js';
import { INTEGER_SEMANTICS } from './integer/index.js';
import { MEMORY_SEMANTICS } from './memory/index.js';
import { PERMUTE_SEMANTICS } from './permute/index.js';
import { PREDICATE_SEMANTICS } from './predicate/index.js';
import type { Handler } from './semantics.js';
import { SME_SEMANTICS } from './sme/index.js';
import { overLists } from './sme/lists.js';
import { WIDENING_SEMANTICS } from './widening/index.js';

const HANDLERS = {
  ...BASE_SEMANTICS,
  ...INTEGER_SEMANTICS,
  ...WIDENING_SEMANTICS,
  ...FLOAT_SEMANTICS,
  ...CONVERT_SEMANTICS,
  ...MEMORY_SEMANTICS,
  ...PREDICATE_SEMANTICS,
  ...PERMUTE_SEMANTICS,
  ...CRYPTO_SEMANTICS,
  ...FP8_SEMANTICS,
  ...SME_SEMANTICS,
} as unknown as Readonly<Record<string, Handler>>;

/** The reference behaviour of an instruction. */
export const handlerOf = ({ family, lists, za }: Instruction): Handler =>
  lists | za ? overLists(HANDLERS[family]) : HANDLERS[family];
