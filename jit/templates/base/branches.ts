import { type BRANCH_FORMATS, LINK_REGISTER } from '../../../src/isa/base/branches.js';
import { js, library, type Templates, template } from '../template.js';

const linking = library(js`
  const linkAndCall = (target) => {
    setX(${LINK_REGISTER}, pc + 4);
    call(target);
  };
`);

export const BRANCH_TEMPLATES: Templates<typeof BRANCH_FORMATS> = {
  branch: template(js`(op === 'bl' ? linkAndCall : jump)(pc + imm);`, linking),
  branchOnFlags: template(js`branch(holds(cond), pc + imm);`),
  branchOnZero: template(js`branch(op === 'cbz' ? x(n, esize) === 0 : x(n, esize) !== 0, pc + imm);`),
  branchOnBit: template(js`branch(op === 'tbz' ? !bit(x(n), index) : bit(x(n), index), pc + imm);`),
  branchToRegister: template(js`({ br: jump, blr: linkAndCall, ret })[op](unsigned(x(n), 56));`, linking),
};
