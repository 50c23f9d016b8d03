// Runs cases for record.ts. Each arrives on standard input as a word, the lengths of its data and of its registers, and
// a state laid out as in scripts/evidence/state.ts. The state after the word goes to standard output.
        .arch armv8-a+sve+sme
        .equ HEAD, 24
        .equ SP_AT, 256
        .equ NZCV_AT, 264
        .equ VECTORS_AT, 288
// Older assemblers lack these.
        .equ LDR_ZT0, 0xe11f8040        // ldr zt0, [x2]
        .equ STR_ZT0, 0xe13f8040        // str zt0, [x2]
        .equ RDSVL, 0x04bf5820          // rdsvl x0, #1
        .equ READ, 63
        .equ WRITE, 64
        .equ EXIT, 93

// Loads or stores the Z and P registers, given the state in x30. Leaves the address of the predicates in x2.
        .macro vectors op
        add x1, x30, #VECTORS_AT
        addvl x2, x1, #16
        addvl x2, x2, #16
        .irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
        \op z\n, [x1, #\n, mul vl]
        .if \n < 16
        \op p\n, [x2, #\n, mul vl]
        .endif
        .endr
        .endm

        .macro generals op
        .irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29
        \op x\n, [x30, #8 * \n]
        .endr
        .endm

// Loads or stores ZT0 and ZA if ZA is on, given the address of the predicates in x2. Leaves their end in x2.
        .macro array op, zt0_word
        addpl x2, x2, #17
        mrs x0, svcr
        tbz x0, #1, 2f
        .inst \zt0_word
        add x2, x2, #64
        .inst RDSVL
        mov w12, #0
1:      \op za[w12, 0], [x2]
        add x2, x2, x0
        add w12, w12, #1
        cmp w12, w0
        b.lo 1b
2:
        .endm

// Reads or writes x21 bytes of registers, and then the data.
        .macro whole_state call, descriptor
        mov x8, #\call
        mov x19, #\descriptor
        ldr x20, =head
        bl transfer
        ldr x0, =header
        ldr w21, [x0, #4]
        ldr x20, =DATA_CENTRE
        sub x20, x20, x21, lsr #1
        bl transfer
        .endm

        .text
        .global _start
_start: mov x8, #READ
        mov x19, #0
        ldr x20, =header
        mov x21, #12
        bl transfer
        ldr w21, [x20, #-4]
        whole_state READ, 0
        ldr x0, =header
        ldr w0, [x0]
        ldr x1, =slot
        str w0, [x1]
        dc cvau, x1
        dsb ish
        ic ivau, x1
        dsb ish
        isb

        ldr x30, =state
        ldp x0, x1, [x30, #-HEAD]
        msr svcr, x0
        msr s3_3_c4_c4_2, x1            // FPMR
        vectors ldr
        ldr p0, [x2, #16, mul vl]
        wrffr p0.b
        ldr p0, [x2]
        array ldr, LDR_ZT0
        ldp x0, x1, [x30, #SP_AT]
        ldp x2, x3, [x30, #NZCV_AT + 8]
        mov sp, x0
        msr nzcv, x1
        msr fpcr, x2
        msr fpsr, x3
        clrex
        generals ldr
        ldr x30, [x30, #8 * 30]
        b slot

branched:
        msr tpidr_el0, x30
        ldr x30, =state
        str x0, [x30]
        mov x0, #1
        str x0, [x30, #-8]
        ldr x0, [x30]
        mrs x30, tpidr_el0
finish: msr tpidr_el0, x30
        ldr x30, =state
        generals str
        mrs x0, tpidr_el0
        str x0, [x30, #8 * 30]
        mov x0, sp
        mrs x1, nzcv
        mrs x2, fpcr
        mrs x3, fpsr
        stp x0, x1, [x30, #SP_AT]
        stp x2, x3, [x30, #NZCV_AT + 8]
        vectors str
        rdffr p0.b
        str p0, [x2, #16, mul vl]
        array str, STR_ZT0
        mrs x0, svcr
        mrs x1, s3_3_c4_c4_2
        stp x0, x1, [x30, #-HEAD]!
        sub x21, x2, x30
        smstop
        whole_state WRITE, 1
        b _start

// Repeats system call x8 on descriptor x19 until x21 bytes at x20 are done. Exits at the end of the input.
transfer:
        cbnz x21, 1f
        ret
1:      mov x0, x19
        mov x1, x20
        mov x2, x21
        svc #0
        add x20, x20, x0
        sub x21, x21, x0
        cmp x0, #0
        b.gt transfer
        mov x8, #EXIT
        svc #0

        .section .slot, "awx"
slot:   nop
        b finish
        b branched

        .section .window, "aw"
        .skip 0x8000

        .bss
        .balign 16
header: .skip 16
head:   .skip HEAD
state:  .skip 0x14000
