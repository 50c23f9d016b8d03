// The build runs this, and caches the bytecode of the parts of svejit that it uses: what most programs need.
        .globl  _start
_start: mov     x0, 0
        mov     x1, 0x10000
        mov     x2, 3
        mov     x3, 0x22
        mov     x8, 222                 // mmap
        svc     0
        mov     x19, x0
        msr     tpidr_el0, x0
        mov     x20, 60000              // Enough for a region.
1:      bl      scalars
        bl      vectors
        subs    x20, x20, 1
        b.ne    1b

        mov     x0, 1
        mov     x1, x19
        mov     x8, 80                  // fstat
        svc     0
        mov     x0, 1
        mov     x2, 1
        mov     x8, 64                  // write
        svc     0
        mov     x0, 0
        mov     x8, 94                  // exit_group
        svc     0

scalars:
        stp     x29, x30, [sp, -16]!
        adrp    x0, scalars
        add     x0, x0, :lo12:scalars
        ldrb    w1, [x0], 1
        movk    w1, 7, lsl 16
        and     x2, x20, 0xff
        ldr     x3, [x19, x2, lsl 3]
        madd    x3, x1, x2, x3
        udiv    x4, x3, x20
        ubfx    x5, x4, 2, 9
        lsl     x5, x5, x2
        eor     w5, w5, w3, lsr 3
        clz     x6, x5
        cmp     w5, w6
        ccmp    x2, 3, 4, ne
        csel    x3, x3, x6, lo
        str     x3, [x19, 8]
        tbz     w2, 0, 2f
        cbz     x5, 2f
        mrs     x6, tpidr_el0
2:      ldp     x29, x30, [sp], 16
        ret

vectors:
        ldr     q0, [x19]
        cmeq    v0.16b, v0.16b, 0
        umaxp   v0.16b, v0.16b, v0.16b
        fmov    x0, d0
        dup     z2.s, 0
        mov     x0, 0
        mov     x1, 40
        whilelo p0.s, x0, x1
3:      ld1w    z1.s, p0/z, [x19, x0, lsl 2]
        fmla    z2.s, p0/m, z1.s, z1.s
        add     z1.s, z1.s, z1.s
        st1w    z1.s, p0, [x19, x0, lsl 2]
        incw    x0
        whilelo p0.s, x0, x1
        b.first 3b
        ret
