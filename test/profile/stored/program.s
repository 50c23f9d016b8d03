_start: mov x0, 3; whilelo p1.s, xzr, x0; ptrue p0.b; sub sp, sp, 256
  ld1w z0.s, p1/z, [sp]; fmul z0.s, p0/m, z0.s, z0.s; st1w z0.s, p1, [sp]
  mov x0, 0; mov x8, 93; svc 0
