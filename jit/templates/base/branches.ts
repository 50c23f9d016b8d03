import { type BRANCH_FORMATS, LINK_REGISTER } from '../../../src/isa/base/branches.js';
import { js, opening, type Templates, template } from '../template.js';

// The table says where a direct branch goes, so no template does.
export const BRANCH_TEMPLATES: Templates<typeof BRANCH_FORMATS> = {
  branch: opening(['imm'], template(js`if (op === 'bl') setX(${LINK_REGISTER}, pc + 4);`)),
  branchOnFlags: opening(['imm'], template(js`branchIf(holds(cond));`)),
  branchOnZero: opening(['imm'], template(js`branchIf(op === 'cbz' ? x(n, esize) === 0 : x(n, esize) !== 0);`)),
  branchOnBit: opening(
    ['imm', 'index'],
    template(js`branchIf(op === 'tbz' ? !bit(x(n, esize), index) : bit(x(n, esize), index));`),
  ),
  branchOnComparison: opening(
    ['imm', 'imm2'],
    template(js`
    const read = (register) => extended(x(register, esize), esize, ['gt', 'ge', 'lt'].includes(op));
    const [first, second] = [read(n), mode ? read(m) : imm2];
    if (op === 'eq' || op === 'ne') branchIf(op === 'eq' ? first === second : first !== second);
    else if (op === 'ge' || op === 'hs') branchIf(first >= second);
    else branchIf(op === 'gt' || op === 'hi' ? first > second : first < second);
  `),
  ),
  branchToRegister: template(js`
    if (op === 'blr') setX(${LINK_REGISTER}, pc + 4);
    branchTo(x(n));
  `),
};
