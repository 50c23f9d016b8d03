// Greets in capitals, sleeps through three interrupts of the timer, and switches the board off.

    .equ UART, 0x09000000
    .equ POWER, 0x09000010
    .equ RAM_END, 0x80100000
    .equ PERIOD, 1000000

    .text
start:
    mov     x19, #UART
    mov     x0, #RAM_END
    mov     sp, x0

    // Every lane of this scatter has the same address, so the UART gets the letters in order.
    adr     x0, greeting
    mov     x1, #0
    mov     x2, #greeting_end - greeting
    mov     z1.s, #0
    whilelo p0.s, x1, x2
next_letters:
    ld1b    z0.s, p0/z, [x0, x1]
    cmphs   p1.s, p0/z, z0.s, #97
    mov     z2.s, #32
    sub     z0.s, p1/m, z0.s, z2.s
    st1b    z0.s, p0, [x19, z1.s, uxtw]
    incw    x1
    whilelo p0.s, x1, x2
    b.first next_letters

    adr     x0, vectors
    msr     vbar_el1, x0
    mrs     x0, cntvct_el0
    ldr     x1, =PERIOD
    add     x0, x0, x1
    msr     cntv_cval_el0, x0
    mov     x0, #1
    msr     cntv_ctl_el0, x0
    msr     daifclr, #2
sleep:
    wfi
    ldr     w0, ticks
    cmp     w0, #3
    b.lo    sleep

    msr     daifset, #2
    strb    wzr, [x19, #POWER - UART]

greeting:
    .ascii  "hello from the board\n"
greeting_end:
    .balign 4
ticks:
    .word   0

    .balign 0x800
vectors:
    // An IRQ at the current level, on its own stack pointer, comes to this offset.
    .skip   0x280
    stp     x0, x1, [sp, #-16]!
    mrs     x0, cntv_cval_el0
    ldr     x1, =PERIOD
    add     x0, x0, x1
    msr     cntv_cval_el0, x0
    adr     x1, ticks
    ldr     w0, [x1]
    add     w0, w0, #1
    str     w0, [x1]
    add     w0, w0, #48
    strb    w0, [x19]
    mov     w0, #10
    strb    w0, [x19]
    ldp     x0, x1, [sp], #16
    eret
