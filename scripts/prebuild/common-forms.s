// One instruction of each form that many programs run. The build makes these for every vector length, and for
// browsers too. They go into packs in this order, so the commonest come first.
//
// No script writes this list. It began with the forms that most programs run as they start, and then took in those of
// longer runs. The second part, below, comes from counting the words of real libraries. A few forms have been added
// to it since. The programs and the counts were not kept, so the list cannot be made again exactly.
//
// The list decides only how soon code is fast, since a form that is missing is made on demand. To add a form, add any
// one instruction that has it: its registers do not matter.
addvl sp, sp, #-4
cntp x8, p1, p2.s
cntp x9, p1, p2.d
cntw x9
cntb x0
inch x8
incw x22
incd x22
incb x9, all, mul #2
add w0, w0, w0, lsl #3
add w1, w1, w5
add w8, w25, w25, lsr #31
add w25, w25, w8, asr #1
add x19, x19, x19, lsl #1
add x3, x0, x4
add x0, x0, x3, lsr #2
add x1, x2, x1, asr #3
cmn w4, w1
adds w20, w20, w0
adds x2, x0, x2, lsl #4
cmn x21, x24
adds x0, x20, x19
adds x19, x0, x19, asr #2
add w4, w5, w22, uxtb
add w5, w5, w6, uxth
add x3, x21, w24, uxtb
add x3, x0, w3, uxth #3
add x1, x23, w2, uxth
add x0, x2, w24, uxtw #4
add x27, x27, w0, uxtw
add x19, sp, x0
add x0, x19, w0, sxtb #2
add x2, x0, w2, sxth #2
add x19, x20, w1, sxth
add x2, x4, w2, sxtw #3
add x0, x0, w28, sxtw
adds x0, x22, w20, sxtw
add w2, w2, #16, lsl #12
add w0, w0, #1
add x1, x0, #1, lsl #12
mov x0, sp
cmn w3, #8
cmn w0, #1, lsl #12
adds w10, w10, #7
cmn x2, #1
cmn x0, #1, lsl #12
adds x2, x0, #1
neg w4, w22, lsl #1
neg w3, w1
sub w2, w2, w3, asr #31
neg x9, x1, lsl #3
sub x3, x6, x0
sub x0, x2, x3, lsr #56
neg x21, x21, asr #2
cmp w6, w28
cmp w0, w1, lsl #1
subs w6, w6, w0
cmp wzr, w1, lsr #4
cmp w3, w2, asr #2
cmp x6, x7
cmp x1, x2, lsl #2
subs x1, x0, x13
cmp xzr, x3, lsr #32
cmp x20, x4, asr #4
sub w0, w0, w2, uxth
sub x0, x3, w0, uxtb #3
sub x1, x2, w6, uxtb
sub x2, x2, w5, uxtw
sub sp, sp, x3
sub x1, x2, w1, sxtw #4
sub x2, x3, w0, sxtw
cmp w4, w3, uxtb
cmp w4, w0, uxth
cmp w3, w0, sxtb
cmp w1, w0, sxth
cmp x5, w2, uxth
cmp x2, w1, uxtw
cmp x22, w22, sxtw
subs x25, x28, w21, sxtw
sub w2, w2, #16, lsl #12
sub w0, w20, #1025
sub x1, x19, #8, lsl #12
sub x2, x2, #128
cmp w2, #0
cmp w0, #1028, lsl #12
subs w5, w1, #1
cmp x0, #37
cmp x0, #32, lsl #12
subs x2, x2, #64
ldadd w0, w0, [x1]
ldadda w0, w0, [x1]
ldadda x0, x0, [x1]
ldseta w0, w0, [x1]
swp w0, w0, [x1]
swpl w0, w0, [x1]
swpa x0, x0, [x1]
bfi w0, w1, #3, #9
bfxil w0, w1, #0, #8
bfxil w0, w28, #0, #2
bfi w0, w1, #8, #8
bfi x0, x1, #3, #9
bfi x0, x1, #32, #32
bfxil x0, x1, #0, #32
sxtb w0, w1
sxth w0, w1
asr w0, w1, #3
sbfx x0, x1, #3, #9
sxtb x0, w1
sxth x0, w1
sbfiz x0, x1, #3, #32
sxtw x0, w1
asr x0, x1, #3
lsl w0, w1, #3
ubfx w0, w1, #8, #8
lsr w0, w1, #3
lsl w0, w1, #24
lsl x0, x1, #3
ubfx x0, x1, #8, #8
ubfiz x0, x1, #3, #32
ubfx x0, x1, #0, #32
ubfx x0, x1, #0, #9
lsr x0, x1, #3
ubfiz x0, x1, #3, #8
b #-1116
bl #-17888
tbnz w1, #5, #1328
tbnz x5, #63, #2540
tbz w0, #18, #224
tbz x21, #63, #-268
b.eq #696
b.ne #1188
b.ge #2108
b.lt #28
b.gt #20
b.le #588
b.hs #36
b.lo #100
b.mi #252
b.pl #20
b.vs #3912
b.vc #8
b.hi #1008
b.ls #20
cbnz w0, #1300
cbnz x0, #-32
cbz w20, #80
cbz x0, #80
blr x23
br x16
ret
fmov s2, #1.00000000
fmov d0, #1.00000000
movi v0.4s, #0
movi v2.2s, #0
movi v4.16b, #51
movi v1.2d, #0
movi d2, #0
movi d0, #0xffffffff00000000
mvni v0.4s, #0
mvni v0.2s, #0
dup v4.8h, w3
dup v1.4s, w9
dup v6.2d, x11
dup v0.16b, w1
mov z1.s, w8
fmov s16, wzr
fmov d0, x1
dup v5.4s, v0.s[0]
casl w0, w1, [x2]
casa w0, w1, [x2]
casl x0, x1, [x2]
casa x0, x1, [x2]
ccmn w2, #1, #0, ne
ccmn x0, #1, #0, ne
ccmp w0, #10, #0, ne
ccmp x20, #0, #4, eq
ccmp w1, w2, #0, ne
ccmp x3, x0, #0, ne
csel w0, w1, w2, eq
csel w0, w1, w2, ne
csel w0, w1, w2, hs
csel w0, w1, w2, lo
csel w0, w1, w2, mi
csel w0, w1, w2, pl
csel w0, w1, w2, hi
csel w0, w1, w2, ls
csel w0, w1, w2, ge
csel w0, w1, w2, lt
csel w0, w1, w2, gt
csel w0, w1, w2, le
csel x0, x1, x2, eq
csel x0, x1, x2, ne
csel x0, x1, x2, hs
csel x0, x1, x2, lo
csel x0, x1, x2, mi
csel x0, x1, x2, pl
csel x0, x1, x2, hi
csel x0, x1, x2, ls
csel x0, x1, x2, ge
csel x0, x1, x2, lt
csel x0, x1, x2, gt
csel x0, x1, x2, le
csinc w0, w1, w2, eq
csinc w0, w1, w2, ne
csinc w0, w1, w2, hs
csinc w0, w1, w2, lo
csinc w0, w1, w2, mi
csinc w0, w1, w2, pl
csinc w0, w1, w2, hi
csinc w0, w1, w2, ls
csinc w0, w1, w2, ge
csinc w0, w1, w2, lt
csinc w0, w1, w2, gt
csinc w0, w1, w2, le
csinc x0, x1, x2, eq
csinc x0, x1, x2, ne
csinc x0, x1, x2, hs
csinc x0, x1, x2, lo
csinc x0, x1, x2, mi
csinc x0, x1, x2, pl
csinc x0, x1, x2, hi
csinc x0, x1, x2, ls
csinc x0, x1, x2, ge
csinc x0, x1, x2, lt
csinc x0, x1, x2, gt
csinc x0, x1, x2, le
csinv w0, w1, w2, eq
csinv w0, w1, w2, ne
csinv w0, w1, w2, lo
csinv w0, w1, w2, mi
csinv w0, w1, w2, hi
csinv w0, w1, w2, ge
csinv w0, w1, w2, lt
csinv w0, w1, w2, gt
csinv x0, x1, x2, eq
csinv x0, x1, x2, ne
csinv x0, x1, x2, lo
csinv x0, x1, x2, mi
csinv x0, x1, x2, hi
csinv x0, x1, x2, ge
csinv x0, x1, x2, lt
csinv x0, x1, x2, gt
csneg w0, w1, w2, eq
csneg w0, w1, w2, ne
csneg w0, w1, w2, lo
csneg w0, w1, w2, mi
csneg w0, w1, w2, hi
csneg w0, w1, w2, ge
csneg w0, w1, w2, lt
csneg w0, w1, w2, gt
csneg x0, x1, x2, eq
csneg x0, x1, x2, ne
csneg x0, x1, x2, lo
csneg x0, x1, x2, mi
csneg x0, x1, x2, hi
csneg x0, x1, x2, ge
csneg x0, x1, x2, lt
csneg x0, x1, x2, gt
ld1w { z0.s }, p4/z, [x19, x22, lsl #2]
ld1d { z3.d }, p0/z, [x26, x8, lsl #3]
ldr z1, [x10]
ld1b { z0.b }, p0/z, [x1]
st1w { z0.s }, p4, [x20, x22, lsl #2]
st1d { z0.d }, p4, [x20, x22, lsl #3]
str z11, [sp]
st1b { z0.b }, p0, [x0]
scvtf d0, x8
ucvtf d0, d0
scvtf d0, d0
frintm d0, d0
fcvt s1, d0
fmov d20, d16
svc #0
fmov w17, s0
fmov x2, d2
mov x1, v0.d[0]
umov w23, v0.b[0]
ror w7, w3, #11
ror x4, x1, #40
fcmp s0, s2
fcmp d0, d1
fcmp d1, #0.0
fcmpe d0, d1
fcmgt p2.d, p0/z, z1.d, z3.d
fadd z5.d, p0/m, z5.d, z4.d
fadd d0, d0, d1
fdiv d0, d0, d1
fmul z24.s, p0/m, z24.s, z7.s
fmul s3, s1, s4
fmul d0, d0, d3
fsub s0, s1, s2
fmadd d16, d0, d8, d16
fcsel d0, d0, d1, mi
fabs d1, d8
asr w10, w26, w10
asr x1, x6, x1
lsl w0, w2, w0
lsl x6, x4, x9
lsr w0, w26, w0
lsr x2, x2, x4
sdiv w2, w1, w0
sdiv x0, x4, x19
smulh x0, x1, x0
udiv w0, w26, w3
udiv x2, x2, x1
umulh x19, x19, x0
and w3, w1, #0x20
and w3, w3, #0xffffffdf
and x5, x5, #0x1f
and x3, x0, #0xfffffffffffffff0
and w1, w27, w1
and w0, w0, w20, asr #1
and x9, x9, x8, lsl #17
and x2, x2, x0
and x3, x3, x2, lsr #1
bic w0, w7, w0
bic x5, x5, x10
bic x20, x20, x20, asr #63
bics wzr, w2, w19
bics x4, x4, x6
bics xzr, x0, x5
ands w4, w4, w0
tst w4, w1
tst w2, w4, lsr #6
ands x26, x1, x20
tst x1, x24
ands w0, w0, #0xff
ands w2, w0, #0x30000000
tst w1, #0xff
tst w2, #0xffffffef
ands x1, x22, #0xf
ands x5, x3, #0xcccccccccccccccc
tst x10, #0x7
tst x1, #0x7fffffff8
eor w0, w8, #0x1
eor w20, w20, #0x80000000
eor x0, x0, #0x2
eor x20, x20, #0x8000000000000000
eor w3, w3, w4, lsl #3
eor w1, w0, w26
eor w27, w27, w8, lsr #10
eor w7, w7, w3, ror #6
eor x9, x9, x9, lsl #13
eor x5, x2, x3
eor x0, x0, x6, lsr #12
eor x3, x4, x7, ror #51
orr w0, w0, #0x8
mov w2, #-16777215
orr w20, w20, #0xfffffff0
mov w4, #0x10001
orr x1, x1, #0x1
mov x0, #0xffffffff
orr x6, x7, #0x7f7f7f7f7f7f7f7f
mov x1, #0x1ffff
orr w1, w19, w20, lsl #2
orr w0, w1, w0
mov w0, w2
orr w0, w0, w19, lsr #3
orr x2, x20, x2, lsl #2
orr x3, x0, x1
mov x21, x0
orr x0, x0, x2, lsr #61
mvn w20, w20
mvn x0, x20
mvn x0, x0, lsr #3
madd w2, w27, w5, w2
mul x0, x2, x1
msub w0, w0, w3, w26
mneg x3, x3, x19
smaddl x0, w27, w24, x0
umaddl x22, w22, w0, x24
clz w0, w0
clz x3, x2
rbit x2, x2
rev w5, w5
rev x6, x6
dmb ish
nop
paciasp
autiasp
bti c
bti j
bti jc
mov v8.s[0], v0.s[0]
mov v8.s[1], v1.s[0]
mov v8.s[2], v2.s[0]
mov v8.s[3], v3.s[0]
mov v1.d[1], v6.d[0]
uzp1 z0.h, z2.h, z0.h
uzp1 v0.8h, v0.8h, v1.8h
uzp1 v1.4s, v1.4s, v2.4s
uzp1 v0.16b, v0.16b, v1.16b
add v0.4s, v0.4s, v3.4s
add v0.2d, v0.2d, v1.2d
and v2.16b, v2.16b, v5.16b
cmhs v2.16b, v3.16b, v1.16b
bic v4.8h, #240
bic v2.8h, #15, lsl #8
bit v2.16b, v3.16b, v4.16b
eor v0.16b, v0.16b, v1.16b
eor z6.d, z5.d, z3.d
cmeq v3.16b, v1.16b, v0.16b
cmeq v1.16b, v0.16b, #0
cmeq v0.8b, v0.8b, #0
mov v1.16b, v0.16b
ushr d4, d0, #24
sub v17.4s, v7.4s, v16.4s
ldaxr w0, [x2]
ldxr w0, [x1]
cpyp [x3]!, [x1]!, x2!
cpym [x3]!, [x1]!, x2!
cpye [x3]!, [x1]!, x2!
cpyfp [x3]!, [x1]!, x2!
cpyfm [x3]!, [x1]!, x2!
cpyfe [x3]!, [x1]!, x2!
setp [x3]!, x2!, x1
setm [x3]!, x2!, x1
sete [x3]!, x2!, x1
movk w0, #253, lsl #16
movk w2, #18516, lsl #16
movk x0, #52429
movk x0, #76, lsl #16
movk x4, #36864, lsl #16
movk x2, #21057, lsl #32
movk x2, #24409, lsl #48
mov w0, #-1
mov w5, #0x1ffff
mov w6, #0x6fffffff
mov x4, #-65536
mov x3, #0x7fffffffffffffff
mov w21, #0x2
mov w1, #0x80000
mov w4, #0x20000000
mov x29, #0
mov x4, #0x10000
mov x5, #0x3f800000
mov x10, #0x420000000000
mov x1, #0x4110000000000000
addhn v2.8b, v1.8h, v1.8h
shrn v2.8b, v1.8h, #4
ldar w2, [x0]
ldar x19, [x19]
stlr w0, [x20]
stlr x1, [x2]
addp v5.16b, v2.16b, v2.16b
umaxp v5.16b, v2.16b, v2.16b
uminp v0.16b, v1.16b, v2.16b
adr x19, #12
adrp x4, #167936
ptrue p4.s
ptrue p0.d
ptrue p0.b
mrs x0, MIDR_EL1
mrs x0, ctr_el0
mrs x5, DCZID_EL0
mrs x0, fpcr
mrs x0, fpsr
mrs x20, TPIDR_EL0
mrs x0, cntvct_el0
mrs x14, tpidr2_el0
mrs x0, svcr
prfm pldl1keep, [x4]
prfm pldl1keep, [x14, x12]
sel z0.s, p1, z0.s, z1.s
sel z0.d, p1, z2.d, z1.d
ext v0.16b, v0.16b, v0.16b, #8
splice z0.d, p0, { z0.d, z1.d }
stlxr w17, w16, [x1]
stxr w15, w17, [x1]
xpaclri
ld1 { v0.16b }, [x1]
ld1 { v1.16b }, [x2], #16
ld1 { v1.16b, v2.16b }, [x1]
dc zva, x3
tbl v2.16b, { v2.16b, v3.16b }, v7.16b
ldr q0, [x1, #16]
ldr h0, [x26]
ldrh w6, [x1, #6]
ldrsh w3, [x19, #96]
ldr w2, [x3]
ldr s0, [x2]
ldrb w3, [x2, #3758]
ldrsb w1, [x0, #10]
ldrsh x1, [x19, #64]
ldrsw x24, [x29, #156]
ldr x0, [x4, #3648]
ldr d2, [x1, #736]
ldrsb x1, [x0]
ldp q0, q1, [x1, #16]
ldp w5, w1, [x3, #4]
ldp s0, s1, [x2]
ldpsw x3, x0, [x4, #4]
ldp x0, x26, [x3]
ldp d0, d3, [sp, #128]
ldp q1, q2, [x1, #32]!
ldp q0, q1, [x6], #32
ldp s8, s9, [x11], #8
ldp x29, x30, [sp], #464
ldp d8, d9, [x11], #16
ldr q0, [x2], #16
ldr h0, [x5], #2
ldrh w22, [x21], #2
ldrsh w19, [x6], #2
ldr w19, [x6], #4
ldr s0, [x5], #4
ldrb w2, [x0], #1
ldrsb w5, [x3], #1
ldrsw x19, [x6], #4
ldr x2, [x0], #8
ldr d0, [x6], #8
ldr q1, [x2, x5]
ldr w2, [x0, w2, uxtw]
ldrb w0, [x0, w19, uxtw]
ldrsb w25, [x0, w1, uxtw]
ldrh w22, [x0, w22, uxtw #1]
ldrsh w6, [x10, w12, uxtw #1]
ldr w21, [x0, w1, uxtw #2]
ldrh w1, [x2, x0]
ldrsh w4, [x3, x4]
ldr w1, [x27, x1]
ldr s7, [x2, x5]
ldrb w2, [x24, x1]
ldrsb w5, [x4, x0]
ldrh w12, [x23, x1, lsl #1]
ldrsh w8, [x5, x2, lsl #1]
ldr w0, [x24, x20, lsl #2]
ldr s0, [x19, x8, lsl #2]
ldrh w3, [x6, w3, sxtw]
ldr w4, [x5, w2, sxtw]
ldrb w0, [x1, w0, sxtw]
ldrsb w2, [x2, w1, sxtw]
ldrh w0, [x4, w22, sxtw #1]
ldrsh w3, [x2, w3, sxtw #1]
ldr w0, [x0, w1, sxtw #2]
ldr x3, [x22, w1, uxtw]
ldrsb x20, [x4, w5, uxtw]
ldr x1, [x4, w2, uxtw #3]
ldrsw x18, [x6, x1]
ldr x2, [x0, x1]
ldr d1, [x2, x1]
ldrsb x21, [x28, x19]
ldrsh x8, [x5, x2, lsl #1]
ldrsw x1, [x1, x0, lsl #2]
ldr x0, [x0, x2, lsl #3]
ldr d0, [x2, x1, lsl #3]
ldr x5, [x4, w2, sxtw]
ldr x1, [x1, w3, sxtw #3]
ldr d8, [x2, w1, sxtw #3]
ldr q0, [x1, #32]!
ldrh w11, [x23, #8]!
ldrsh w12, [x10, #-2]!
ldr w0, [x22, #-56]!
ldrb w3, [x5, #1]!
ldr x0, [x1, #16]!
ldr d0, [x10, #-8]!
str q0, [x0]
str h0, [x21, #8]
strh w0, [x25, #3756]
str w2, [x0, #828]
str s0, [x0]
strb w3, [x2, #3758]
str x24, [x2, #2888]
stur d0, [x20, #-32]
stp q0, q0, [x3]
stp w10, w3, [x4, #8]
stp s2, s3, [x0]
stp x25, x26, [sp, #64]
stp d8, d9, [x0, #112]
stp q0, q0, [x3, #64]!
stp x29, x30, [sp, #-224]!
stp d8, d9, [sp, #-32]!
stp q16, q7, [x9], #32
stp x4, x5, [x3], #16
str q0, [x4], #16
str h0, [x2], #2
strh w19, [x5], #2
str w1, [x20], #131
str s0, [x4], #4
strb wzr, [x5], #1
str x4, [x3], #16
str d8, [x19], #4
str q0, [x0, x3]
strb wzr, [x3, w2, uxtw]
strh w1, [x9, w6, uxtw #1]
strh w2, [x3, x4]
str w1, [x3, x2]
strb w8, [x0, x14]
strh w1, [x5, x2, lsl #1]
str w3, [x5, x1, lsl #2]
str s0, [x0, x3, lsl #2]
strh w2, [x4, w5, sxtw]
strb wzr, [x0, w22, sxtw]
strh wzr, [x4, w5, sxtw #1]
str w21, [x0, w1, sxtw #2]
str xzr, [x19, w0, uxtw]
str x0, [x26, w25, uxtw #3]
str x1, [x2, x22]
str d0, [x21, x8]
str x1, [x2, x0, lsl #3]
str d0, [x4, x1, lsl #3]
str x4, [x0, w20, sxtw]
str x21, [x1, w0, sxtw #3]
str w6, [x7, #-4]!
strb w4, [x0, #-1]!
str x29, [sp, #-16]!
whilelo p0.b, xzr, x2
msr fpcr, x0
msr fpsr, x0
msr TPIDR_EL0, x20
msr tpidr2_el0, x20
smstop za

// The next commonest, by a count of the words in Debian's C, C++ and numerical libraries and in some of its programs.
fsub d10, d10, d0
scvtf d0, w1
fneg d1, d0
fcvt d0, s0
fmov s1, s0
fdiv s0, s1, s1
fcmpe d8, #0.0
mov v0.d[1], x23
fadd s0, s0, s1
fneg s1, s0
fmov v0.d[1], x1
bfxil x3, x4, #0, #48
fabs s2, s0
fcsel s0, s1, s0, eq
fcvtzs w2, d1
fmov x5, v0.d[1]
fcvtzs x5, d0
xtn v0.2s, v0.2d
sbc x1, x1, xzr
adc x0, x4, x3
bfi x5, x1, #48, #16
sub w8, w8, w0, lsr #31
fcmpe s3, s2
fcmp s0, #0.0
mov v0.8b, v1.8b
rev16 w0, w0
bif v1.8b, v0.8b, v2.8b
bit v0.8b, v1.8b, v2.8b
add v0.2s, v0.2s, v1.2s
str d8, [sp, #-16]!
cnt v0.8b, v0.8b
addv b0, v0.8b
mov x2, v0.d[1]
shl v0.2d, v0.2d, #2
umsubl x2, w2, w4, x5
mov x0, #-8388609
mov x0, #-30064771073
mov v0.s[1], w2
fcvtzu x0, d0
fmsub d9, d1, d0, d9
fsqrt d2, d2
dup v1.2d, v1.d[0]
scvtf s0, w19
bic v0.16b, v2.16b, v0.16b
and v1.8b, v8.8b, v1.8b
fccmp d0, d2, #0, eq
bsl v0.8b, v2.8b, v1.8b
fccmp d0, d1, #4, ne
sshll v0.2d, v0.2s, #0
and w0, w0, w1, lsr #5
eor v1.8b, v1.8b, v0.8b
sub x4, x20, w4, uxtw #4
sbfx x0, x26, #0, #1
str b0, [x0]
ucvtf d0, x0
str q2, [x5, #-64]!
ands w26, w0, w26, lsr #31
orr w2, w3, w2, asr #8
sub v0.2d, v0.2d, v1.2d
add x22, x19, w22, uxtb #3
fmadd s16, s1, s5, s16
fadd v0.2d, v0.2d, v1.2d
fnmsub d0, d1, d3, d0
fnmsub s0, s1, s3, s0
fneg v1.2d, v1.2d
fnmul d0, d0, d1
mvn v1.16b, v1.16b
ushr v0.4s, v0.4s, #1
fccmp s0, s2, #0, eq
ushll v0.2d, v0.2s, #0
shl v0.2s, v0.2s, #1
ldrsw x5, [x4, w6, sxtw #2]
cntd x0
ushr v7.2d, v1.2d, #61
neg v1.2s, v0.2s
ld1r { v2.2d }, [x0]
ucvtf d0, w0
and w0, w0, w24, lsl #3
fcvtzs d8, d9
cmp x7, w5, uxtb
fcvtzu w0, d0
ldaxr x0, [x2]
fccmp d0, d2, #0, ne
frintp d0, d0
stlxr w17, x1, [x2]
movprfx z4, z0
orr z2.d, z2.d, z1.d
fadd v0.4s, v0.4s, v1.4s
fsub v0.2d, v0.2d, v1.2d
bsl v2.16b, v11.16b, v1.16b
mov p4.b, p2.b
fmsub s3, s0, s0, s1
revw z1.d, p0/m, z1.d
rev64 v12.4s, v20.4s
str s8, [x19, x20]
bif v0.16b, v2.16b, v1.16b
fmaxnm d0, d2, d4
fmaxnm s0, s0, s1
fsqrt s18, s1
mov d1, v0.d[1]
fcmpe s0, #0.0
shl v1.4s, v0.4s, #8
fcvtzs w0, s1
dup v0.2d, v0.d[1]
fminnm d2, d2, d4
umax v1.4s, v1.4s, v0.4s
scvtf s1, s1
rev64 v0.2s, v0.2s
addv s0, v2.4s
fcvtzs s3, s1
orn v0.16b, v3.16b, v0.16b
dup v8.2s, w20
mov s9, v8.s[1]
cmeq v1.4s, v0.4s, v3.4s
ushr v3.2s, v0.2s, #24
umov w8, v0.h[0]
fdiv v0.2d, v0.2d, v2.2d
sub v0.2s, v0.2s, v8.2s
dup v3.2s, v2.s[0]
zip1 v1.2d, v1.2d, v3.2d
bfxil x23, x25, #0, #8
fabd d2, d1, d8
fabd s15, s1, s14
sshr v1.2s, v0.2s, #1
bfi x23, x16, #8, #8
mov w1, v0.s[2]
fccmp d9, d1, #0, vc
fccmp d8, d0, #4, eq
ucvtf s1, x22
str w0, [x11, w3, uxtw #2]
xtn v0.4h, v0.4s
shl d0, d0, #32
stxr w17, x1, [x2]
mov v0.b[3], v3.b[0]
sbfx x1, x1, #1, #7
rbit w0, w1
mov v0.b[7], v2.b[0]
mov v1.b[4], v4.b[0]
fmul v5.2d, v5.2d, v4.d[0]
fmla v1.2d, v2.2d, v3.2d
fmul v4.2d, v19.2d, v4.2d
fmul v3.4s, v1.4s, v3.4s
ld1rd { z0.d }, p1/z, [x0]
fadd z2.d, z1.d, z2.d
fmul v4.2s, v4.2s, v3.s[0]
fmla v1.4s, v4.4s, v3.4s
fsub v19.4s, v6.4s, v4.4s
not p3.b, p5/z, p2.b
fadd z2.s, z1.s, z2.s
cmpeq p0.d, p3/z, z2.d, z0.d
fmul z1.s, z3.s, z2.s
fmul s30, s1, v2.s[0]
fmul d5, d5, v3.d[0]
fabs v1.2d, v0.2d
fadd z2.s, p1/m, z2.s, z1.s
fnmul s0, s0, s1
fneg v23.4s, v23.4s
mov z0.d, x0
faddp d22, v7.2d
fmls v17.2d, v5.2d, v2.2d
fabs v1.4s, v0.4s
fmad z3.s, p0/m, z7.s, z0.s
mov p1.b, p1/z, p5.b
mov v3.d[0], v1.d[0]
str p5, [sp, #1, mul vl]
ldr p6, [sp, #2, mul vl]
and z3.d, z5.d, z3.d
fcmgt p1.s, p0/z, z1.s, z0.s
mov z2.s, #0
lsr z10.d, z10.d, #1
fadd v4.2s, v4.2s, v5.2s
fmul v16.2s, v24.2s, v16.2s
fmov v2.2d, #15.00000000
mov v18.d[1], v4.d[1]
and z10.d, z10.d, #0x1
fmls v18.4s, v7.4s, v2.4s
fminnm s0, s0, s1
mov z2.d, #1
cmpgt p1.s, p0/z, z0.s, z1.s
fcmgt v1.2d, v3.2d, v0.2d
mov z1.d, p3/z, #-1
smin v15.4s, v12.4s, v4.4s
cmeq v3.2d, v2.2d, v0.2d
fcmgt v2.4s, v3.4s, v0.4s
cmpeq p1.s, p0/z, z1.s, #0
ld1 { v4.d }[1], [x11]
fcmeq p2.d, p1/z, z2.d, z0.d
cmpeq p2.s, p1/z, z2.s, z0.s
fcmeq v5.2d, v2.2d, v0.2d
ld1 { v7.s }[1], [x10]
fcmeq p2.s, p1/z, z2.s, z0.s
frintx d0, d1
addp d5, v5.2d
fminnm v13.2d, v12.2d, v7.2d
fmax v4.2d, v4.2d, v2.2d
frintx s0, s0
cmpeq p1.d, p0/z, z2.d, #0
faddp s5, v16.2s
fmul d7, d7, v5.d[1]
mov z2.d, p1/m, #0
fcmne p1.d, p0/z, z1.d, z0.d
fmul s5, s6, v4.s[1]
fcmne p1.s, p0/z, z1.s, z0.s
add z2.s, z2.s, #1
zip1 v2.4s, v2.4s, v2.4s
fsub v25.2s, v17.2s, v2.2s
fcmeq v5.4s, v2.4s, v0.4s
ld1 { v7.s }[2], [x14]
eor z0.d, z0.d, #0x2
mov z2.d, #0xffefffffffffffff
fmax v6.4s, v3.4s, v2.4s
bic z2.d, z2.d, z27.d
ld1 { v7.s }[3], [x13]
cmgt v1.4s, v0.4s, v1.4s
fccmp s0, s1, #4, ne
ldr s1, [x3, w1, uxtw #2]
fdiv v2.4s, v2.4s, v0.4s
scvtf v2.2d, v2.2d
fnmadd d1, d1, d1, d2
sub z2.s, z2.s, #1
ldrh w26, [x1, w0, uxtw]
cmhi v2.4s, v3.4s, v0.4s
mov z2.s, #0xff7fffff
adcs x0, x0, x11
mov w8, v2.s[1]
frintz d0, d8
mov v27.s[1], v19.s[1]
ldr s2, [x0, #-4]!
ror x4, x1, x4
neg v1.4s, v1.4s
cmeq v1.4s, v1.4s, #0
ushll v0.4s, v0.4h, #0
fccmp d9, d9, #1, ne
ld1r { v0.4s }, [x23]
add z4.d, z1.d, z3.d
cmhi v0.2s, v0.2s, v3.2s
mvn v0.8b, v0.8b
frintz s0, s8
frinta d3, d1
mov z0.d, d0
orn w0, w20, w27
fcvtas w0, d0
ext v0.16b, v2.16b, v3.16b, #15
ext v0.16b, v2.16b, v3.16b, #14
ext v0.16b, v2.16b, v3.16b, #13
ext v0.16b, v2.16b, v3.16b, #12
ext v0.16b, v2.16b, v3.16b, #11
ext v0.16b, v2.16b, v3.16b, #10
ext v0.16b, v2.16b, v3.16b, #9
ext v0.16b, v2.16b, v3.16b, #7
ext v0.16b, v2.16b, v3.16b, #6
ext v0.16b, v2.16b, v3.16b, #5
ext v0.16b, v2.16b, v3.16b, #4
ext v0.16b, v2.16b, v3.16b, #3
ext v0.16b, v2.16b, v3.16b, #2
ext v0.16b, v2.16b, v3.16b, #1
bic v1.4s, #128, lsl #24
movi v18.4h, #1
ldp x12, x13, [x1, #64]!
mov z0.s, s0
fmov v4.2s, #-1.00000000
fccmp s9, s1, #0, vc
dup v2.4h, w9
ld4 { v0.16b, v1.16b, v2.16b, v3.16b }, [x1]
sshr d1, d0, #32
add d8, d8, d0
fccmp s2, s1, #0, ne
subs x2, x23, x21, asr #2
fccmp s8, s1, #4, eq
fmla v16.2d, v1.2d, v0.d[0]
fmla v3.4s, v1.4s, v0.s[0]
fmla v29.2d, v1.2d, v9.d[1]
fmla v20.4s, v0.4s, v8.s[1]
ld2 { v8.2d, v9.2d }, [x11]
fmls v16.2d, v1.2d, v9.d[0]
fmls v16.4s, v1.4s, v9.s[0]
fmls v20.4s, v1.4s, v9.s[1]
fmls v20.2d, v1.2d, v9.d[1]
ld2 { v0.4s, v1.4s }, [x16]
fmla v16.2s, v0.2s, v8.s[0]
ld2 { v8.2s, v9.2s }, [x11]
fmla d0, d2, v2.d[0]
fmla s0, s2, v2.s[0]
fmul v16.4s, v0.4s, v8.s[0]
fmla d0, d4, v3.d[1]
fmla v25.4s, v1.4s, v8.s[2]
fmla v20.2s, v0.2s, v8.s[1]
fmla v29.4s, v1.4s, v8.s[3]
ld2 { v0.s, v1.s }[0], [x16]
ld2 { v0.d, v1.d }[0], [x16]
fmla s0, s4, v3.s[1]
fmls d1, d4, v3.d[0]
ld1 { v2.4s }, [x1]
ld1 { v8.2s }, [x11]
fmls s1, s4, v3.s[0]
fmls v16.2s, v1.2s, v9.s[0]
ld1 { v2.2d, v3.2d }, [x1]
fmls v28.4s, v1.4s, v9.s[3]
ld1 { v0.2d }, [x16]
fmls d0, d4, v3.d[1]
ext z2.b, z2.b, z0.b, #8
fmla v24.2s, v0.2s, v8.s[2]
fmla v28.2s, v0.2s, v8.s[3]
fmla s24, s0, v8.s[2]
fmla s28, s0, v8.s[3]
umin z3.d, p0/m, z3.d, z1.d
umax z0.d, p0/m, z0.d, z1.d
trn1 z0.d, z1.d, z1.d
fmls v24.4s, v1.4s, v9.s[2]
cmphi p4.d, p0/z, z22.d, z7.d
st2 { v0.4s, v1.4s }, [x12]
st2 { v0.2d, v1.2d }, [x12]
fmls s0, s4, v3.s[1]
ld1d { z2.d }, p2/z, [x7]
fmls v20.2s, v1.2s, v9.s[1]
trn2 p5.d, p1.d, p1.d
fmul z0.d, z0.d, z4.d
tbl z2.d, { z1.d }, z2.d
fmul v20.4s, v0.4s, v8.s[1]
smin z9.h, p0/m, z9.h, z0.h
smax z3.h, p0/m, z3.h, z0.h
umin z9.h, p0/m, z9.h, z0.h
umax z3.h, p0/m, z3.h, z0.h
fmla v4.2s, v3.2s, v1.2s
compact z2.s, p1, z1.s
fminnm z0.s, p0/m, z0.s, z2.s
fmaxnm z1.s, p0/m, z1.s, z2.s
smin z0.s, p0/m, z0.s, z1.s
smax z3.s, p0/m, z3.s, z1.s
umin z0.s, p0/m, z0.s, z1.s
umax z3.s, p0/m, z3.s, z1.s
ld1 { v8.2s, v9.2s }, [x11]
fmul v20.2d, v0.2d, v8.d[1]
whilelo p2.d, wzr, w4
fminnm z3.d, p0/m, z3.d, z1.d
fmaxnm z0.d, p0/m, z0.d, z1.d
smin z3.d, p0/m, z3.d, z1.d
smax z0.d, p0/m, z0.d, z1.d
ld1 { v2.2d }, [x9], #16
st1d { z0.d }, p2, [x8]
tbl z10.s, { z10.s }, z1.s
sel p5.b, p0, p0.b, p1.b
ext v3.8b, v2.8b, v2.8b, #4
ld1 { v1.2s }, [x1], #8
ld1w { z2.s }, p0/z, [x16]
fmls v24.2s, v1.2s, v9.s[2]
fmls v28.2s, v1.2s, v9.s[3]
fmls s24, s1, v9.s[2]
fmls s28, s1, v9.s[3]
splice z3.d, p1, z3.d, z2.d
fsub z2.d, z2.d, z3.d
whilelo p0.h, wzr, w5
rev z11.d, z11.d
tbl z12.h, { z30.h }, z4.h
revh z10.s, p0/m, z26.s
compact z2.d, p4, z1.d
fmul z3.d, p0/m, z3.d, z2.d
trn1 p1.d, p1.d, p1.d
ptest p3, p1.b
fsub z1.s, z0.s, z4.s
ld1 { v0.s }[0], [x1], x2
fmad z5.d, p0/m, z2.d, z0.d
whilelo p0.s, wzr, w5
eortb z2.d, z3.d, z3.d
fsub z6.d, p0/m, z6.d, z25.d
ld1h { z0.h }, p0/z, [x16]
st1w { z25.s }, p0, [x0]
st2 { v0.2s, v1.2s }, [x13]
st2 { v0.s, v1.s }[0], [x13]
st2 { v0.d, v1.d }[0], [x13]
ld1 { v0.d }[0], [x1], x2
splice z2.h, p4, z2.h, z3.h
cntp x0, p1, p0.h
splice z11.b, p3, z11.b, z11.b
sel z10.b, p1, z10.b, z11.b
ext z16.b, z16.b, z4.b, #4
trn1 z21.s, z21.s, z16.s
st1h { z1.h }, p0, [x7, x1, lsl #1]
cmhi v10.2d, v16.2d, v5.2d
st1 { v3.2d }, [x13], #16
st1 { v3.2s }, [x5], #8
eortb z19.s, z9.s, z0.s
fsub z7.s, p0/m, z7.s, z26.s
fmul v24.4s, v0.4s, v8.s[2]
ld2 { v0.2d, v1.2d }, [x1], #32
fmul v28.4s, v0.4s, v8.s[3]
st1h { z22.h }, p0, [x0]
st1 { v0.2d, v1.2d, v2.2d, v3.2d }, [x8]
mov v5.d[0], v2.d[1]
ptrue p3.b, pow2
punpklo p3.h, p2.b
punpkhi p5.h, p2.b
ld1h { z2.h }, p1/z, [x7, x5, lsl #1]
and z5.s, p0/m, z5.s, z2.s
ptrue p3.d, pow2
rev z12.s, z1.s
splice z10.s, p1, z10.s, z10.s
rev z2.h, z2.h
st1 { v8.2d }, [x12]
mov z2.b, #0
smin v15.8h, v11.8h, v5.8h
smax v11.8h, v11.8h, v5.8h
umin v15.8h, v12.8h, v7.8h
umax v12.8h, v12.8h, v7.8h
ext z16.b, z16.b, z7.b, #2
trn1 z6.h, z6.h, z16.h
st1 { v0.2d, v1.2d }, [x8]
eortb z7.h, z8.h, z6.h
cmgt v1.2d, v0.2d, v1.2d
ld2 { v0.4s, v1.4s }, [x1], #32
fmov z1.d, #15.00000000
ld1rw { z0.s }, p1/z, [x0]
st1 { v8.2s }, [x12]
ld1r { v4.2d }, [x9], #8
fminnm v13.4s, v12.4s, v8.4s
fmaxnm v12.4s, v12.4s, v8.4s
smax v12.4s, v12.4s, v4.4s
umin v15.4s, v12.4s, v7.4s
ld1r { v4.2s }, [x9], #4
st1 { v0.4s, v1.4s }, [x12]
ptrue p1.s, pow2
frintn z0.d, p0/m, z0.d
fabs v1.2s, v1.2s
st1 { v0.4s, v1.4s, v2.4s, v3.4s }, [x12]
fmov z6.s, #4.00000000
rev32 v0.8h, v0.8h
fneg z3.d, p0/m, z2.d
st1 { v2.s }[0], [x5], x6
cmpgt p1.h, p0/z, z0.h, z2.h
cmpgt p1.d, p0/z, z0.d, z1.d
cmphi p1.h, p0/z, z0.h, z2.h
cmphi p1.s, p0/z, z0.s, z1.s
trn2 z0.d, z0.d, z0.d
st1 { v2.d }[0], [x5], x6
decp x6, p1.d
fneg z24.s, p0/m, z3.s
st1 { v3.4s, v4.4s }, [x5], #32
cmpne p2.d, p0/z, z1.d, z0.d
ld1 { v3.4s, v4.4s }, [x5]
fmov v3.4s, #1.00000000
mov v5.s[0], v3.s[1]
ld1rh { z0.h }, p1/z, [x0]
lsl z2.s, z2.s, #4
incp x4, p2.s
fnmsb z5.d, p0/m, z4.d, z3.d
cmpne p2.d, p0/z, z0.d, #0
ld1 { v2.2d, v3.2d }, [x1], #32
st1 { v8.2s, v9.2s }, [x12]
ld1 { v2.s }[0], [x1]
tbl v7.16b, { v3.16b }, v1.16b
frintn v0.2d, v0.2d
frintn z3.s, p0/m, z3.s
ld1 { v2.d }[0], [x1]
cmpeq p2.h, p1/z, z2.h, z0.h
fmaxnm v12.2d, v12.2d, v7.2d
st1 { v8.d }[1], [x13]
add z4.s, p0/m, z4.s, z6.s
st1 { v8.s }[1], [x13]
index z0.d, #2, #1
ld1 { v1.4s, v2.4s }, [x1], #32
fnmsb z25.s, p0/m, z26.s, z7.s
lsl z3.d, p0/m, z3.d, z0.d
frintn v1.4s, v1.4s
nor p0.b, p3/z, p0.b, p1.b
incp x4, p0.d
ptrue p1.h, pow2
fcvtzs v0.2d, v0.2d
fcvtzs z0.s, p0/m, z0.d
st1 { v8.s }[0], [x12]
fabs z2.d, p0/m, z0.d
fcvtl v3.2d, v3.2s
st1 { v6.2d, v7.2d }, [x1], #32
st2 { v4.2d, v5.2d }, [x5], #32
st1 { v8.d }[0], [x12]
add z3.s, z2.s, z1.s
fabs z2.s, p0/m, z0.s
ext z0.b, z0.b, z0.b, #16
sel z3.h, p2, z3.h, z7.h
incp x4, p2.h
sub z1.s, z1.s, z3.s
sunpklo z1.s, z0.h
sunpkhi z0.s, z0.h
uunpklo z1.s, z0.h
uunpkhi z0.s, z0.h
fcvtzs z5.s, p0/m, z3.s
mov z6.s, p2/m, #2
zip1 p4.d, p2.d, p2.d
uaddv d2, p1, z3.d
eor z1.s, p0/m, z1.s, z4.s
cntd x4, pow2
ld1rqd { z1.d }, p0/z, [x7]
lsl z1.d, z1.d, #32
sub z5.s, p0/m, z5.s, z6.s
ptrue p0.h
lsl z5.s, p0/m, z5.s, #2
ld1w { z26.s }, p0/z, [x8, z5.s, sxtw #2]
ld1d { z25.d }, p0/z, [x8, z3.d, lsl #3]
cmpne p1.h, p0/z, z1.h, z0.h
cmpne p1.s, p0/z, z1.s, z0.s
asr z2.s, z1.s, #31
scvtf z4.s, p0/m, z5.s
mov z4.s, p1/z, #-1
lsr z1.s, z1.s, #23
asr z24.s, p0/m, z24.s, #31
ld1rqd { z0.d }, p3/z, [x12, x0, lsl #3]
scvtf z1.d, p0/m, z1.s
and z1.d, p2/m, z1.d, z2.d
fcmeq p1.d, p0/z, z0.d, #0.0
cntw x5, pow2
fdivr z4.d, p0/m, z4.d, z5.d
fmul z2.d, p0/m, z2.d, #0.5
eor3 z4.d, z4.d, z2.d, z1.d
fdivr z0.s, p0/m, z0.s, z1.s
cmpeq p1.h, p0/z, z2.h, #0
fmsb z1.d, p0/m, z4.d, z5.d
fcmeq p1.s, p0/z, z0.s, #0.0
lsr z5.s, p0/m, z5.s, #23
mov z27.d, z27.d[3]
addpl x0, sp, #20
bic z5.s, p0/m, z5.s, z24.s
ptrue p1.b, vl1
fmsb z3.s, p0/m, z1.s, z5.s
neg z4.s, p0/m, z1.s
fadd z2.d, p0/m, z2.d, #1.0
cnth x5, pow2
fadd z3.s, p0/m, z3.s, #1.0
frintz z3.d, p0/m, z3.d
fmul z1.d, p0/m, z1.d, #2.0
fcmlt p2.d, p0/z, z0.d, #0.0
sub z2.d, z2.d, #1
add z2.d, z2.d, #1
fmul z1.s, p0/m, z1.s, #2.0
orr z2.d, p3/m, z2.d, z1.d
mov z1.h, w12
fmul z1.s, p0/m, z1.s, #0.5
ptrue p3.b, vl8
sub z2.h, z2.h, #1
add z2.h, z2.h, #1
fcmlt p2.s, p0/z, z0.s, #0.0
ptrue p1.d, vl2
sub z4.d, z1.d, z2.d
movprfx z17.d, p1/m, z23.d
fsub z6.s, p0/m, z6.s, #1.0
lsr z3.d, p0/m, z3.d, #32
lsl z7.d, p0/m, z7.d, #32
fsub z5.d, p0/m, z5.d, #1.0
ld1rqb { z1.b }, p4/z, [x1]
cmplo p1.b, p1/z, z1.b, #8
mov z2.q, q2
bic p0.b, p0/z, p2.b, p1.b
fsqrt z7.d, p0/m, z1.d
fcmge p1.d, p0/z, z0.d, z3.d
fsqrt z5.s, p0/m, z1.s
index z1.s, #0, #1
mov z0.h, #32767
mov z0.h, #-32768
fcmge p1.s, p0/z, z0.s, z4.s
cmplo p1.d, p0/z, z4.d, #1
fadd z29.s, p0/m, z29.s, #0.5
fdiv z3.d, p0/m, z3.d, z1.d
fcmgt p2.s, p0/z, z28.s, #0.0
fcmgt p3.d, p0/z, z7.d, #0.0
index z5.h, #0, #1
orr z2.h, p4/m, z2.h, z3.h
orr z2.s, p4/m, z2.s, z3.s
fdiv z24.s, p0/m, z24.s, z3.s
frintz z27.s, p0/m, z1.s
decp x0, p2.s
whilelo p2.s, xzr, x2
pfalse p1.b
cnth x0
dech x0
decw x0
ldarb w0, [x0]
dmb ishld
dmb ishst
uaddv d0, p0, z0.s
saddv d0, p0, z0.s
whilelt p0.s, w0, w1
uunpklo z0.d, z1.s
uunpkhi z0.d, z1.s
