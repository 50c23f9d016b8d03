// One instruction of each form that many programs run. The build compiles these as one module.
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
csel w25, w25, w1, ne
csel x1, x6, x1, ne
cset w3, ne
cset x1, ne
csinv w1, w1, wzr, gt
csinv x14, x6, xzr, hi
cneg w1, w24, lt
cneg x0, x0, ne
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
